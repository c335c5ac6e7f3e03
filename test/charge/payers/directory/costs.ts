// Synthetic rows for the store's own tables.
import { importUsers } from "../../../../src/charge/payers/directory/import.js";
import { DAY } from "../../../support/rows.js";
import type { World } from "../../../support/world.js";

/** A row of cost_agg_day; `user` is the part before @example.com, or a named row. */
export function cost(user: string, amount: string | null, day: string = DAY, columns: object = {}) {
  return {
    user_name: user.startsWith("(") ? user : `${user}@example.com`,
    billing_date: day,
    account_id: "account-1",
    workspace_id: "1",
    warehouse_id: "w1",
    cloud: "AWS",
    dbu: amount,
    dbu_cost: amount,
    currency_code: "USD",
    ...columns,
  };
}

export function member(user: string, entityValue: string | null, entityName = "department") {
  return {
    user_name: `${user}@example.com`,
    organizational_entity_name: entityName,
    organizational_entity_value: entityValue,
  };
}

export function budget(entityValue: string, dbuLimit: string | null, columns: object = {}) {
  return {
    organizational_entity_name: "department",
    organizational_entity_value: entityValue,
    dbu_cost_limit: dbuLimit,
    currency_code: "USD",
    effective_start_date: "2026-01-01",
    ...columns,
  };
}

/** "day value amount" for each row of cost_entity_day under one entity name. */
export async function charged(world, entityName = "department"): Promise<string[]> {
  return (await world.rows("cost_entity_day"))
    .filter((row) => row.organizational_entity_name === entityName)
    .map((row) => `${row.billing_date} ${row.organizational_entity_value} ${row.dbu_cost}`);
}

/** "user value percent first..last" for each row of the view membership; open ends are left blank. */
export async function memberships(world, entityName = "department"): Promise<string[]> {
  const day = (text: string) => (["2000-01-01", "9999-12-31"].includes(text) ? "" : text);
  return (await world.rows("membership"))
    .filter((row) => row.organizational_entity_name === entityName)
    .map((row) => {
      const share = row.share_percent === "100.0000" ? "" : ` ${Number(row.share_percent)}%`;
      const user = row.user_name.replace("@example.com", "");
      return `${user} ${row.organizational_entity_value}${share} ${day(row.start_date)}..${day(row.end_date)}`;
    });
}

/** Imports a users file in which "a@" stands for a@example.com. */
export const load = (world: World, text: string, options: object = {}) =>
  importUsers({
    ...world.options,
    file: world.file("users.csv", `${text.replaceAll("@", "@example.com")}\n`),
    ...options,
  });
