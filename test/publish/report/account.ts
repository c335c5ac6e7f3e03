// One small synthetic account with every case that a report must get right. Amounts are worked out by hand.
import { sql, table } from "../../../src/base/sql/sql.js";
import { importUsers } from "../../../src/charge/payers/directory/import.js";
import { run } from "../../../src/charge/run/run.js";
import { cloudCost, price, statement, usage, warehouseInfo } from "../../support/rows.js";
import type { World } from "../../support/world.js";

export const ANN = "ann@example.com";
export const BOB = "bob@example.com";
export const CAT = "cat@example.com";
export const DAN = "dan@example.com";
/** Bob's display name, a warehouse's name and the name of Cat's application. */
export const HOSTILE = "</script><b>bold</b><img src=x onerror=alert(1)>";

const SECOND = { account_id: "account-2", workspace_id: "2222222222222222" };
const dashboard = { query_source: { dashboard_id: "dash-1" } };
const allHour = (user: string, day: string, more = {}) =>
  statement({ user, start: `${day} 10:00`, end: `${day} 11:00`, ...more });

/**
 * A DBU costs 1.00, and equal statements share a bill equally.
 *
 *   day    warehouse  bill                 users
 *   01-01  w1         40.00                Ann
 *   02-10  w1         100.00               Ann 50.00, Bob 50.00
 *   03-02  w1         90.03 + cloud 9.00   Ann 30.01 + 3.00, Cat 60.02 + 6.00 (half of it from a dashboard)
 *   03-09  w1         200.00               Ann 100.00, Bob 100.00
 *   03-09  w2         60.00, half idle     Dan
 *   03-10  w3         7.00, unobserved     (unattributed)
 *
 * Departments: Ann is in Sales; Bob moves from Sales to Research on 03-01; Cat is 25% Sales and 75% Research;
 * Dan is in Research. Cost centres: Ann and Cat CC-1, Bob CC-2, Dan none.
 */
export const SOURCES = {
  prices: [price({ amount: "1" }), price({ amount: "1", cloud: "AZURE", account_id: SECOND.account_id })],
  usage: [
    usage({ dbu: "40", start: "2026-01-01 10:00" }),
    usage({ dbu: "100", start: "2026-02-10 10:00" }),
    usage({ dbu: "90.03", start: "2026-03-02 10:00" }),
    usage({ dbu: "200", start: "2026-03-09 10:00" }),
    usage({
      dbu: "60",
      start: "2026-03-09 10:00",
      end: "2026-03-09 10:20",
      warehouse: "w2",
      cloud: "AZURE",
      ...SECOND,
    }),
    usage({ dbu: "7", warehouse: "w3" }),
  ],
  history: [
    allHour(ANN, "2026-01-01"),
    ...["2026-02-10", "2026-03-09"].flatMap((day) => [allHour(ANN, day), allHour(BOB, day)]),
    allHour(ANN, "2026-03-02"),
    allHour(CAT, "2026-03-02", dashboard),
    allHour(CAT, "2026-03-02", { client_application: HOSTILE }),
    statement({
      user: DAN,
      start: "2026-03-09 10:00",
      end: "2026-03-09 10:10",
      warehouse: "w2",
      client_application: "Lab tool",
      ...SECOND,
    }),
  ],
  warehouses: [
    warehouseInfo({ name: "Shared" }),
    { ...warehouseInfo({ warehouse: "w2", name: HOSTILE }), ...SECOND },
  ],
  cloud_cost: [cloudCost({ cost: "9", day: "2026-03-02" })],
};

const USERS = `user_name,display_name,organizational_entity_name,organizational_entity_value,percent,start_date
${ANN},Sales analyst,department,Sales,,2026-01-01
${BOB},${HOSTILE},department,Sales,,2026-01-01
${BOB},${HOSTILE},department,Research,,2026-03-01
${CAT},,department,Sales,25,2026-01-01
${CAT},,department,Research,75,2026-01-01
${DAN},Lab analyst,department,Research,,2026-01-01
${ANN},Sales analyst,cost_center,CC-1,,2026-01-01
${CAT},,cost_center,CC-1,,2026-01-01
${BOB},${HOSTILE},cost_center,CC-2,,2026-01-01
`;

const budget = (department: string, limit: string) => ({
  organizational_entity_name: "department",
  organizational_entity_value: department,
  dbu_cost_limit: limit,
  currency_code: "USD",
  effective_start_date: "2026-03-01",
});

/** Allocates a world made from `SOURCES`, and gives it the directory and two budgets. */
export async function settle(world: World): Promise<World> {
  await run(world.options);
  // So few days raise doubts of their own, and the tests add those that they are about.
  await world.execute(sql`DELETE FROM ${table("doubt")}`);
  await importUsers({ ...world.options, file: world.file("users.csv", USERS) });
  await world.insert("budget", [budget("Sales", "100"), budget("Research", "5000")]);
  return world;
}

/** A row of cost_agg_day such as another tool leaves: no idle part, no origins and no bill. */
export const adopted = (columns: object) => ({
  user_name: ANN,
  cloud: "AWS",
  billing_date: "2026-03-01",
  account_id: "account-1",
  workspace_id: "1",
  warehouse_id: "old",
  dbu: "1",
  currency_code: "USD",
  ...columns,
});
