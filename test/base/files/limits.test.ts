// Small workbooks that stand for vast ones, and the forms that real writers give their cells.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { strToU8, unzipSync, zipSync } from "fflate";
import readExcel from "read-excel-file/node";
import { expect, test } from "vitest";
import { readAmounts } from "../../../src/base/files/amounts.js";
import { readSheet } from "../../../src/base/files/sheet.js";
import { readWorksheets } from "../../../src/base/files/workbook/workbook.js";
import { useWorlds } from "../../support/world.js";
import { edited, merged, numberCell, withFormats, workbook } from "./workbook.js";

const folder = useWorlds().newFolder();
const TABLE = [
  ["team", "x"],
  ["a", 1],
];
const SHEET = "xl/worksheets/sheet0.xml";

async function read(content: string | Uint8Array) {
  const [path, warnings] = [join(folder, "teams"), []];
  writeFileSync(path, content);
  const isHeader = (names) => names.includes("team");
  return { ...(await readSheet(path, { isHeader, warn: (text) => warnings.push(text) })), warnings };
}

const rowsXml = (count: number, row: (line: number) => string) =>
  `<worksheet><sheetData>${Array.from({ length: count }, (_, n) => row(n + 1)).join("")}</sheetData></worksheet>`;
/** Five worksheets beside the table, all alike. */
const withOthers = (xml: string, parts = {}) =>
  workbook(
    { A: TABLE, B: [], C: [], D: [], E: [], F: [] },
    { ...Object.fromEntries([1, 2, 3, 4, 5].map((n) => [`xl/worksheets/sheet${n}.xml`, xml])), ...parts },
  );

test.each(["S", "XFD"])(
  "a stray cell in the last row of column %s costs no more than its row",
  async (column) => {
    const stray = rowsXml(1, () => `<row r="1048576"><c r="${column}1048576"><v>1</v></c></row>`);
    expect((await read(withOthers(stray))).rows).toMatchObject([{ cells: { team: "a", x: "1" } }]);
  },
);

test("the limits hold for all worksheets together", async () => {
  // Each has 300 x 16,384 cells, a quarter of the limit.
  const wide = rowsXml(300, (line) => `<row><c r="XFD${line}"><v>1</v></c></row>`);
  await expect(read(withOthers(wide))).rejects.toThrow(/20 million cells in all/);
  // Each shows 2,000 x 32,000 characters, a quarter of that limit.
  const repeated = rowsXml(2000, () => '<row><c t="s"><v>0</v></c></row>');
  const strings = { "xl/sharedStrings.xml": `<sst><si><t>${"x".repeat(32_000)}</t></si></sst>` };
  await expect(read(withOthers(repeated, strings))).rejects.toThrow(/more than 250 MB/);
});

test("a wide header counts for every row below it, in CSV too", async () => {
  const header = ["team", ...Array.from({ length: 10_000 }, (_, n) => `c${n}`)];
  await expect(read(`${header}\n${"a\n".repeat(2001)}`)).rejects.toThrow(/20 million cells/);
});

test.each(["1e-900000000", "1e900000000", "NaN", "9".repeat(5000)])(
  "the number %.20s is refused only where it is used",
  async (digits) => {
    const cell = numberCell(digits, 1);
    const sheet = await read(workbook({ A: [TABLE[0], ["a", cell]] }, withFormats("0.0%")));
    expect(() => readAmounts(sheet, ["x"])).toThrow(/row 2, column "x": .* is not a number/);
  },
);

test("headings get one warning, however many rows they are merged across", async () => {
  const tall = await read(
    edited(
      merged(workbook({ A: [TABLE[0], ["North"]] }), "A2:B100001"),
      SHEET,
      "</sheetData>",
      '<row r="100002"><c t="str"><v>a</v></c></row></sheetData>',
    ),
  );
  expect(tall.rows.map(({ line }) => line)).toEqual([100_002]);
  expect(tall.warnings).toEqual([expect.stringMatching(/row 2: "North" is merged .* heading.$/)]);
  const three = await read(
    merged(workbook({ A: [...TABLE, ["N"], ["S"], ["W"]] }), "A3:B3", "A4:B4", "A5:B5"),
  );
  expect(three.warnings).toEqual([expect.stringMatching(/row 3: "N" .* 2 more rows/)]);
});

test("a part that is larger than it declares, or whose digit has changed, is refused", async () => {
  const stored = () => Buffer.from(zipSync(unzipSync(workbook({ A: TABLE })), { level: 0 }));
  const changed = stored();
  changed.write("7", changed.indexOf("<v>1</v>") + 3);
  await expect(read(changed)).rejects.toThrow(/does not match its checksum/);
  const bomb = Buffer.from(zipSync({ ...unzipSync(stored()), "xl/workbook.xml": strToU8(" ".repeat(1e6)) }));
  bomb.writeUInt32LE(100, bomb.indexOf("PK\x01\x02") + 24);
  await expect(read(bomb)).rejects.toThrow(/damaged \(too many bytes/);
  expect((await read(Buffer.concat([stored(), Buffer.from("\n<html>")]))).rows).toHaveLength(1);
});

test("cells read as an independent library reads them", async () => {
  const dates = [
    "yyyy\\-mm\\-dd",
    "[$-F800]dddd\\,\\ mmmm\\ dd\\,\\ yyyy",
    "d/m/yy h:mm AM/PM;@",
    "mm:ss.000",
  ];
  const codes = [...dates, '0.0 "days"', "[Red]0.00E+00", "General", "0\\h"];
  const strings = [
    "<t> R&amp;D </t>",
    '<r><t xml:space="preserve">Field </t></r><r><rPr><b/></rPr><t>sales</t></r>',
    "<t>東京</t><rPh><t>トウキョウ</t></rPh>",
    "<t>a_x000A_b_x005F_x0041_</t>",
  ];
  const cells = [
    ...codes.map((_, n) => numberCell("46085.75", n + 1)),
    ...strings.map((_, n) => ({ attributes: 't="s"', content: `<v>${n}</v>` })),
    { attributes: 't="b"', content: "<v>1</v>" },
    { attributes: 't="d"', content: "<v>2026-03-04T18:00:00Z</v>" },
  ];
  const parts = { "xl/sharedStrings.xml": `<sst>${strings.map((si) => `<si>${si}</si>`).join("")}</sst>` };
  const bytes = edited(
    workbook({ A: [cells] }, { ...withFormats(...codes), ...parts }),
    "xl/_rels/workbook.xml.rels",
    "</Relationships>",
    '<Relationship Id="t" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/sharedStrings" Target="/xl/sharedStrings.xml"/></Relationships>',
  );
  const [{ data }] = await readExcel(Buffer.from(bytes));
  const expected = data[0].map((cell) =>
    cell instanceof Date ? cell.toISOString().slice(0, 19).replace("T", " ") : String(cell),
  );
  expect(expected.filter((text) => text === "2026-03-04 18:00:00")).toHaveLength(5);
  expect((await readWorksheets("a.xlsx", bytes))[0].rows[0].cells).toEqual(expected);
});

test("a character beyond 16 bits may be written by its number", async () => {
  const cell = { attributes: 't="str"', content: "<v>&#131083;&#x1F600;</v>" };
  expect((await read(workbook({ A: [["team"], [cell]] }))).rows[0].cells.team).toBe("\u{2000b}\u{1f600}");
});
