// Seeded histories of corrections, reprocessing, directory changes, invoices, transfers, new terms, closes and reopenings.
import fc from "fast-check";
import { expect, test } from "vitest";
import { sql } from "../../../src/base/sql/sql.js";
import { groupBy } from "../../../src/base/values/grouping.js";
import { sum } from "../../../src/base/values/money.js";
import { importUsers } from "../../../src/charge/payers/directory/import.js";
import { reset } from "../../../src/charge/run/reset.js";
import { run } from "../../../src/charge/run/run.js";
import { closeMonth, reopenMonth } from "../../../src/control/finance/close.js";
import { journal } from "../../../src/control/finance/journal.js";
import { reconcile } from "../../../src/control/finance/reconcile.js";
import { transfer } from "../../../src/control/finance/transfer.js";
import { cloudCost, price, statement, usage } from "../../support/rows.js";
import { useWorlds } from "../../support/world.js";

const { newWorld } = useWorlds();
const MONTHS = ["2025-12", "2026-01", "2026-02"];
const DAYS = ["2025-12-31", "2026-01-01", "2026-01-20", "2026-02-28", "2026-03-05"];
const USERS = ["ann", "bob", "eve"].map((name) => `${name}@example.com`);
const KINDS = [
  "close",
  "close",
  "close",
  "reopen",
  "correct",
  "correct",
  "reprocess",
  "move",
  "split",
  "new name",
  "reconcile",
  "reconcile",
  "transfer",
  "terms",
];

const step = fc.record({
  day: fc.constantFrom(...DAYS),
  user: fc.constantFrom(...USERS),
  entity: fc.constantFrom("A", "B"),
  amount: fc.integer({ min: -3000, max: 3000 }),
});
const history = fc.record({
  kinds: fc.shuffledSubarray(KINDS, { minLength: KINDS.length }),
  steps: fc.array(step, { minLength: KINDS.length + 1, maxLength: KINDS.length + 1 }),
});
const SEEDS = Array.from({ length: Number(process.env.CHARGEBACK_TEST_SEEDS ?? 2) }, (_, n) => n + 1);

