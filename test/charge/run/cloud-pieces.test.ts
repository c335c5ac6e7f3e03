// One true bill of two cloud accounts is delivered in random pieces. A day ends with its true rows, or with a doubt.
import fc from "fast-check";
import { expect, test } from "vitest";
import { run } from "../../../src/index.js";
import { statement, usage } from "../../support/rows.js";
import { useWorlds } from "../../support/world.js";
import { ACCOUNT, cloudCosts, inPool, job, line, ofWarehouse, onCluster, put } from "./cloud.js";
import { prices } from "./february.js";

const { newWorld } = useWorlds();
const SEEDS = Number(process.env.CHARGEBACK_TEST_SEEDS ?? 3);
const PERIODS = { "02": ["02-24", "02-25", "02-26", "02-27", "02-28"], "03": ["03-01", "03-02", "03-03"] };
const DAYS = [...PERIODS["02"], ...PERIODS["03"]];
/** Each cloud account holds the workspace of the same number. */
const ACCOUNTS = ["1", "2"];
const WAVES = [0, 1, 2];

/** A machine's true tags, those that a draft may give it, and the quarters of its cost that each resource bears. */
const machinesOf = (n: string) => [
  { tags: ofWarehouse(`w${n}`, `wc${n}`), draft: onCluster(`wc${n}`), bears: { [`w${n}`]: 4 } },
  { tags: onCluster(`c${n}`), draft: { Vendor: "Databricks" }, bears: { [`alone${n}`]: 4 } },
  { tags: onCluster(`c${n}`), draft: ofWarehouse(`w${n}`, `c${n}`), bears: { [`alone${n}`]: 4 } },
  {
    tags: inPool(`p${n}`, `s${n}`),
    draft: onCluster(`s${n}`),
    bears: { [`small${n}`]: 1, [`large${n}`]: 3 },
  },
];

const sources = {
  prices,
  usage: ACCOUNTS.flatMap((n) =>
    DAYS.flatMap((day) => [
      usage({ dbu: "1", warehouse: `w${n}`, start: `2026-${day} 10:00`, workspace_id: n }),
      job(day, `alone${n}`, `c${n}`, { workspace_id: n }),
      job(day, `small${n}`, `s${n}`, { workspace_id: n, pool: `p${n}` }),
      job(day, `large${n}`, `l${n}`, { workspace_id: n, pool: `p${n}`, dbu: "30" }),
    ]),
  ),
  history: ACCOUNTS.flatMap((n) =>
    DAYS.map((day) =>
      statement({ user: "ann", warehouse: `w${n}`, start: `2026-${day} 10:00`, workspace_id: n }),
    ),
  ),
};

const some = <T>(item: fc.Arbitrary<T>, length: number) =>
  fc.array(item, { minLength: length, maxLength: length });
const copy = fc.record({ wave: fc.constantFrom(...WAVES), hasIds: fc.boolean(), isRemoved: fc.boolean() });

/** Some days of a period. A draft of it ends earlier, with other amounts or other tags. */
const piece = fc.record({
  first: fc.nat(4),
  length: fc.integer({ min: 1, max: 4 }),
  final: copy,
  draft: copy,
  drafted: fc.constantFrom("amounts", "tags", "both"),
  isOverwritten: fc.boolean(),
});

const account = fc.record({
  /** In units of four cents, by day and machine. */
  costs: some(some(fc.integer({ min: 500, max: 5000 }), 4), DAYS.length),
  corrections: fc.uniqueArray(
    fc.record({ day: fc.nat(4), machine: fc.nat(3), cost: fc.integer({ min: -400, max: 400 }) }),
    { maxLength: 3, selector: ({ day, machine }) => `${day} ${machine}` },
  ),
  pieces: some(fc.array(piece, { minLength: 2, maxLength: 3 }), 2),
});

const money = (cents: number) => (cents / 100).toFixed(2);

