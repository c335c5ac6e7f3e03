// What runs and resets leave for later runs, in the table run_note.
import { type Bindings, join, literal, raw, scratch, sql, sqlFile } from "../../base/sql/sql.js";
import { type Day, type DayRange, daysOf, rangesOf } from "../../base/values/day.js";
import type { Engine } from "../../data/engines/engine.js";
import { RUN_NOTE } from "../../data/store/tables/runs.js";
import { keyOf, type WarehouseDay } from "../allocation/warehouse-day.js";
import type { Pending } from "./facts.js";

export const ODDITIES = ["other_unit", "other_currency", "too_many", "wrong_time"] as const;

export type NoteKind =
  /** The source `detail` has held these days. */
  | "covered"
  /** Redo these days with today's settings. */
  | "reset"
  /** `verify` has found more statements on these days, or their tables at odds. */
  | "recount"
  /** Where the last run left the checkpoint, and in `detail` the history that it read. */
  | "reached"
  /** The latest `ingestion_date` seen in the usage table `detail`. */
  | "ingested"
  /**
   * The warehouse did work that no bill covers, the last of it at the time `quantity`. It is `late` on
   * the newest billed day, if billing ends well before that.
   */
  | "worked"
  | Pending
  | (typeof ODDITIES)[number];

export type Note = {
  readonly kind: NoteKind;
  readonly first_day: Day;
  readonly last_day: Day;
  readonly account_id: string | null;
  readonly workspace_id: string | null;
  readonly resource_id: string | null;
  readonly quantity: string | null;
  readonly detail: string | null;
};

export function noteOfDays(kind: NoteKind, { from, to }: DayRange, detail: string | null = null): Note {
  const nowhere = { account_id: null, workspace_id: null, resource_id: null };
  return { kind, first_day: from, last_day: to, ...nowhere, quantity: null, detail };
}

export function noteOn(kind: NoteKind, place: WarehouseDay, quantity: string | null = null): Note {
  const { account_id, workspace_id, warehouse_id: resource_id } = place;
  const day = place.billing_date as Day;
  return {
    kind,
    first_day: day,
    last_day: day,
    account_id,
    workspace_id,
    resource_id,
    quantity,
    detail: null,
  };
}

export const rangeOf = ({ first_day, last_day }: Note): DayRange => ({ from: first_day, to: last_day });
export const ofKind = (notes: readonly Note[], ...kinds: readonly NoteKind[]): Note[] =>
  notes.filter(({ kind }) => kinds.includes(kind));

/** The key of the warehouse-day that a note is on. */
export const placeOf = ({ first_day, account_id, workspace_id, resource_id }: Note): string =>
  keyOf({ billing_date: first_day, account_id, workspace_id, warehouse_id: resource_id } as WarehouseDay);

export const coveredDays = (notes: readonly Note[], source: string): Day[] =>
  ofKind(notes, "covered").flatMap((note) => (note.detail === source ? daysOf(rangeOf(note)) : []));

export function withCoverage(notes: readonly Note[], source: string, days: readonly Day[]): Note[] {
  const others = notes.filter(({ kind, detail }) => kind !== "covered" || detail !== source);
  const ranges = rangesOf([...coveredDays(notes, source), ...days]);
  return [...others, ...ranges.map((range) => noteOfDays("covered", range, source))];
}

export const readNotes = (engine: Engine, tables: Bindings = {}): Promise<Note[]> =>
  engine.query<Note>(sqlFile("charge/run/read_notes", tables));

/** Adds notes that ask something of the next run. */
export async function addNotes(engine: Engine, notes: readonly Note[]): Promise<void> {
  await engine.load("added_notes", RUN_NOTE.columns, notes);
  await engine.execute(sqlFile("charge/run/add_notes"), { repeatable: true });
}

/** Replaces the notes that a run has `read`. A request that came while it ran is left for the next one. */
export async function writeNotes(
  engine: Engine,
  read: readonly Note[],
  notes: readonly Note[],
): Promise<void> {
  const answered = ofKind(read, "reset", "recount").map(
    ({ first_day, last_day }) =>
      sql`(CAST(first_day AS STRING) = ${literal(first_day)} AND CAST(last_day AS STRING) = ${literal(last_day)})`,
  );
  await engine.load("notes", RUN_NOTE.columns, notes);
  await engine.replace(
    RUN_NOTE.name,
    join([raw("kind NOT IN ('reset', 'recount')"), ...answered], " OR "),
    sql`SELECT * FROM ${scratch("notes")}`,
  );
}

/** Notes the days after the checkpoint as reset, in place of those after an earlier one. */
export async function setOpenReset(engine: Engine, range: DayRange | null): Promise<void> {
  await engine.load("added_notes", RUN_NOTE.columns, range ? [noteOfDays("reset", range, "checkpoint")] : []);
  const where = raw("kind = 'reset' AND detail IS NOT NULL");
  await engine.replace(RUN_NOTE.name, where, sql`SELECT * FROM ${scratch("added_notes")}`);
}