test.each(SEEDS)(
  "all statements together equal the invoices paid plus markup, journals balance, and closed months stay put (seed %i)",
  async (seed) => {
    const [{ kinds, steps }] = fc.sample(history, { seed, numRuns: 1, unbiased: true });
    const sources = {
      usage: DAYS.map((day) => usage({ dbu: 100, start: `${day} 10:00` })),
      prices: [price({ amount: 0.7 })],
      history: DAYS.flatMap((day) =>
        USERS.map((user, n) => statement({ user, start: `${day} 10:0${n}`, task: 7 ** n })),
      ),
      cloud_cost: DAYS.map((day) => cloudCost({ cost: day === DAYS[1] ? 10.01 : 0, day })),
    };
    const world = await newWorld(sources, { batch_days: 366 });
    const { options } = world;
    await run(options);

    const closed: string[] = [];
    const seen = new Map<string, object[]>();
    const names = ["department"];
    const paid = new Map<string, string>();
    const markupAtClose = new Map<string, string>();
    const settings = {
      batch_days: 366,
      allocation: {},
      finance: { markup_percent: "0" } as Record<string, unknown>,
    };
    const markupOf = (month: string) => markupAtClose.get(month) ?? String(settings.finance.markup_percent);
    const people = (name: string, rows: string, from: string) =>
      importUsers({
        ...options,
        from,
        file: world.file("users.csv", `email,${name},share_percent\n${rows}\n`),
      });
    const actions = {
      async close() {
        const month = MONTHS[closed.length];
        if (!month) return;
        closed.push((await closeMonth({ ...options, month })).month);
        markupAtClose.set(month, markupOf(month));
      },
      async reopen() {
        const month = closed.pop();
        await reopenMonth({ ...options, month, reason: "test" });
        markupAtClose.delete(month);
        for (const name of names) seen.delete(`${month} ${name}`);
      },
      async correct({ day, amount }) {
        sources.usage.push(usage({ dbu: amount / 10, start: `${day} 10:00`, record_type: "RESTATEMENT" }));
        await world.setSources(sources);
        await run(options);
      },
      async reprocess() {
        world.setSettings(Object.assign(settings, { allocation: { idle: "separate" } }));
        await reset({ ...options, to: "2025-11-30" });
        await run(options);
      },
      async reconcile({ day, amount }) {
        const invoice = ((amount + 2900) / 37).toFixed(2);
        await reconcile({ ...options, month: day.slice(0, 7), invoice });
        paid.set(day.slice(0, 7), invoice);
      },
      async transfer({ day, amount }) {
        const sides = { debit: "department=(idle)", credit: "department=(unassigned)" };
        await transfer({
          ...options,
          ...sides,
          month: day.slice(0, 7),
          amount: `${Math.abs(amount)}.01`,
          reason: "test",
        });
      },
      async terms({ amount, entity }) {
        const rates = Object.fromEntries([...MONTHS, "2026-03"].map((month, n) => [month, `0.9${n}37`]));
        const spread = entity === "A" ? ["idle", "unassigned"] : ["idle", "unattributed"];
        const finance = { spread, markup_percent: `${Math.abs(amount) / 100}`, currency: "EUR", rates };
        world.setSettings(Object.assign(settings, { finance }));
      },
      move: ({ user, entity, day }) => people(names.at(-1), `${user},${entity},100`, day),
      split: ({ user, day }) => people(names[0], `${user},A,33.3\n${user},B,66.7`, day),
      async "new name"({ user, entity, day }) {
        names.push("team");
        await people("team", `${user},${entity},100`, day);
      },
    };

    // Worked out from the sources: each day is rounded once.
    const bill = (month: string) => {
      const days = groupBy(
        sources.usage.filter((row) => row.usage_date.startsWith(month)),
        (row) => row.usage_date,
      );
      const costs = [...days.values()].map((rows) =>
        sum(rows.map((row) => String(row.usage_quantity)))
          .times("0.7")
          .toFixed(2),
      );
      return sum(costs)
        .plus(month === "2026-01" ? "10.01" : 0)
        .toFixed(2);
    };

    const due = (month: string) => {
      const cost = paid.has(month)
        ? sum([paid.get(month), month === "2026-01" ? "10.01" : null])
        : sum([bill(month)]);
      return cost.plus(cost.times(markupOf(month)).div(100).toFixed(2)).toFixed(2);
    };

    for (const [n, kind] of ["close", ...kinds].entries()) {
      await actions[kind](steps[n]);
      const posted = await journal({ ...options, month: MONTHS[closed.length] ?? "2026-03" });
      const side = (column: string) => sum(posted.lines.map((line) => line[column] ?? null)).toFixed(2);
      expect([side("debit"), side("reporting_debit")]).toEqual([side("credit"), side("reporting_credit")]);
      const lines = await world.query(sql`
      SELECT month, usage_month, line_type, component, is_closed, organizational_entity_name AS name,
        organizational_entity_value AS entity, user_name, CAST(amount AS STRING) AS amount
      FROM statement_line ORDER BY ALL`);
      for (const name of new Set([...lines.map((line) => line.name), names.at(-1)])) {
        const own = lines.filter((line) => line.name === name);
        for (const month of [...MONTHS, "2026-03"]) {
          const all = own.filter((line) => line.usage_month === month);
          const charged = [all.filter((line) => line.component === "usage"), all].map((some) =>
            sum(some.map((line) => line.amount)).toFixed(2),
          );
          expect(charged, `${name} ${month} after ${kind}`).toEqual([bill(month), due(month)]);
        }
        for (const month of closed) {
          const now = own.filter((line) => line.month === month);
          if (!seen.has(`${month} ${name}`)) seen.set(`${month} ${name}`, now);
          expect(now).toEqual(seen.get(`${month} ${name}`));
        }
      }
      const nextOpen = MONTHS[closed.length] ?? "2026-03";
      for (const line of lines) {
        expect(line.is_closed).toBe(String(closed.includes(line.month)));
        const ownType = line.component === "usage" ? "charge" : line.component;
        expect(line.line_type).toBe(line.usage_month < line.month ? "adjustment" : ownType);
        if (line.line_type === "adjustment" && line.is_closed === "false") expect(line.month).toBe(nextOpen);
      }
    }
  },
);
