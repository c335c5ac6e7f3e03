// One account through a close, a correction and a reopening. The tests follow on from each other.
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { literal, sql } from "../../src/base/sql/sql.js";
import { closeMonth, reopenMonth } from "../../src/control/finance/close.js";
import { journal } from "../../src/control/finance/journal.js";
import { reconcile } from "../../src/control/finance/reconcile.js";
import { withdrawEntry } from "../../src/control/finance/register.js";
import { statement } from "../../src/control/finance/statement.js";
import { transfer } from "../../src/control/finance/transfer.js";
import { withSession } from "../../src/data/session.js";
import { exportTable } from "../../src/publish/export/export.js";
import { cost, member } from "../charge/payers/directory/costs.js";
import { doubt } from "../control/finance/doubts.js";
import { linesOf } from "../control/finance/lines.js";
import { exportedRows } from "../publish/export/exported.js";
import { useWorlds, type World } from "../support/world.js";

const { newWorld } = useWorlds();
const DAY = "2026-02-10";
const REASON = "Ann's credit\\note";
let world: World;

const billLine = (sku_name: string, dbu: string, price: string, dbu_cost: string) => ({
  ...cost("", dbu, DAY),
  ...{ sku_name, price, dbu_cost, list_price: "2", discount_percent: "0" },
});

beforeAll(async () => {
  world = await newWorld();
  const origin = { origin_type: "job", origin_id: "1", method: "daily" };
  const charges = [
    cost("ann", "10.00", DAY, { cloud_cost: "1.00", dbu_contribution_percent: "33.33333333333333" }),
    cost("bob", "20.00", DAY, { cloud_cost: "2.00", dbu_contribution_percent: "66.66666666666667" }),
  ].map((row) => ({ ...row, ...origin }));
  await world.insert("cost_agg_day", [...charges, cost("ann", "5.00", "2026-03-02")]);
  await world.insert("bill_line", [
    billLine("PRO", "25", "0.8", "20"),
    billLine("SERVERLESS", "5", "2", "10"),
  ]);
  await world.insert("warehouse_day", [cost("", "30.00", DAY, { cloud_cost: "3.00" })]);
  await world.insert("cost_origin_day", charges);
  await world.insert("user_info", [member("ann", "Sales")]);
  await world.insert("checkpoint", [{ last_processed_date: "2026-03-02" }]);
});

test("FOCUS rows add up by user and by SKU", async () => {
  const rows = await exportedRows(world, "focus", { to: DAY });
  expect(
    rows.map((row) => [row.x_UserName[0], row.SkuId, row.PricingQuantity, row.BilledCost, row.ListCost]),
  ).toEqual([
    ["a", null, null, "1.00000000", "1.000000000000"],
    ["a", "PRO", "8.333333337500", "6.66666667", "16.666666675000"],
    ["a", "SERVERLESS", "1.666666665000", "3.33333333", "3.333333330000"],
    ["b", null, null, "2.00000000", "2.000000000000"],
    ["b", "PRO", "16.666666662500", "13.33333333", "33.333333325000"],
    ["b", "SERVERLESS", "3.333333335000", "6.66666667", "6.666666670000"],
  ]);
  expect(rows[1].AllocatedTags).toBe('{"chargeback/department":"Sales"}');
});

test("a table is exported in order, and as typed Parquet", async () => {
  const out = join(world.folder, "costs.parquet");
  await exportTable({ ...world.options, name: "cost_agg_day", out, from: DAY, to: DAY });
  const rows = await withSession({ engine: "duckdb" }, ({ engine }) =>
    engine.query(
      sql`SELECT user_name, typeof(dbu) AS type, CAST(dbu AS STRING) AS dbu FROM read_parquet(${literal(out)})`,
    ),
  );
  expect(rows).toEqual([
    { user_name: "ann@example.com", type: "DECIMAL(38,2)", dbu: "10.00" },
    { user_name: "bob@example.com", type: "DECIMAL(38,2)", dbu: "20.00" },
  ]);
});

