// One synthetic account through a month end. The tests follow on from each other.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { parse } from "csv-parse/sync";
import readExcel from "read-excel-file/node";
import { beforeAll, expect, test } from "vitest";
import { raw } from "../../../src/base/sql/sql.js";
import { closeMonth, reopenMonth } from "../../../src/control/finance/close.js";
import { invoices } from "../../../src/control/finance/invoices.js";
import { journal } from "../../../src/control/finance/journal.js";
import { parseAmount } from "../../../src/control/finance/posting.js";
import { reconcile } from "../../../src/control/finance/reconcile.js";
import { listEntries, withdrawEntry } from "../../../src/control/finance/register.js";
import { statement } from "../../../src/control/finance/statement.js";
import { transfer } from "../../../src/control/finance/transfer.js";
import { financeSettings } from "../../../src/data/settings/finance.js";
import { cost, member } from "../../charge/payers/directory/costs.js";
import { useWorlds, type World } from "../../support/world.js";
import { DETAILS, doubt } from "./doubts.js";

const { newWorld } = useWorlds();
const [JAN, FEB, DAY] = ["2026-01", "2026-02", "2026-01-05"];
const ODD = "../<b>=Lab_x0041_";
const FINANCE = {
  spread: ["idle", "unassigned"],
  markup_percent: 10,
  currency: "eur",
  rates: { [JAN]: "0.92", [FEB]: "0.5" },
  accounts: { debit: "0610", credit: "2400" },
};
let world: World;

const of = (month: string, more: object = {}) => ({
  ...world.options,
  env: { USER: "controller" },
  month,
  ...more,
});
const dispute = (month: string, more: object = {}) =>
  transfer({
    ...of(month),
    debit: "department=0900",
    credit: `Department=${ODD}`,
    amount: "5",
    reason: "<i>Shared",
    ...more,
  });
const writeInvoices = (month: string, more: object = {}) =>
  invoices({ ...of(month, more), out: join(world.folder, "out") });
const textOf = (path: string) =>
  readFileSync(path, "utf8")
    .replace(/<[^>]+>/g, " ")
    .replace(/\s+/g, " ");

async function stated(month: string) {
  const { entities } = await statement(of(month));
  const shown = entities.map(({ entity_value, lines }) => [
    entity_value,
    lines
      .map((line) => `${line.line_type === "adjustment" ? "adjusted " : ""}${line.component} ${line.amount}`)
      .join(", "),
  ]);
  return Object.fromEntries(shown);
}

beforeAll(async () => {
  world = await newWorld({}, { finance: FINANCE });
  await world.insert("cost_agg_day", [
    cost("ann", "50.00", DAY),
    cost("bob", "10.00", DAY, { cloud_cost: "20.00" }),
    cost("(idle)", "6.00", DAY),
    cost("eve", "3.00", DAY),
    cost("(unattributed)", "1.00", DAY),
    cost("ann", "2.00", "2026-02-02"),
  ]);
  const job = { product: "JOBS", resource_type: "job", resource_id: "7", basis: "identity" };
  await world.insert("cost_resource_day", [cost("ann", "10.00", DAY, job)]);
  await world.insert("product_day", [cost("", "10.00", DAY, { ...job, exact_quantity: "10" })]);
  await world.insert("product_line", [cost("", "10.00", DAY, { ...job, quantity: "10", usage_unit: "DBU" })]);
  await world.insert("user_info", [member("ann", "0900"), member("bob", ODD)]);
  await world.insert("checkpoint", [{ last_processed_date: "2026-03-10" }]);
  await world.insert("computed_range", [{ first_day: "2026-01-01", last_day: "2026-03-10" }]);
});

