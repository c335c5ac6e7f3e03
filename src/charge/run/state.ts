// What the store says before a run or a check begins.
import type { Row } from "../../base/sql/rows.js";
import { type Bindings, type Sql, sql, sqlFile, table } from "../../base/sql/sql.js";
import { addDays, type Day, FIRST_DAY, later } from "../../base/values/day.js";
import { readAll } from "../../data/engines/steps.js";
import type { Session } from "../../data/session.js";
import type { Rules } from "../../data/settings/schema.js";
import { type BookRow, booksIn, type Shelf, shelfOf } from "../../data/store/matching/book.js";
import { byKey } from "../allocation/bill-day.js";
import { billsIn, KINDS, WAREHOUSES } from "../allocation/kinds.js";
import { type Doubt, doubtsIn } from "../doubts/doubt.js";
import type { SourceDay } from "../intake/ledger.js";
import type { Calendar } from "./calendar.js";
import { type ProgressRow, progressIn, progressOf } from "./checkpoint.js";
import { coverIn } from "./cloud-doubts.js";
import { type Computed, type Cover, computedOf } from "./facts.js";
import { allNotes, type Note, ofKind, rangeOf } from "./notes.js";

export type Covered = Pick<SourceDay, "source" | "day">;

export interface State {
  /** Under these, `sqlFile` sees the store at the current schema. */
  readonly tables: Bindings;
  readonly calendar: Calendar;
  readonly notes: readonly Note[];
  readonly doubts: readonly Doubt[];
  readonly shelf: Shelf;
  /** The stored bills that stand for all of them, oldest first: see sql/charge/run/outline.sql. */
  readonly outline: readonly Computed[];
  readonly covered: readonly Covered[];
  /** The days that are stored, or on which a source has held a bill. */
  readonly billedDays: readonly Day[];
  readonly openWork: readonly SourceDay[];
  /** Empty unless cloud cost is in use: see sql/charge/run/cloud_cover.sql. */
  readonly cover: readonly Cover[];
  /** Days whose charges are known not to add up. */
  readonly tornDays: readonly Day[];
  /** How many runs may have left the tables of a day at odds. A run that is in the log counts itself. */
  readonly troubledRuns: number;
}

/** A file of sql/charge/run over the stored bills. */
export const overBills = (name: string, bills: Bindings): Sql =>
  sqlFile(`charge/run/${name}`, { ...bills, day_facts: sqlFile("charge/run/day_facts") });

export const coverageIn = (tables: Bindings): Sql => sqlFile("charge/intake/coverage", tables);

type Read = Record<"outline" | "adopted" | "troubled", Row> & {
  progress: ProgressRow;
  notes: Note;
  doubts: Doubt;
  covered: Covered;
  openWork: SourceDay;
  torn: { day: Day };
  cover: Cover;
  books: BookRow;
};

export const hasHeldCloudCost = ({ covered, outline }: Pick<State, "covered" | "outline">): boolean =>
  covered.some(({ source }) => source === "cloud_cost") ||
  outline.some(({ cloud_cost }) => cloud_cost !== null);

/** `readsCloudCost` says whether that source is there. Without it, `cover` is not read. */
export async function readState(
  { engine, today, settings }: Session,
  tables: Bindings,
  readsCloudCost?: boolean,
): Promise<State> {
  const bills = billsIn(tables, KINDS);
  const is_waiting = sql`billing_date IN (SELECT first_day FROM ${tables["table.run_note"] ?? table("run_note")} AS n WHERE kind = 'waiting' AND detail <> 'detail')`;
  const { progress, notes, troubled, torn, books, ...read } = await readAll<Read>(engine, {
    progress: progressIn(tables),
    notes: allNotes(tables),
    books: booksIn(tables),
    doubts: doubtsIn(undefined, tables),
    outline: overBills("outline", { ...bills, is_waiting }),
    adopted: overBills("adopted_days", billsIn(tables, [WAREHOUSES])),
    covered: coverageIn(tables),
    openWork: overBills("open_work", bills),
    cover: readsCloudCost ? coverIn(tables) : undefined,
    // Summing all charges is cheap in a file. A warehouse is audited after trouble, or when `verify` asks.
    torn: engine.atomic ? overBills("torn_days", bills) : undefined,
    troubled: engine.atomic ? undefined : sqlFile("charge/run/troubled_runs", tables),
  });
  const outline = [...read.adopted, ...read.outline].map(computedOf).sort(byKey);
  const soFar = progressOf(progress);
  // A checkpoint behind where runs left it was set back by hand. A store without that note cannot tell.
  const reached = ofKind(notes, "reached")[0]?.last_day ?? outline.at(-1)?.billing_date;
  const from = soFar.checkpoint ? addDays(soFar.checkpoint, 1) : FIRST_DAY;
  const setBack = reached && reached >= from && reached > FIRST_DAY ? [{ from, to: reached }] : [];
  // A reset of the checkpoint ends where that is moved forward again.
  const asked = ofKind(notes, "reset").map((note) => ({
    ...rangeOf(note),
    ...(note.detail && { from: later(from, note.first_day) }),
  }));
  const resets = [...asked, ...setBack].filter((range) => range.from <= range.to);
  const ofBills = read.covered.filter(({ source }) => source === "usage" || source === "cloud_cost");
  return {
    ...read,
    tables,
    notes,
    shelf: shelfOf(books, soFar.lastClosed),
    outline,
    cover:
      readsCloudCost === false && hasHeldCloudCost({ ...read, outline })
        ? await engine.query<Cover>(coverIn(tables))
        : read.cover,
    tornDays: torn.map(({ day }) => day),
    billedDays: [
      ...new Set([...outline.map(({ billing_date }) => billing_date), ...ofBills.map(({ day }) => day)]),
    ].sort(),
    troubledRuns:
      troubled.map((row) =>
        row.any_succeeded === "true" ? Number(row.troubled_count) : Number.POSITIVE_INFINITY,
      )[0] ?? 0,
    calendar: { ...soFar, today, lookbackDays: settings.lookback_days, resets },
  };
}

/** A store keeps its currency until the settings name another. */
export function withStoreCurrency(rules: Rules, { outline }: State): Rules {
  const currency =
    rules.pricing.currency ?? outline.findLast(({ pricedRows }) => pricedRows > 0)?.currency ?? undefined;
  return { scope: rules.scope, allocation: rules.allocation, pricing: { ...rules.pricing, currency } };
}