test("a closed month stays as it was, and what changes goes on the next as adjustments", async () => {
  await world.insert("doubt", [doubt("kept", DAY)]);
  expect(
    (await closeMonth({ ...world.options, month: "2026-02", force: true, reason: REASON })).totals,
  ).toEqual([{ currency_code: "USD", charges: "33.00", adjustments: "0.00", amount: "33.00" }]);
  await world.insert("cost_agg_day", [cost("ann", "-4.00", "2026-02-11")]);
  await world.insert("user_info", [member("bob", "Ops"), member("bob", "C1", "cost_center")]);
  const shown = (await exportedRows(world, "statement_line")).map(
    (row) =>
      `${row.month} ${row.organizational_entity_name[0]} ${row.organizational_entity_value} ${row.usage_month} ${row.amount}`,
  );
  expect(shown).toEqual([
    "2026-02 c (unassigned) 2026-02 11.00",
    "2026-02 c (unassigned) 2026-02 22.00",
    "2026-02 d (unassigned) 2026-02 22.00",
    "2026-02 d Sales 2026-02 11.00",
    "2026-03 c (unassigned) 2026-02 -4.00",
    "2026-03 c (unassigned) 2026-02 -22.00",
    "2026-03 c (unassigned) 2026-03 5.00",
    "2026-03 c C1 2026-02 22.00",
    "2026-03 d (unassigned) 2026-02 -22.00",
    "2026-03 d Ops 2026-02 22.00",
    "2026-03 d Sales 2026-02 -4.00",
    "2026-03 d Sales 2026-03 5.00",
  ]);
});

test("reopening is recorded with its reason, and shows the live figures again", async () => {
  await reopenMonth({ ...world.options, month: "2026-02", reason: REASON });
  const result = await statement({ ...world.options, month: "2026-02" });
  expect([result.status, ...linesOf(result)]).toEqual(["open", "Ops bob 22.00", "Sales ann 7.00"]);
  expect(await exportedRows(world, "month_close", { from: DAY })).toMatchObject([
    {
      month: "2026-02",
      reopen_reason: REASON,
      force_reason: REASON,
      overridden: `kept: ${DAY}`,
      reopened_at: expect.stringMatching(/^\d{4}-\d\d-\d\d \d\d:/),
    },
  ]);
});

test("a month is spread, trued up, marked up and converted, and a transfer after its close is an adjustment", async () => {
  const rates = { "2026-02": "0.5", "2026-03": "0.25" };
  world.setSettings({ finance: { spread: ["idle"], markup_percent: 10, currency: "EUR", rates } });
  const february = { ...world.options, month: "2026-02" };
  await world.insert("cost_agg_day", [cost("(idle)", "2.90", "2026-02-11")]);
  await reconcile({ ...february, invoice: "47.80" });
  await closeMonth({ ...february, force: true, reason: REASON });
  // Ops has 22.00 and Sales 7.00, so the idle 2.90 is 2.20 and 0.70. That makes their DBU cost 22.20 and 6.70,
  // by which the missing 18.90 is 14.52 and 4.38. A tenth of 38.72 and 12.08 is 3.87 and 1.21.
  const { entities, totals } = await statement(february);
  expect(
    entities.map((entity) => [...entity.lines.map((line) => line.amount), entity.reporting_amount]),
  ).toEqual([
    ["2.90", "-2.90", "0.00"],
    ["22.00", "2.20", "14.52", "3.87", "21.30"],
    ["7.00", "0.70", "4.38", "1.21", "6.64"],
  ]);
  expect(totals).toMatchObject([{ amount: "55.88", reporting_amount: "27.94" }]);

  const sides = { debit: "department=Ops", credit: "department=Sales" };
  const { entry_id } = await transfer({ ...february, ...sides, amount: "8", reason: REASON });
  const { lines } = await journal({ ...world.options, month: "2026-03" });
  expect(lines.map((line) => [line.entity_value, line.debit, line.credit])).toEqual([
    ["Ops", "8.00", "0.00"],
    ["Sales", "0.00", "2.50"],
    [null, "0.00", "5.50"],
  ]);
  expect((await withdrawEntry({ ...february, entry: entry_id })).entry).toMatchObject({
    note: REASON,
    status: "withdrawn",
    withdrawn_by: expect.stringMatching(/./),
  });
});