function filesOf(n: string, { costs, corrections, pieces }) {
  const machines = machinesOf(n);
  return Object.entries(PERIODS).flatMap(([period, all], p) =>
    pieces[p].flatMap(({ first, length, final, draft, drafted, isOverwritten }, k) => {
      // Nothing can show that cloud cost is missing before a workspace's first day with any.
      const start = p + k === 0 ? 0 : first % (all.length - 1);
      const days = all.slice(start, start + length + 1);
      const linesOf = (held: string[], { hasIds }, differs = "") => {
        const one = (day: string, m: number, cost: number) =>
          line(
            day,
            money(4 * cost + (["amounts", "both"].includes(differs) ? 77 : 0)),
            ["tags", "both"].includes(differs) ? machines[m].draft : machines[m].tags,
            { period, account: n, machine: hasIds ? `i-${n}${m}` : "" },
          );
        return [
          ...held.flatMap((day) => costs[DAYS.indexOf(day)].map((cost, m) => one(day, m, cost))),
          ...(period === "03"
            ? corrections.map(({ day, machine, cost }) => one(DAYS[day], machine, cost))
            : []),
        ];
      };
      const name = (version: string) => `${n}/${period}/${k}/${isOverwritten ? "" : version}cur-00001.csv`;
      const drafts = linesOf(days.slice(0, -1), draft, drafted);
      // Only the same file can take a line back.
      if (isOverwritten && draft.wave < final.wave && !draft.isRemoved)
        drafts.push(
          line(days[0], "9.99", onCluster(`l${n}`), { period, account: n, machine: `i-${n}-gone` }),
        );
      return [
        { ...draft, name: name("z/"), lines: drafts, days: [] },
        { ...final, name: name("a/"), lines: linesOf(days, final), days },
      ];
    }),
  );
}

function trueRows(n: string, { costs, corrections }, day: string): string[] {
  const cents = {};
  for (const [m, { bears }] of machinesOf(n).entries()) {
    const late = corrections.find((one) => DAYS[one.day] === day && one.machine === m)?.cost ?? 0;
    for (const [resource, quarters] of Object.entries(bears))
      cents[resource] = (cents[resource] ?? 0) + quarters * (costs[DAYS.indexOf(day)][m] + late);
  }
  return Object.entries<number>(cents)
    .map(([resource, amount]) => `${day} ${resource} ${money(amount)}`)
    .sort();
}

test.each(Array.from({ length: SEEDS }, (_, seed) => seed + 1))(
  "a cloud bill in pieces ends with the true rows, or with a doubt on just the days that never came (seed %i)",
  async (seed) => {
    const bills = fc.sample(account, { seed, numRuns: ACCOUNTS.length, unbiased: true });
    const files = ACCOUNTS.map((n, a) => filesOf(n, bills[a]));
    const world = await newWorld(sources, { ...ACCOUNT, batch_days: seed % 3 ? 31 : 3 });
    let doubts = [];
    for (const wave of WAVES) {
      const gone = files.flat().filter((file) => file.isRemoved && file.wave === wave - 1);
      const come = files.flat().filter((file) => file.wave === wave);
      put(world, Object.fromEntries(gone.map(({ name }) => [name, null])));
      put(world, Object.fromEntries(come.map(({ name, lines }) => [name, lines])));
      ({ doubts } = await run({ ...world.options, today: seed % 2 ? "2026-03-20" : "2026-03-07" }));
    }

    const rows = await cloudCosts(world);
    const holes = new Set<string>();
    for (const [a, n] of ACCOUNTS.entries()) {
      for (const day of DAYS) {
        if (files[a].some(({ days }) => days.includes(day))) {
          const own = rows.filter((row) => row.startsWith(day) && row.split(" ")[1].endsWith(n));
          expect(own).toEqual(trueRows(n, bills[a], day));
          continue;
        }
        holes.add(day);
        const onDay = doubts.filter(
          ({ first_day, last_day }) => first_day <= `2026-${day}` && `2026-${day}` <= last_day,
        );
        expect(
          onDay.map(({ workspace_id }) => workspace_id ?? n),
          `${day} of ${n}`,
        ).toContain(n);
      }
    }
    for (const { kind, first_day, last_day } of doubts) {
      expect(kind).toBe("missing_cloud_cost");
      const doubted = DAYS.filter((day) => first_day <= `2026-${day}` && `2026-${day}` <= last_day);
      expect(doubted.filter((day) => !holes.has(day))).toEqual([]);
    }
  },
);
