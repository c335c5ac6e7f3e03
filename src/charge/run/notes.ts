// What runs and resets leave for later runs, in the table run_note.
import { areSameRows } from "../../base/sql/rows.js";
import { type Bindings, date, join, raw, type Sql, scratch, sql, sqlFile } from "../../base/sql/sql.js";
import type { Day, DayRange } from "../../base/values/day.js";
import { Money } from "../../base/values/money.js";
import type { Engine } from "../../data/engines/engine.js";
import { RUN_NOTE } from "../../data/store/tables/runs.js";
import type { BillDay } from "../allocation/bill-day.js";

/** What is left out of a bill's money, or hard to believe. */
export const ODDITIES = ["other_unit", "other_currency", "too_many", "wrong_time"] as const;

export type NoteKind =
  /** Redo these days with today's settings. */
  | "reset"
  /** `verify` has found more statements on these days, or their tables at odds. */
  | "recount"
  /** Where the last run left the checkpoint, and in `detail` the history that it read. */
  | "reached"
  /** The latest `ingestion_date` seen in the usage table `detail`. */
  | "ingested"
  /** The last run read its prices from the table `detail`. */
  | "prices"
  /** These days were priced from the table `detail`, and another is named now. */
  | "other_prices"
  /** The whole account's usage has been seen on these days. */
  | "whole"
  /** Cloud cost in the currency `detail` matches no usage. */
  | "unplaced"
  /** The cloud's exports hold this day only in later billing periods. */
  | "only_corrections"
  /** Usage of the product `detail` is on the bills of the warehouses that it names. */
  | "other_product"
  /** The workloads of these days were made with the labels that `detail` lists. */
  | "labels"
  /** The workloads of a bill lack the label `detail`, since its history did not have it. */
  | "unlabelled"
  /** The stored rows of a bill lack what `detail` names, which has come: see `Awaited`. */
  | "waiting"
  | (typeof ODDITIES)[number];

export type Note = { readonly kind: NoteKind } & Readonly<
  Record<"first_day" | "last_day", Day> &
    Record<"account_id" | "workspace_id" | "resource_id" | "quantity" | "detail" | "amount", string | null>
>;

export function noteOfDays(kind: NoteKind, { from, to }: DayRange, detail: string | null = null): Note {
  const nowhere = { account_id: null, workspace_id: null, resource_id: null };
  return { kind, first_day: from, last_day: to, ...nowhere, quantity: null, detail, amount: null };
}

export function noteOfBill(kind: NoteKind, bill: BillDay, detail: string, amount: string | null): Note {
  const { billing_date: day, account_id, workspace_id, bill_id: resource_id } = bill;
  const exact = amount && new Money(amount).toFixed(6);
  return {
    ...noteOfDays(kind, { from: day, to: day }, detail),
    account_id,
    workspace_id,
    resource_id,
    amount: exact,
  };
}

export const rangeOf = ({ first_day, last_day }: Note): DayRange => ({ from: first_day, to: last_day });
export const ofKind = (notes: readonly Note[], ...kinds: readonly NoteKind[]): Note[] =>
  notes.filter(({ kind }) => kinds.includes(kind));

/** The bill that a note is on. */
export const billOf = ({ first_day, account_id, workspace_id, resource_id }: Note): BillDay => ({
  billing_date: first_day,
  account_id: account_id ?? "",
  workspace_id: workspace_id ?? "",
  bill_id: resource_id ?? "",
});

export const allNotes = (tables: Bindings): Sql => sqlFile("charge/run/read_notes", tables);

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
  if (areSameRows(RUN_NOTE.columns, read, notes)) return;
  const answered = ofKind(read, "reset", "recount").map(
    ({ first_day, last_day }) => sql`(first_day = ${date(first_day)} AND last_day = ${date(last_day)})`,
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
