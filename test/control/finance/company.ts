// A synthetic company whose jobs cost 1 a DBU.
import { type Day, daysOf, FIRST_DAY, LAST_DAY } from "../../../src/base/values/day.js";
import { type Applying, applyPayers } from "../../../src/charge/payers/rules/apply.js";
import { withSession } from "../../../src/data/session.js";
import { openStore } from "../../../src/data/store/open.js";
import { productUsage } from "../../support/account-rows.js";
import { price } from "../../support/rows.js";
import type { World } from "../../support/world.js";

export const LEVELS = ["division", "department", "cost_center"];

/** `path` is such as "Commercial/Sales/4100", and ends in the unit. */
export function unit(path: string, columns: object = {}) {
  const values = path.split("/");
  return {
    ...{ level: LEVELS[values.length - 1], value: values.at(-1), parent: values.at(-2) ?? null },
    ...{ name: null, owner: null, account: null, from: FIRST_DAY, to: LAST_DAY, ...columns },
  };
}

export const plant = (world: World, units: object[], applying: Applying = {}) =>
  withSession(world.options, async (session) => {
    await openStore(session.engine, "write");
    await applyPayers(session, { ...applying, tree: { levels: LEVELS, units } });
  });

/** A row of usage for each day. `user` is the part before @example.com. */
export const job = (id: string, user: string, dbu: number, tags: object, from: string, to = from) =>
  daysOf({ from: from as Day, to: to as Day }).map((day) =>
    productUsage({
      ...{ product: "JOBS", dbu, tags, start: `${day} 09:00` },
      ...{ ids: { job_id: id }, by: { run_as: `${user}@example.com` } },
    }),
  );

export const sourcesOf = (...jobs: object[][]) => ({
  usage: jobs.flat(),
  prices: [price({ amount: 1 })],
  history: [],
});