test("spread goes by cost, the true-up by DBU cost, markup by both, and a transfer comes last", async () => {
  await reconcile({ ...of(JAN), invoice: "720" });
  expect(world.warnings).toEqual([expect.stringMatching(/720.00 is far from the DBU cost of 80.00/)]);
  expect(await reconcile({ ...of(JAN), invoice: "72" })).toMatchObject({
    true_up: "-8.00",
    replaced: "720.00",
  });
  expect(await reconcile({ ...of(JAN), invoice: "72.00" })).toMatchObject({ already_recorded: true });
  const { entry_id } = await dispute(JAN);
  expect(await dispute(JAN)).toMatchObject({ entry_id, already_recorded: true });
  // 9.00 is spread 60 to 30, which leaves DBU costs of 66, 13 and 1. The invoice is a tenth lower.
  expect(await stated(JAN)).toEqual({
    "(idle)": "usage 6.00, spread -6.00",
    "(unassigned)": "usage 3.00, spread -3.00",
    "(unattributed)": "usage 1.00, true_up -0.10, markup 0.09",
    [ODD]: "usage 30.00, spread 3.00, true_up -1.30, markup 3.17, transfer -5.00",
    "0900": "usage 10.00, usage 50.00, spread 6.00, true_up -6.60, markup 5.94, transfer 5.00",
  });
});

test("a journal balances in both currencies, and Excel holds amounts as numbers and ids as text", async () => {
  await world.insert("doubt", [doubt("gap", DAY, DAY, DETAILS)]);
  const out = join(world.folder, "journal.xlsx");
  expect((await journal({ ...of(JAN), out })).journal_id).toBe("DRAFT-2026-01-DEPARTMENT");
  const [{ data }, doubts] = await readExcel(out);
  // 101.20 at 0.92 is 93.10, whose parts are 0.9108, 27.4792 and 64.7100.
  expect(data.slice(1).map((row) => [row[3], row[5], row[6], row[7], row[11], row[12]])).toEqual([
    ["0610", "(unattributed)", 0.99, 0, 0.91, 0],
    ["0610", expect.stringContaining("../<b>=Lab"), 29.87, 0, 27.48, 0],
    ["0610", "0900", 70.34, 0, 64.71, 0],
    ["2400", null, 0, 101.2, 0, 93.1],
  ]);
  expect(data[1][1]).toEqual(new Date("2026-01-31"));
  expect([doubts.sheet, doubts.data[1][0]]).toEqual(["Doubts", "gap"]);
  expect(world.warnings.at(-1)).toMatch(/^1 doubt about these figures/);
});

test("final invoices replace their drafts, stay in their folder and hold nothing of another entity", async () => {
  const drafts = await writeInvoices(JAN);
  expect(textOf(drafts.invoices[0].path)).toContain("DRAFT: do not book");
  await closeMonth(of(JAN));
  const final = (await writeInvoices(JAN)).invoices;
  expect(final.map(({ number }) => number)).toEqual([1, 2, 3].map((n) => `2026-01-DEPARTMENT-00${n}`));
  expect(new Set(final.map(({ path }) => dirname(path)))).toEqual(new Set([join(world.folder, "out")]));
  expect(readdirSync(join(world.folder, "out"))).toHaveLength(3);
  expect(readFileSync(final[1].path, "utf8")).not.toMatch(/<[bi]>|ann@|0900|secret|7,?654|DRAFT/);
  expect(textOf(final[2].path)).toMatch(
    /Gap: 2026-01-05 .* Markup of 10% 5.94 .* Total 70.34 64.71 .* Jobs 10.00 .* ann@example.com 10.00 .* SQL warehouses 50.00/,
  );
});

