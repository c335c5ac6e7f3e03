import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { InputError } from "../../../../src/base/errors.js";
import { readOrg } from "../../../../src/charge/payers/tree/file.js";
import { readLayout } from "../../../../src/charge/payers/tree/layout.js";
import { revise } from "../../../../src/charge/payers/tree/revise.js";
import { NO_TREE, placesOf } from "../../../../src/data/store/matching/tree.js";
import { merged, workbook } from "../../../base/files/workbook.js";
import { useWorlds } from "../../../support/world.js";

const folder = useWorlds().newFolder();

async function read(
  content,
  { name = "org.csv", levels = undefined, stored = NO_TREE, day = "2026-03-11" } = {},
) {
  const path = join(folder, name);
  writeFileSync(path, typeof content === "string" ? `${content}\n` : content);
  const layout = await readLayout(path, levels, () => {});
  return revise(stored, readOrg(layout, { isOrdered: !!levels, known: [], stored: stored.levels }), day);
}

/** "A/B/C first..last" for each place at the narrowest level, with open ends left off. */
const paths = ({ tree }) =>
  placesOf(tree)
    .filter(({ level }) => level === tree.levels.at(-1))
    .map(({ values, from, to }) =>
      `${values.join("/")} ${from}..${to}`
        .replace(/2000-01-01|9999-12-31/g, "")
        .replace(" ..", to < "9" ? " .." : ""),
    )
    .sort();
const described = ({ tree }) =>
  tree.units.flatMap(({ value, name, owner }) => (name || owner ? `${value} ${name} ${owner}` : []));

const HEADER = "Division,Department,Cost Center,From,To\n";
const THREE = ["Com/Ads/0430", "Com/Sales/0410", "Com/Sales/0420", "Ops/Depots/0150"];

test.each([
  [
    "every cell",
    "Division,Department,Cost Center\nCom,Sales,0410\nCom,Sales,0420\nCom,Ads,0430\nOps,Depots,0150",
  ],
  ["blank parents", "Division,Department,Cost Center\nCom,Sales,0410\n,,0420\n,Ads,0430\nOps,Depots,0150"],
  [
    "an outline",
    "Division,Department,Cost Center\nCom,,\n,Sales,\n,,0410\n,,0420\n,Ads,-\n,,0430\nOps,,\n,Depots,\n,,0150",
  ],
  [
    "the narrowest first",
    "costCenter;Department;Division;Notes\n0410;Sales;Com;a\n0420;;;b\n0430;Ads;;\n0150;Depots;Ops;",
  ],
  [
    "unknown levels in any order",
    "Abteilung,Stelle,Bereich,Name\nSales,0410,Com,\nSales,0420,Com,\nAds,0430,Com,\nDepots,0150,Ops,",
  ],
])("a table with %s gives the same tree", async (_, text) => {
  expect(paths(await read(text))).toEqual(THREE);
});

test("merged cells and nested YAML give it too, and a row describes its narrowest unit", async () => {
  const rows = [
    ["Cost centres by department"],
    ["Division", "Department", "Cost Center", "Name", "Owner"],
    ["Com", null, null, null, "com@example.com"],
    ["Com", "Sales", "0410", "Field", null],
    [null, null, "0420", null, null],
    [null, "Ads", "0430", null, null],
    ["Ops", "Depots", "0150", null, null],
  ];
  const yaml = `
- division: Com
  owner: com@example.com
  departments:
    - department: Sales
      units: [{ cost_center: 0410, name: Field }, { cost_center: 0420 }]
    - { department: Ads, cost_center: 0430 }
- { division: Ops, department: Depots, cost_center: 0150 }`;
  const book = merged(workbook({ Org: rows }), "A3:C3", "A4:A6", "B4:B5");
  for (const result of [await read(book, { name: "org.xlsx" }), await read(yaml, { name: "org.yml" })]) {
    expect(paths(result)).toEqual(THREE);
    expect(described(result)).toEqual(["Com null com@example.com", "0410 Field null"]);
  }
});

test("a level's own name column is no level, and --levels and the rows overturn the usual order", async () => {
  const named = await read(
    "Department,Department Owner,Cost Center,Cost Center Name\nSales,s@example.com,0410,Field\n,,0420,",
  );
  expect(described(named)).toEqual(["Sales null s@example.com", "0410 Field null"]);
  expect(paths(await read("Department,Division\nHealth,North\nHealth,South"))).toEqual([
    "Health/North",
    "Health/South",
  ]);
  expect(
    paths(await read("Division,Site,Department\nA,x,B", { levels: ["Department", "division"] })),
  ).toEqual(["B/A"]);
  expect(paths(await read(`${HEADER}Legal,Legal,1,,\n1,2,3,,\n2,1,4,,`))).toEqual([
    "1/2/3",
    "2/1/4",
    "Legal/Legal/1",
  ]);
});

