// Some weeks of a synthetic account, whose rows reach the exports on time, late or more than once.
import fc from "fast-check";
import { addDays } from "../../../src/base/values/day.js";
import { clusterInfo, command, jobInfo, productUsage, taskRun } from "../../support/account-rows.js";
import { event, moment, statement, usage, warehouseInfo } from "../../support/rows.js";

export interface Delivered {
  readonly source: string;
  readonly row: object;
  /** The days on which an export has it. */
  readonly comes: readonly string[];
}

const FIRST = "2026-02-16";
const LENGTH = 21;
const LATEST = 12;
/** Around midnight most of all, where a day bears on the next. */
const HOURS = [0, 0, 10, 22, 23, 23];

export function randomWeeks(seed: number, scope: string): { rows: Delivered[]; runDays: string[] } {
  const numbers = fc.sample(fc.nat(1e6), { seed, numRuns: 20_000, unbiased: true });
  const below = (limit: number) => numbers.pop() % limit;
  const oneOf = <T>(choices: T[]) => choices[below(choices.length)];
  const user = () => oneOf(["ann", "bob", "cy"]);
  const rows: Delivered[] = [];

  for (let n = 0; n < LENGTH; n++) {
    const day = addDays(FIRST, n);
    const at = (minute: number) => moment(day).add(minute, "minute").format("YYYY-MM-DD HH:mm");
    const add = (source: string, row: object, delay = below(8) ? 0 : below(LATEST)) => {
      const first = addDays(day, 1 + delay);
      rows.push({ source, row, comes: below(6) ? [first] : [first, addDays(first, below(LATEST))] });
    };
    const someHours = () => new Set(Array.from({ length: below(4) }, () => oneOf(HOURS) * 60));

    for (const warehouse of ["w1", "w2"]) {
      for (const hour of someHours()) {
        const bill = { warehouse, start: at(hour), dbu: `${1 + below(30)}.${below(100)}` };
        add("usage", usage(bill));
        if (!below(8))
          add("usage", usage({ ...bill, dbu: "-0.5", record_type: "RETRACTION" }), below(LATEST));
        for (let count = 1 + below(3); count > 0; count--) {
          const start = hour + below(60);
          const times = { start: at(start), end: at(start + oneOf([1, 5, 40, 200])) };
          add("history", statement({ warehouse, user: user(), task: 1 + below(9000), ...times }));
        }
        if (!below(warehouse === "w1" ? 2 : 10))
          add("events", event({ warehouse, at: at(hour + below(60)), clusters: below(4) }));
      }
      if (!below(12))
        add("warehouses", warehouseInfo({ warehouse, autoStop: oneOf([5, 45, 200]), changed: at(600) }));
    }

    if (scope !== "account") continue;
    for (const hour of someHours()) {
      const dbu = `${1 + below(30)}`;
      add("usage", productUsage({ product: "ALL_PURPOSE", dbu, start: at(hour), ids: { cluster_id: "c1" } }));
      if (below(4))
        add(
          "commands",
          command({ user: user(), start: at(hour + below(60)), seconds: oneOf([0, 90, 3000]) }),
        );
      const start = hour + below(60);
      if (!below(3)) add("task_runs", taskRun({ start: at(start), end: at(start + oneOf([5, 50])) }));
    }
    if (!below(8))
      add(
        "clusters",
        clusterInfo({ owner: user(), autoTermination: oneOf([10, 120, 3000]), changed: at(600) }),
      );
    if (!below(8)) add("jobs", jobInfo({ runAs: user(), changed: at(600) }));
  }

  const runDays: string[] = [];
  for (let n = 2; n < LENGTH + LATEST; n += 1 + below(7)) runDays.push(addDays(FIRST, n));
  return { rows, runDays: [...runDays, addDays(FIRST, LENGTH + 2 * LATEST)] };
}
