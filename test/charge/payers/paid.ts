import { sum } from "../../../src/base/values/money.js";
import { applyPayers } from "../../../src/charge/payers/rules/apply.js";
import { withSession } from "../../../src/data/session.js";
import { openStore } from "../../../src/data/store/open.js";

/** The cost of some rows, by their values in some columns. */
export function summed(rows, ...columns: string[]) {
  const sums: Record<string, string> = {};
  for (const row of rows) {
    const key = columns.flatMap((name) => row[name] ?? []).join(" ");
    sums[key] = sum([sums[key] ?? null, row.amount ?? row.dbu_cost]).toFixed(2);
  }
  return sums;
}

export const costBy = async (world, view: string, ...columns: string[]) =>
  summed(await world.rows(view), ...columns);

/** Each unit is [level, value, parent, from, to]. */
export function setTree(world, levels: string[], units: (string | null)[][]) {
  const periods = units.map(([level, value, parent = null, from = "2000-01-01", to = "9999-12-31"]) => ({
    ...{ level, value, parent, from, to, name: null, owner: null, account: null },
  }));
  return withSession(world.options, async (session) => {
    await openStore(session.engine, "write");
    await applyPayers(session, { tree: { levels, units: periods } });
  });
}
