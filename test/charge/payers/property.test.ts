// Seeded histories of trees, people, rules, closes and corrections, held against the reference after every step.
import { expect, test } from "vitest";
import { raw } from "../../../src/base/sql/sql.js";
import { FIRST_DAY, LAST_DAY, type Month, monthRange } from "../../../src/base/values/day.js";
import { groupBy } from "../../../src/base/values/grouping.js";
import { type Money, sum } from "../../../src/base/values/money.js";
import { applyPayers } from "../../../src/charge/payers/rules/apply.js";
import { restateRules } from "../../../src/charge/payers/rules/restate.js";
import { withSession } from "../../../src/data/session.js";
import { openStore } from "../../../src/data/store/open.js";
import { closeMonth, importUsers, reconcile, reopenMonth, run, transfer } from "../../../src/index.js";
import { useWorlds } from "../../support/world.js";
import { MONTHS, randomCompany, VALUES } from "./company.js";
import {
  additionsTo,
  type Book,
  type Company,
  LEVELS,
  NAMES,
  NOBODY,
  namesWith,
  pathOn,
  payersOf,
  type Terms,
  UNASSIGNED,
} from "./reference.js";

const { newWorld } = useWorlds();
const SEEDS = Array.from({ length: Number(process.env.CHARGEBACK_TEST_SEEDS ?? 1) }, (_, n) => n + 1);
/** A history plays these in any order. */
const EPISODES = [
  "close rules restate",
  "close tree",
  "reopen",
  "rules",
  "people",
  "owners",
  "correct",
  "finance",
];

const ENTITY = "organizational_entity_name AS name, organizational_entity_value AS value, parents";
const COST = "CAST(sum(coalesce(dbu_cost, 0) + coalesce(cloud_cost, 0)) AS STRING) AS amount";
const DAY = "CAST(billing_date AS STRING) AS day";
const ROW = `${DAY}, workspace_id, product, resource_id, user_name, basis, CAST(sum(dbu) AS STRING) AS dbu, ${COST}`;
const QUERIES = {
  costs: `SELECT ${ROW} FROM cost_day`,
  workloads: `SELECT ${ROW} FROM cost_workload_day`,
  payers: `SELECT ${DAY}, user_name, workload_type || ':' || workload_id AS workload, rule, ${ENTITY}, ${COST} FROM cost_entity_workload_day`,
  days: `SELECT ${DAY}, ${ENTITY}, ${COST} FROM cost_entity_day`,
  lines: `SELECT month, usage_month, component, user_name, product, ${ENTITY}, CAST(sum(amount) AS STRING) AS amount,
    CAST(sum(dbu_cost) AS STRING) AS dbu FROM statement_line`,
};

type Row = Record<string, string>;
type Stored = Record<keyof typeof QUERIES, Row[]>;
/** `cents` is how far rounding may take the product from it. */
type Amount = { key: string; amount: Money | string; cents?: number };

const monthOf = (day: string) => day.slice(0, 7);
const total = (rows: { amount: Money | string }[]) => sum(rows.map(({ amount }) => amount));
const unitsOf = ({ parents, value }: Row): string[] =>
  [...Object.values<string>(JSON.parse(parents ?? "{}")), value].filter((unit) => !unit.startsWith("("));

/** A payer as it shows at a level: the units down to there, and then the named row if they end above it. */
const shown = (path: string[], depth: number, user?: string) =>
  [
    ...path.slice(0, depth),
    ...(path.length < depth ? [!path.length && user === NOBODY ? NOBODY : UNASSIGNED] : []),
  ].join("/");
const payerOf = (row: Row) => [...unitsOf(row), ...(row.value.startsWith("(") ? [row.value] : [])].join("/");
const keyed = (rows: Row[], keyOf: (row: Row) => unknown[]): Amount[] =>
  rows.map((row) => ({ key: keyOf(row).join(" "), amount: row.amount }));

function expectSame(found: Amount[], wanted: Amount[], what: string) {
  const [ours, theirs] = [found, wanted].map((amounts) => groupBy(amounts, ({ key }) => key));
  const differences = [...new Set([...ours.keys(), ...theirs.keys()])].sort().flatMap((key) => {
    const [is, should] = [ours.get(key) ?? [], theirs.get(key) ?? []];
    const slack = should.reduce((all, { cents = 0 }) => all + cents, 0);
    const isNear = total(is).minus(total(should)).abs().times(100).lte(slack);
    return isNear ? [] : `${key}: ${total(is).toFixed(2)}, not ${total(should).toFixed(2)}`;
  });
  expect(differences, what).toEqual([]);
}

