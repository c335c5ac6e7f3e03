import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { beforeAll, describe, expect, test } from "vitest";
import { Money, sum } from "../../../src/base/values/money.js";
import { run } from "../../../src/charge/run/run.js";
import { closeMonth, reopenMonth } from "../../../src/control/finance/close.js";
import { invoices } from "../../../src/control/finance/invoices.js";
import { journal } from "../../../src/control/finance/journal.js";
import { statement } from "../../../src/control/finance/statement.js";
import { transfer } from "../../../src/control/finance/transfer.js";
import { cost, load, member } from "../../charge/payers/directory/costs.js";
import { useWorlds, type World } from "../../support/world.js";
import { job, LEVELS, plant, sourcesOf, unit } from "./company.js";
import { linesOf } from "./lines.js";

const { newWorld } = useWorlds();
const [FEB, MAR] = ["2026-02", "2026-03"];
const FEBRUARY = ["2026-02-01", "2026-03-01"] as const;
const BY_TAG = { scope: "account", directory: { tags: { cost_center: { keys: ["cost_center"] } } } };
const TREE = [
  ...["Commercial", "Commercial/Sales", "Tech", "Tech/Platform", "Tech/Platform/0900"].map((path) =>
    unit(path),
  ),
  unit("Commercial/Sales/4100", { name: "Field sales" }),
];

const stated = (world: World, month: string, entity?: string) =>
  statement({ ...world.options, month, entity });
const owed = async (world: World, month: string, entity: string) =>
  Object.fromEntries(
    (await stated(world, month, entity)).entities.map((one) => [
      one.display_name ?? one.entity_value,
      one.amount,
    ]),
  );
const move = (world: World, debit: string, credit: string, amount: string) =>
  transfer({ ...world.options, month: FEB, debit, credit, amount, reason: "dispute" });
const aboutTheTree = (world: World) => world.warnings.splice(0).filter((text) => text.includes("org import"));

async function company(settings: object, users: string, ...jobs: object[][]) {
  const world = await newWorld(sourcesOf(...jobs), settings);
  await run(world.options);
  if (users) await load(world, users);
  return world;
}

describe("a job of Platform's that is tagged with Sales' only cost centre", () => {
  let world: World;
  beforeAll(async () => {
    world = await company(
      BY_TAG,
      "Email,Department,Cost Center\netl@,Platform,0900\nann@,Sales,4100",
      job("1", "etl", 100, { cost_center: "4100" }, ...FEBRUARY),
      job("2", "etl", 10, { cost_center: "0900" }, ...FEBRUARY),
      job("3", "ann", 1, {}, ...FEBRUARY),
    );
    await move(world, "cost_center=0900", "cost_center=4100", "500");
  });

  test("without a tree, the journal of either level says that they disagree", async () => {
    for (const entity of ["department", "cost_center"]) {
      await journal({ ...world.options, month: FEB, entity });
      expect(aboutTheTree(world).map((text) => text.split("\n").slice(0, -1))).toEqual([
        [
          "In the directory each cost_center lies within one department, but their statements for 2026-02 disagree:",
          "  Platform: 3,080.00 USD, but its cost_center 0900: 780.00 USD",
          "  Sales: 28.00 USD, but its cost_center 4100: 2,328.00 USD",
        ],
      ]);
    }
    expect(Object.keys((await stated(world, FEB)).entities[0])).not.toContain("parents");
  });

  test("with a tree, every level agrees, before and after the close", async () => {
    await plant(world, TREE);
    const all = async () => [
      await owed(world, FEB, "division"),
      await owed(world, FEB, "department"),
      await owed(world, FEB, "cost_center"),
    ];
    const right = [
      { Commercial: "2328.00", Tech: "780.00" },
      { Sales: "2328.00", Platform: "780.00" },
      { "Field sales": "2328.00", "0900": "780.00" },
    ];
    expect(await all()).toEqual(right);
    await closeMonth({ ...world.options, month: FEB });
    expect(await all()).toEqual(right);
    expect(aboutTheTree(world)).toEqual([]);
    expect((await stated(world, FEB, "cost_center=4100")).entities).toMatchObject([
      { entity_value: "4100", parents: { division: "Commercial", department: "Sales" } },
    ]);
  });
});