test("a closed month keeps its invoices, terms and rate, and what comes later is an adjustment", async () => {
  const page = async () =>
    readFileSync((await writeInvoices(JAN, { entity: "department=0900" })).invoices[0].path, "utf8");
  const before = await page();
  await expect(withdrawEntry({ ...of(JAN), entry: "invoice" })).rejects.toThrow(/closed. Correct it with/);
  world.setSettings({ finance: { ...FINANCE, markup_percent: 50, rates: { [JAN]: 2, [FEB]: 1 } } });
  expect(await reconcile({ ...of(JAN), invoice: "80" })).toMatchObject({
    posted_month: FEB,
    replaced: "72.00",
  });
  expect((await stated(FEB))["0900"]).toBe(
    "usage 2.00, markup 1.00, adjusted true_up 6.60, adjusted markup 0.66",
  );
  const [february] = (await writeInvoices(FEB, { entity: "department=0900" })).invoices;
  expect(textOf(february.path)).toMatch(
    /Correcting January 2026 2026-01 7.26 .* True-up to the Databricks invoice/,
  );
  await withdrawEntry({ ...of(JAN), entry: "invoice" });
  expect(await stated(FEB)).toEqual({ "0900": "usage 2.00, markup 1.00" });
  await world.execute(
    raw("UPDATE user_info SET organizational_entity_value = '0001' WHERE user_name LIKE 'bob%'"),
  );
  expect(await page()).toBe(before);

  const { entries } = await listEntries({ ...of(JAN), kinds: ["invoice", "markup"] });
  expect(
    entries.map((entry) => `${entry.amount ?? entry.figure} ${entry.status} ${entry.recorded_by}`),
  ).toEqual(
    ["10 withdrawn", "720.00 withdrawn", "72.00 standing", "50 standing", "80.00 withdrawn"].map(
      (text) => `${text} controller`,
    ),
  );
});

test("a month that is closed anew has other invoice numbers, and its statement goes to a file", async () => {
  await reopenMonth({ ...of(JAN), reason: "wrong" });
  const [{ entry_id }] = (await listEntries({ ...of(JAN), kinds: ["transfer"] })).entries;
  await withdrawEntry({ ...of(JAN), entry: entry_id });
  await closeMonth(of(JAN));
  expect((await writeInvoices(JAN)).invoices[0].number).toBe("2026-01R1-DEPARTMENT-001");
  expect(world.warnings.at(-1)).toMatch(/1 earlier invoice of 2026-01/);
  const out = join(world.folder, "statement.csv");
  await statement({ ...of(FEB), out });
  expect(parse(readFileSync(out), { columns: true })).toMatchObject([
    {
      product: "SQL",
      line_type: "charge",
      amount: "2.00",
      reporting_amount: "2.00",
      reporting_currency: "EUR",
    },
    { product: "", line_type: "markup", note: "50%", amount: "1.00" },
  ]);
});

test("what cannot be booked is refused, with the step to take", async () => {
  world.setSettings({ finance: { currency: "EUR" } });
  const refusals: [() => Promise<unknown>, RegExp][] = [
    [() => closeMonth(of(FEB)), /no rate for 2026-02/],
    [() => reconcile({ ...of("2025-02"), invoice: "1" }), /no cost for 2025-02/],
    [() => reconcile({ ...of(FEB), invoice: "1", currency: "EUR" }), /is in USD/],
    [() => dispute(FEB, { credit: "department=0009" }), /--credit: .* The nearest is/],
    [() => dispute(FEB, { credit: "team=0900" }), /two entities of one name/],
    [() => dispute(FEB, { amount: "-1" }), /swap --debit and --credit/],
    [() => statement({ ...of(FEB), out: "statement.xls" }), /\.csv, \.xlsx or \.json/],
  ];
  for (const [work, message] of refusals) await expect(work()).rejects.toThrow(message);
  for (const text of ["1,234", "1.234", "12,50", "1e3", ""])
    expect(() => parseAmount(text, "--amount")).toThrow(/Write it as 1234.50/);
  for (const wrong of [
    { rates: { [JAN]: 1 } },
    { currency: "EUR", rates: { Jan: 1 } },
    { currency: "EUR", rates: { [JAN]: "0.0" } },
  ])
    expect(financeSettings.safeParse(wrong).success).toBe(false);
});