function checkUsage({ costs, workloads, payers, days, lines }: Stored, company: Company, names: string[]) {
  expect(workloads, "workloads add up to cost_day").toEqual(costs);
  const partsOf = payersOf(company);
  for (const name of names) {
    const own = (rows: Row[]) => rows.filter((row) => row.name === name);
    const bill = company.charges.map(({ day, dbu, cloud }) => ({ key: day, amount: String(dbu + cloud) }));
    expectSame(
      keyed(own(payers), ({ day }) => [day]),
      bill,
      `${name} sums to the bill`,
    );

    const wanted = company.charges.flatMap((charge) => {
      const { day, user, workload, dbu, cloud } = charge;
      const depth = namesWith(name, company.bookOn(day)).indexOf(name) + 1;
      return partsOf(charge, name).map(({ path, weight, rule }) => ({
        key: [day, user, workload[0], rule, shown(path, depth, user)].join(" "),
        amount: weight.times(dbu + cloud),
        // A cent each for DBU and cloud cost.
        cents: weight.eq(1) ? 0 : 2,
      }));
    });
    const found = keyed(own(payers), (row) => [row.day, row.user_name, row.workload, row.rule, payerOf(row)]);
    expectSame(found, wanted, `who pays under ${name}`);

    const byDay = (row: Row) => [row.day, payerOf(row)];
    expectSame(keyed(own(days), byDay), keyed(own(payers), byDay), `cost_entity_day under ${name}`);
    const byMonth = (row: Row) => [row.usage_month ?? monthOf(row.day), row.user_name, payerOf(row)];
    const usage = own(lines).filter(({ component }) => component === "usage");
    expectSame(keyed(usage, byMonth), keyed(own(payers), byMonth), `all statements together under ${name}`);
  }
}

type Transfer = { month: string; name: string; value: string; amount: string };

/** Over all statements, for one month of usage. */
function checkAdditions(
  lines: Row[],
  month: string,
  book: Book,
  terms: Terms,
  transfers: Transfer[],
  names: string[],
) {
  const { to: lastDay } = monthRange(month as Month);
  const totals = names.map((name) => {
    const own = lines.filter((line) => line.name === name && line.usage_month === month);
    const together = namesWith(name, book);
    const moved = transfers
      .filter((one) => one.month === month && together.includes(one.name))
      .map(({ name: level, value, amount }) => {
        const path = together.length > 1 ? pathOn(book.units, level, value, lastDay) : [value];
        return { key: shown(path, together.indexOf(name) + 1), amount };
      });
    const of = (component: string) => own.filter((line) => line.component === component);
    expectSame(
      keyed(of("transfer"), (line) => [payerOf(line)]),
      moved,
      `transfers of ${month} under ${name}`,
    );
    if (name === together.at(-1)) {
      const payers = [...groupBy(of("usage"), payerOf)].map(([key, rows]) => ({
        key,
        row: key.startsWith("(") ? key : undefined,
        cost: total(rows),
        dbu: sum(rows.map(({ dbu }) => dbu)),
      }));
      const added = additionsTo(payers, terms);
      for (const component of ["spread", "true_up", "markup"]) {
        const wanted = payers.map(({ key }, n) => ({ key, amount: added[n][component], cents: 2 }));
        expectSame(
          keyed(of(component), (line) => [payerOf(line)]),
          wanted,
          `${component} of ${month} under ${name}`,
        );
      }
    }
    return {
      name,
      charged: total(own),
      usage: total(of("usage")),
      dbu: sum(of("usage").map(({ dbu }) => dbu)),
    };
  });
  for (const { name, charged, usage, dbu } of totals) {
    const cost = usage.minus(dbu).plus(terms.invoice ?? dbu);
    const due = cost.plus(cost.times(terms.markup).div(100).toFixed(2));
    expect(charged.toFixed(2), `${month} under ${name}`).toBe(due.toFixed(2));
  }
}

function checkChildren(lines: Row[]) {
  for (const depth of [1, 2]) {
    const at = (name: string) =>
      keyed(
        lines.filter((line) => line.name === name),
        (line) => [
          line.month,
          line.usage_month,
          line.component,
          unitsOf(line).slice(0, depth).join("/") || line.value,
        ],
      );
    expectSame(
      at(LEVELS[depth]),
      at(LEVELS[depth - 1]),
      `each ${LEVELS[depth - 1]} equals what lies under it`,
    );
  }
}