test("values that the directory lacks are named with their amounts, and a tree mends them", async () => {
  const world = await company(
    BY_TAG,
    "Email,Cost Center\nann@,0130",
    job("1", "ann", 100, { cost_center: "130" }, ...FEBRUARY),
    job("2", "ann", 10, { cost_center: "9999" }, ...FEBRUARY),
  );
  const warning =
    /^2026-02 charges 3,080.00 USD to 2 values of cost_center that the directory lacks:\n {2}130: 2,800.00 USD\n {2}9999: 280.00 USD\n/;
  await closeMonth({ ...world.options, month: FEB });
  await journal({ ...world.options, month: FEB });
  expect(aboutTheTree(world)).toEqual([expect.stringMatching(warning), expect.stringMatching(warning)]);

  await reopenMonth({ ...world.options, month: FEB, reason: "tree" });
  await plant(
    world,
    ["A", "A/B", "A/B/0130"].map((path) => unit(path)),
  );
  const { lines, doubts } = await journal({ ...world.options, month: FEB, entity: "cost_center" });
  expect(lines.map((line) => [line.entity_value, line.debit])).toEqual([
    ["0130", "3080.00"],
    [null, "0.00"],
  ]);
  expect(doubts.map(({ kind }) => kind)).toContain("unknown_unit");
  expect(aboutTheTree(world)).toEqual([]);
});

test("without a tree, a reorganisation that is written as a tag's new entity warns of what it moves", async () => {
  const mapped = (department: string) => ({
    scope: "account",
    directory: { tags: { department: { keys: ["cost_center"], values: { "0150": department } } } },
  });
  const world = await company(
    mapped("Operations"),
    "",
    job("1", "etl", 100, { cost_center: "0150" }, ...FEBRUARY),
  );
  await closeMonth({ ...world.options, month: FEB });
  expect(aboutTheTree(world)).toEqual([]);
  world.setSettings(mapped("Finance"));
  await run(world.options);
  expect(aboutTheTree(world)).toEqual([expect.stringContaining("moves 2,800.00 USD under department")]);
  expect(await owed(world, MAR, "department")).toEqual({ Operations: "-2800.00", Finance: "2900.00" });
});

describe("a cost centre that changes department", () => {
  const above = ["Group", "Group/Operations", "Group/Finance"].map((path) => unit(path));
  const moving = (last: string, first: string) => [
    ...above,
    unit("Group/Operations/0150", { to: last }),
    unit("Group/Finance/0150", { from: first }),
  ];
  let world: World;
  beforeAll(async () => {
    const usage = job("1", "etl", 100, { cost_center: "0150" }, "2026-02-01", "2026-04-01");
    world = await newWorld(sourcesOf(usage), BY_TAG);
    world.options.today = "2026-04-02";
    await run(world.options);
    await plant(world, [...above, unit("Group/Operations/0150")]);
    await closeMonth({ ...world.options, month: FEB });
  });

  test("leaves the closed month alone", async () => {
    const before = await stated(world, FEB, "cost_center");
    await plant(world, moving("2026-02-28", "2026-03-01"));
    expect(await owed(world, MAR, "department")).toEqual({ Finance: "3100.00" });
    expect(await stated(world, FEB, "cost_center")).toEqual(before);
  });

  test("in mid-month, has one line, and says how much lies under each parent", async () => {
    await plant(world, moving("2026-03-20", "2026-03-21"));
    expect(await owed(world, MAR, "department")).toEqual({ Operations: "2000.00", Finance: "1100.00" });
    const result = await stated(world, MAR, "cost_center");
    expect(linesOf(result)).toEqual(["0150 etl 3100.00"]);
    expect(result.entities[0]).toMatchObject({
      parents: { department: "Finance" },
      by_parents: [
        { parents: { department: "Finance" }, amount: "1100.00" },
        { parents: { department: "Operations" }, amount: "2000.00" },
      ],
    });
  });

  test("when the closed month is restated, only the departments have adjustments", async () => {
    await plant(world, [...above, unit("Group/Finance/0150")], {
      restate: (shelf) => ({ ...shelf, kept: [] }),
    });
    expect(await owed(world, MAR, "department")).toEqual({ Operations: "-2800.00", Finance: "5900.00" });
    expect(linesOf(await stated(world, MAR, "cost_center"))).toEqual(["0150 etl 3100.00"]);
  });
});