test.each([
  [
    "Com,Sales,0410,,\nOps,Depots,0410,,",
    'line 3: the cost_center "0410" has two parents: "Depots" here and "Sales" on line 2',
  ],
  [
    "Com,Sales,0410,,\nOps,Sales,0420,2026-03-01,",
    'line 3: the department "Sales" has two parents on 2026-03-01',
  ],
  ["Com,Sales,,,\nOps,Sales,0420,,", 'line 3: the department "Sales" has two parents'],
  ["Com,Sales,0410,,2026-03-01\nOps,Depots,0410,2026-03-01,", "two parents on 2026-03-01"],
  ["Com,Sales,0410,,2026-03-01\nCom,Sales,0410,2026-02-01,", "has days that line 2 has too"],
  ["Com,Sales,0410,,\nSales,Com,0420,,", 'line 3: "Com" lies under itself'],
  ["Com,Sales,Com,,", "lies under itself"],
  ["Com,(unassigned),0410,,", 'line 2, column "Department": "(unassigned)" is no unit'],
  ["Com,Sales,0410,,\nOps,,0150,,", 'line 3, column "Department" is empty'],
  ["Com,Sales,0410,2026-03-02,2026-03-01", "is before the start date"],
  ["Com,Sales,0410,03/04/2026,", "--date-order"],
  ["Com,Sales,#N/A,,", "is a formula without a result"],
  ["Com,Sales,0410,,\n,,,2026-03-01,", "line 3 names no unit"],
  ["", "lists no units"],
])("%j is refused", async (rows, message) => {
  const error = await read(HEADER + rows).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(message);
});

test.each([
  [
    "org.csv",
    "Department,Owner\nSales,Sales lead",
    'line 2, column "Owner": "Sales lead" is not an e-mail address',
  ],
  [
    "org.csv",
    "Department,Account\nSales,1\nSales,2",
    'line 3: the department "Sales" has the account "2" here and "1" on line 2',
  ],
  ["org.csv", "Unit,Parent,Name\nSales,Com,", "Give each level a column"],
  ["org.csv", "Com,Sales,0410\nCom,Sales,0420", "has no header"],
  [
    "org.yml",
    "- { division: A, department: B, team: C }\n- { division: A, team: D }",
    'line 2, column "department" is empty',
  ],
  ["org.yml", "- &top\n  division: A\n  units:\n    - *top", "line 4: *top repeats an entry"],
])("%s with %j is refused", async (name, text, message) => {
  await expect(read(text, { name })).rejects.toThrow(message);
});

test.each([
  ["its own row", "Ops,Depots,0150,,\nOps,Depots,0160,,\nCom,Depots,,2026-03-01,"],
  ["rows for both places", "Ops,Depots,,,\nCom,Depots,,2026-03-01,\n,,0150,,\n,,0160,,"],
  [
    "all its cost centres",
    "Ops,Depots,0150,,\nOps,Depots,0160,,\nCom,Depots,0150,2026-03-01,\nCom,Depots,0160,2026-03-01,",
  ],
])("a department is moved by %s", async (_, rows) => {
  expect(paths(await read(HEADER + rows))).toEqual([
    ...["Com/Depots/0150 2026-03-01..", "Com/Depots/0160 2026-03-01.."],
    ...["Ops/Depots/0150 ..2026-02-28", "Ops/Depots/0160 ..2026-02-28"],
  ]);
});

test.each([
  [
    "an undated move starts on the day",
    "Com,Ads,1,,",
    ["Com/Ads/1 2026-03-11..", "Com/Sales/1 ..2026-03-10"],
  ],
  ["a dated one on its own", "Com,Ads,1,2026-02-01,", ["Com/Ads/1 2026-02-01..", "Com/Sales/1 ..2026-01-31"]],
  [
    "a unit stays while another lies in it",
    "Ops,Ads,1,2026-05-01,",
    ["Com/Sales/1 ..2026-04-30", "Ops/Ads/1 2026-05-01.."],
  ],
  [
    "a unit left out ends, and a new one covers the past",
    "Com,Sales,2,2026-03-01,9999-12-31",
    ["Com/Sales/1 ..2026-03-10", "Com/Sales/2"],
  ],
  ["an end date ends it", "Com,Sales,1,,2026-01-31", ["Com/Sales/1 ..2026-01-31"]],
  [
    "an undated row leaves a known past",
    "Com,Ads,1,,\nCom,Web,1,2026-02-01,",
    ["Com/Sales/1 ..2026-01-31", "Com/Web/1 2026-02-01.."],
  ],
  ["a date before all days replaces them", "Com,Ads,1,1900-01-01,", ["Com/Ads/1"]],
])("against a stored tree, %s, and the same file later changes nothing", async (_, rows, expected) => {
  const { tree: stored } = await read(`${HEADER}Com,Sales,1,,`);
  const revised = await read(HEADER + rows, { stored });
  expect(paths(revised)).toEqual(expected);
  for (const day of ["2026-03-11", "2026-04-01", "2027-01-01"]) {
    const again = await read(HEADER + rows, { stored: revised.tree, day });
    expect([again.tree, again.changes]).toEqual([revised.tree, []]);
  }
});

test("a mistake leaves no trace when it is undone that day, or from the beginning", async () => {
  const [right, wrong] = [`${HEADER}Com,Sales,1,,`, `${HEADER}Ops,Ads,1,,\nOps,Ads,2,,`];
  const { tree } = await read(right);
  const { tree: stored, changes } = await read(wrong, { stored: tree });
  expect(changes.map(({ value, change }) => `${value} ${change}`).join()).toBe(
    "Com ended,Ops added,Ads added,Sales ended,1 moved,2 added",
  );
  expect(paths(await read(right, { stored }))).toEqual(["Com/Sales/1", "Ops/Ads/2 ..2026-03-10"]);
  expect((await read(right, { stored, day: "2000-01-01" })).tree).toEqual(tree);
});