test.each(SEEDS)(
  "each charge goes where the reference sends it, units equal their children, and closed months stay put (seed %i)",
  async (seed) => {
    const random = randomCompany(seed);
    const { one, upTo, sources } = random;
    let book: Book = { rules: random.rules(), units: [] };
    let terms: Terms = { spread: [], markup: 0 };
    /** What each closed month keeps. `isFlat` if it was closed without a tree, so that its levels need not agree. */
    const closed: { book: Book; terms: Terms; isFlat: boolean; lines: Map<string, Row[]> }[] = [];
    const invoices = new Map<string, string>();
    const transfers: Transfer[] = [];
    const keptBy = (month: string) => closed[MONTHS.indexOf(month)];
    const company: Company = {
      charges: random.charges,
      stints: [],
      owners: random.owners(),
      tags: random.tags(),
      bookOn: (day) => keptBy(monthOf(day))?.book ?? book,
    };
    const settings = () => ({
      scope: "account",
      batch_days: 366,
      workloads: { query_tags: ["div", "dept", "cc", "squad", "project"] },
      directory: { owners: company.owners, tags: company.tags },
      rules: book.rules,
      finance: { spread: terms.spread.map((row) => row.slice(1, -1)), markup_percent: terms.markup },
    });
    const world = await newWorld(sources, settings());
    const { options } = world;
    const inStore = <T>(work: (session) => Promise<T>) =>
      withSession(options, async (session) => {
        await openStore(session.engine, "write");
        return work(session);
      });
    const runAgain = () => {
      world.setSettings(settings());
      return run(options);
    };

    const actions = {
      async close() {
        await closeMonth({
          ...options,
          month: MONTHS[closed.length],
          force: true,
          reason: "Few days have cost",
        });
        closed.push({ book, terms, isFlat: !book.units.length, lines: new Map() });
      },
      async reopen() {
        closed.pop();
        await reopenMonth({ ...options, month: MONTHS[closed.length], reason: "test" });
      },
      async restate() {
        const first = upTo(closed.length - 1);
        await restateRules({ ...options, from: MONTHS[first] });
        for (const kept of closed.slice(first)) kept.book = book;
      },
      tree() {
        book = { ...book, units: random.tree() };
        const blank = { name: null, owner: null, account: null };
        const units = book.units.map((unit) => ({
          ...unit,
          ...blank,
          from: unit.from ?? FIRST_DAY,
          to: unit.to ?? LAST_DAY,
        }));
        return inStore((session) => applyPayers(session, { tree: { levels: LEVELS, units } }));
      },
      rules() {
        book = { ...book, rules: random.rules() };
        return runAgain();
      },
      people() {
        company.stints = random.stints();
        const rows = company.stints.flatMap(({ user, name, shares, from, to = "" }) =>
          Object.entries(shares).map(([value, percent]) => `${[user, name, value, percent, from, to]}\n`),
        );
        const header = "user_name,entity_name,entity_value,percent,start_date,end_date\n";
        return importUsers({ ...options, file: world.file("users.csv", header + rows.join("")) });
      },
      owners() {
        Object.assign(company, { owners: random.owners(), tags: random.tags() });
        return runAgain();
      },
      async correct() {
        random.correct();
        await world.setSources(sources);
        await run(options);
      },
      async finance() {
        terms = {
          spread: one([[NOBODY], [UNASSIGNED], [NOBODY, UNASSIGNED]]),
          markup: (1 + upTo(1999)) / 100,
        };
        world.setSettings(settings());
        const [month, invoice] = [one(MONTHS.slice(0, 3)), `${1500 + upTo(1500)}.37`];
        await reconcile({ ...options, month, invoice });
        invoices.set(month, invoice);
        const name = book.units.length ? one(NAMES) : "team";
        const [debit, credit] = random.shuffled<string>(VALUES[name].slice(0, 5));
        const entry = { month: one(MONTHS), name, amount: `${1 + upTo(300)}.01` };
        const sides = { debit: `${name}=${debit}`, credit: `${name}=${credit}` };
        await transfer({ ...options, ...sides, month: entry.month, amount: entry.amount, reason: "test" });
        transfers.push({ ...entry, value: debit }, { ...entry, value: credit, amount: `-${entry.amount}` });
      },
    };

    async function check() {
      const stored = await inStore(async ({ engine }) => {
        const all = {} as Stored;
        for (const [name, query] of Object.entries(QUERIES))
          all[name] = await engine.query(raw(`${query} GROUP BY ALL ORDER BY ALL`));
        return all;
      });
      const names = [...new Set(stored.payers.map(({ name }) => name))];
      expect(names).toEqual(
        expect.arrayContaining(book.units.length ? NAMES : company.stints.map(({ name }) => name)),
      );
      checkUsage(stored, company, names);
      for (const month of MONTHS) {
        const kept = keptBy(month) ?? { book, terms };
        checkAdditions(
          stored.lines,
          month,
          kept.book,
          { ...kept.terms, invoice: invoices.get(month) },
          transfers,
          names,
        );
      }
      if (book.units.length) checkChildren(stored.lines.filter((line) => !keptBy(line.usage_month)?.isFlat));
      for (const [n, { lines }] of closed.entries()) {
        for (const name of new Set([...names, ...lines.keys()])) {
          const now = stored.lines.filter((line) => line.month === MONTHS[n] && line.name === name);
          if (!lines.has(name)) lines.set(name, now);
          expect(now, `closed ${MONTHS[n]} under ${name}`).toEqual(lines.get(name));
        }
      }
    }

    await run(options);
    // Every other history closes a month before it has a tree.
    const opening = seed % 2 ? ["tree", "finance", "close"] : ["close", "tree", "finance"];
    const steps = [
      "people",
      ...opening,
      ...random.shuffled(EPISODES).flatMap((episode) => episode.split(" ")),
    ];
    for (const [n, step] of steps.entries()) {
      await actions[step]();
      await check().catch((error) => {
        error.message = `After ${steps.slice(0, n + 1).join(", ")}: ${error.message}`;
        throw error;
      });
    }
  },
);