describe("with cost that only a department was given, and a rate", () => {
  const RATE = "0.3337";
  const finance = { currency: "EUR", rates: { [FEB]: RATE }, markup_percent: 7 };
  const rule = (user: string, charge: object) => ({ name: user, when: { user: `${user}@*` }, charge });
  const centres = Array.from({ length: 30 }, (_, n) => `V${n % 2}/D${n % 6}/C${n}`);
  const rules = [rule("s0", { department: "D0" }), rule("s1", { department: "D1" })];
  let world: World;
  beforeAll(async () => {
    world = await newWorld({}, { finance, rules });
    await world.insert("cost_agg_day", [
      ...centres.flatMap((_, n) =>
        ["05", "25"].map((day) => cost(`u${n}`, `${n}.${17 + n}`, `${FEB}-${day}`)),
      ),
      ...Object.entries({ s0: "100.00", s1: "200.00", nobody: "300.00", "(idle)": "0.07" }).map(
        ([user, amount]) => cost(user, amount, `${FEB}-05`),
      ),
    ]);
    await world.insert(
      "user_info",
      centres.map((_, n) => member(`u${n}`, `C${n}`, "cost_center")),
    );
    await world.insert("checkpoint", [{ last_processed_date: "2026-03-10" }]);
    await world.insert("computed_range", [{ first_day: "2026-02-01", last_day: "2026-03-10" }]);
    const departments = centres.slice(0, 6).map((path) => path.replace(/\/C.*/, ""));
    await plant(world, [
      ...["V0", "V1", ...departments, ...centres.slice(1)].map((path) => unit(path)),
      unit("V0/D0/C0", { to: "2026-02-14" }),
      unit("V1/D1/C0", { from: "2026-02-15" }),
      unit("V0/D0/Gone", { to: "2026-02-27" }),
    ]);
  });

  test("each unit equals what lies under it, in both currencies", async () => {
    const levels = [];
    for (const level of LEVELS) levels.push(await stated(world, FEB, level));
    for (const { totals } of levels)
      expect(totals[0].reporting_amount).toBe(new Money(totals[0].amount).times(RATE).toFixed(2));
    for (const [upper, lower] of [
      [0, 1],
      [0, 2],
      [1, 2],
    ]) {
      const below = levels[lower].entities.flatMap((entity) => entity.by_parents ?? [entity]);
      const units = levels[upper].entities.filter(({ entity_value }) => !entity_value.startsWith("("));
      expect(units).toHaveLength(upper ? 6 : 2);
      for (const { entity_value, amount, reporting_amount } of units) {
        const own = below.filter(({ parents }) => parents[LEVELS[upper]] === entity_value);
        const total = (figure: string) => sum(own.map((one) => one[figure])).toFixed(2);
        expect([entity_value, total("amount"), total("reporting_amount")]).toEqual([
          entity_value,
          amount,
          reporting_amount,
        ]);
      }
    }
  });

  test("it stays that department's on the statement, the invoices and the journal", async () => {
    const asked = { ...world.options, month: FEB, entity: "cost_center" };
    const { stdout } = await world.cli(
      "statement",
      "--month",
      FEB,
      "--entity",
      "cost_center=(unassigned)",
      "--format",
      "csv",
    );
    const charges = parse(stdout, { columns: true }).filter((row) => row.line_type === "charge");
    expect(charges.map((row) => [row.entity_display_name, row.parents, row.amount])).toEqual([
      ["(unassigned)", "", "300.00"],
      ["D0, no cost center", '{"division":"V0","department":"D0"}', "100.00"],
      ["D1, no cost center", '{"division":"V1","department":"D1"}', "200.00"],
    ]);
    const out = join(world.folder, "invoices");
    const written = (await invoices({ ...asked, out })).invoices;
    expect(readdirSync(out)).toHaveLength(30 + 3 + 1);
    const invoice = written.find(({ display_name }) => display_name === "D1, no cost center");
    expect(readFileSync(invoice.path, "utf8")).toContain('"payer">D1, no cost center<');
    const posted = (await journal(asked)).lines.find((line) => line.invoice_number === invoice.number);
    expect(posted).toMatchObject({
      description: "Databricks chargeback 2026-02: D1, no cost center",
      debit: "214.00",
    });
  });

  test("the table starts with the total, and leaves the smallest to --all", async () => {
    const print = async (...flags: string[]) =>
      (await world.cli("statement", "--month", FEB, "--entity", "cost_center", ...flags)).stdout;
    const short = await print();
    // Two days of 0 + 1 + … + 29 and 0.17 + … + 0.46, and 600.07 more, with 7% on top.
    expect(short.split("\n")[1]).toBe("Total: 1,593.20 USD, or 531.65 EUR at 0.3337");
    expect(short.split("\n").length).toBeLessThan(40);
    expect(short).toMatch(/^9 others /m);
    expect(short).not.toMatch(/^C0 /m);
    expect(await print("--all")).toMatch(/^C0 +D0 and D1 .*^ {2}u0@example.com /ms);
  });

  test("a transfer needs units that the tree has on the month's last day", async () => {
    await expect(move(world, "cost_center=Gone", "cost_center=C1", "1")).rejects.toThrow(
      '--debit: the tree has no cost_center "Gone" on 2026-02-28',
    );
    await expect(move(world, "division=V0", "division=v1", "1")).rejects.toThrow(
      /--credit: .* nearest is "V1"/,
    );
    const before = await owed(world, FEB, "division");
    await move(world, "department=D0", "department=D1", "50");
    expect((await owed(world, FEB, "division")).V0).toBe(new Money(before.V0).plus(50).toFixed(2));
    expect(await owed(world, FEB, "cost_center=(unassigned)")).toMatchObject({
      "D0, no cost center": "157.00",
      "D1, no cost center": "164.00",
    });
  });

  test("close takes in a changed rule first, and counts as unowned only what has no unit at all", async () => {
    world.setSettings({ finance, rules: [rules[0], rule("s1", { cost_center: "C7" })] });
    const { unowned } = await closeMonth({ ...world.options, month: FEB });
    expect(unowned.map((one) => one.unassigned)).toEqual(["321.00", "321.00", "321.00"]);
    expect(linesOf(await stated(world, FEB, "cost_center=C7"))).toContain("C7 s1 200.00");
  });
});

test("one entity's table shows its largest lines, and the rest as one", async () => {
  const world = await newWorld();
  await world.insert(
    "cost_agg_day",
    Array.from({ length: 40 }, (_, n) => cost(`u${n + 1}`, `${n + 1}.00`)),
  );
  const { stdout } = await world.cli("statement", "--month", MAR);
  expect(stdout).toMatch(
    /^\(unassigned\)\n {2}u40@.*u16@[^\n]*\n {2}15 smaller lines +120.00\n {2}Subtotal +820.00/ms,
  );
  expect(stdout).toContain("--all");
});
