// What a run records beside its rows: the ledger, the notes, the doubts, the days covered and the checkpoint.
import { areSameRows } from "../../base/sql/rows.js";
import {
  addDays,
  type Day,
  type DayRange,
  daysOf,
  earlier,
  FIRST_DAY,
  holds,
  inAny,
  LAST_DAY,
  later,
  rangesOf,
} from "../../base/values/day.js";
import { labelsOf } from "../../data/sources/specs.js";
import { DOUBT } from "../../data/store/tables/runs.js";
import { totalCost } from "../allocation/amounts.js";
import { byBill, isProduct, keyOf } from "../allocation/bill-day.js";
import { type Inputs, specOf } from "../allocation/inputs.js";
import { type Doubt, isOfPayers, writeDoubts } from "../doubts/doubt.js";
import { type Change, hasRows, keyInLedger, type SourceDay, writeLedger } from "../intake/ledger.js";
import { firstOpenDay, takesNewDiscounts } from "./calendar.js";
import { advanceCheckpoint, recordComputed } from "./checkpoint.js";
import { coverAfter } from "./cloud-doubts.js";
import type { Rediscounted } from "./discounts.js";
import { findDoubts } from "./doubts.js";
import type { Awaited, Computed, Cover, Examined, Facts } from "./facts.js";
import { type Job, usageRead } from "./job.js";
import { billOf, type Note, noteOfBill, noteOfDays, ODDITIES, ofKind, rangeOf, writeNotes } from "./notes.js";
import { withoutDays } from "./prices.js";
import { afterLabelling, type Labelling, stillWanted } from "./relabel.js";
import type { Decision } from "./verdict.js";

/** The sources whose digests say what a bill was computed with. The others are recorded when a run ends. */
const OF_BILLS: readonly string[] = ["usage", "cloud_cost", "history"];
const NO_ROWS = {
  account_id: "(unknown)",
  workspace_id: "(unknown)",
  bill_id: "",
  row_count: null,
  digest: "",
  last_work_ms: null,
};

function waitingNotes(facts: Facts, waiting: readonly Awaited[]): Note[] {
  const { stored, bill } = facts;
  const change = (): string | null =>
    bill && stored ? totalCost(bill).minus(totalCost(stored)).toFixed() : null;
  return waiting.map((awaited) =>
    noteOfBill("waiting", facts, awaited, awaited === "bill" ? change() : null),
  );
}

export class Books {
  notes: Note[];
  /** The outline, with every bill that the run has met as it is stored now. */
  private readonly stored: Map<string, Computed>;
  private readonly covered = new Map<string, Set<Day>>();
  private readonly work: Map<string, SourceDay>;
  private readonly unwritten = new Map<string, SourceDay>();
  private readonly rediscounted: Map<string, Rediscounted>;
  private cover: readonly Cover[];
  private ready: SourceDay[] = [];
  private written: { notes: readonly Note[]; doubts: readonly Doubt[]; checkpoint: Day | null };

  constructor(
    private readonly job: Job,
    private readonly inputs: Inputs,
  ) {
    const { state, changes } = job;
    this.written = {
      ...state,
      doubts: state.doubts.filter((doubt) => !isOfPayers(doubt)),
      checkpoint: state.calendar.checkpoint,
    };
    this.stored = byBill(state.outline);
    this.cover = state.cover;
    this.rediscounted = byBill(job.rediscounted);
    this.work = new Map(state.openWork.map((row) => [keyInLedger(row), row]));
    for (const { source, day } of state.covered) this.daysOf(source).add(day);
    this.take(changes.changed);
    this.take(
      changes.reached
        .filter(({ source, day }) => !this.daysOf(source).has(day))
        .map((last) => ({ ...NO_ROWS, ...last })),
    );
    // Under the default scope, a forced reset takes days back to the warehouses.
    const used = changes.changed.flatMap((change) =>
      change.source === "usage" && change.digest ? change.day : [],
    );
    const whole = [...ofKind(state.notes, "whole").map(rangeOf).flatMap(daysOf), ...used].filter((day) =>
      inAny(inputs.accountDays ?? [], day),
    );
    this.notes = [
      ...stillWanted(state, labelsOf(job.session.settings)).filter(
        ({ kind }) => !["whole", "prices", "other_prices"].includes(kind),
      ),
      noteOfDays("prices", { from: FIRST_DAY, to: FIRST_DAY }, specOf(inputs, "prices").table),
      ...job.pricedElsewhere,
      ...rangesOf(whole).map((range) => noteOfDays("whole", range)),
    ];
  }

  /** Takes in what became of the bills of some days. */
  enter(examined: Examined, labelling: Labelling): void {
    const { decisions } = labelling;
    const { range, history, facts: all, notes: found } = examined;
    const decided = new Map(decisions.map((decision) => [keyOf(decision.facts), decision]));
    const waiting = all.flatMap((facts) => {
      const decision = decided.get(keyOf(facts));
      this.store(facts, decision);
      return waitingNotes(facts, (decision ?? facts).waiting);
    });
    this.cover = coverAfter(this.cover, examined, this.stored);
    // What was odd about a day stays so when its usage leaves the sources.
    const gone = byBill(all.filter(({ stored, bill }) => stored?.usageRows && !bill?.usageRows));
    const isStillOdd = (note: Note): boolean =>
      note.kind !== "waiting" &&
      gone.has(keyOf(billOf(note))) &&
      !found.some((fresh) => fresh.kind === note.kind && keyOf(billOf(fresh)) === keyOf(billOf(note)));
    const outdated = new Set(
      ofKind(this.notes, "waiting", "unplaced", "only_corrections", "other_product", ...ODDITIES).filter(
        (note) => holds(range, note.first_day) && !isStillOdd(note),
      ),
    );
    const written = decisions.flatMap(({ facts, verdict }) => (verdict.action === "keep" ? [] : facts));
    for (const facts of written)
      if (takesNewDiscounts(this.job.state.calendar, facts.billing_date))
        this.rediscounted.delete(keyOf(facts));
    this.notes = [
      ...this.notes.filter((note) => !outdated.has(note) && note.kind !== "other_prices"),
      ...withoutDays(
        ofKind(this.notes, "other_prices"),
        new Set(written.map(({ billing_date }) => billing_date)),
      ),
      ...found,
      ...waiting,
    ];

    this.notes = afterLabelling(this.notes, labelling);

    this.take(history?.changed ?? []);
    // A bill that is kept keeps the digests that it was computed with, so that it is found to differ again.
    const kept = new Set(
      decisions.flatMap(({ facts, verdict }) =>
        verdict.action === "keep" ? `${facts.billing_date} ${facts.bill_id}` : [],
      ),
    );
    for (const [key, row] of this.unwritten) {
      if (!holds(range, row.day) || !OF_BILLS.includes(row.source)) continue;
      this.unwritten.delete(key);
      if (!kept.has(`${row.day} ${row.bill_id}`)) this.ready.push(row);
    }
  }

  /** Records all that is entered, once all that is due up to a day is in the store. */
  async write(
    through: Day | undefined,
    isLast: boolean,
  ): Promise<{ doubts: Doubt[]; checkpoint: Day | null }> {
    const { state, session, dryRun } = this.job;
    const [{ engine }, { calendar }] = [session, state];
    const checkpoint = this.checkpointAt(through);
    if (isLast) this.end(checkpoint);
    const doubts = findDoubts({
      stored: [...this.stored.values()],
      work: [...this.work.values()],
      notes: this.notes,
      daysOf: (source) => [...this.daysOf(source)],
      calendar,
      cover: this.cover,
      rediscounted: [...this.rediscounted.values()],
      currency: this.job.changes.currency,
    });
    if (dryRun) return { doubts, checkpoint: calendar.checkpoint };

    const from = firstOpenDay(calendar);
    // A reset may name days that were skipped until now.
    const reset = isLast
      ? calendar.resets
          .filter((range) => range.from < from)
          .map((range) => ({ ...range, to: earlier(range.to, calendar.checkpoint ?? range.to) }))
      : [];
    for (const range of reset) await this.compute(range);
    // Doubts come before the checkpoint, so that no month is closed on ones that are out of date.
    if (!areSameRows(DOUBT.columns, doubts, this.written.doubts)) await writeDoubts(engine, doubts);
    await writeNotes(engine, this.written.notes, this.notes);
    await writeLedger(engine, this.ready.splice(0));
    // From the checkpoint on, since a day without a bill today may get one later.
    if (through && through >= from) await this.compute({ from, to: through });
    if (checkpoint && checkpoint !== this.written.checkpoint) await advanceCheckpoint(engine, checkpoint);
    this.written = { notes: this.notes, doubts, checkpoint };
    return { doubts, checkpoint };
  }

  private async compute({ from, to }: DayRange): Promise<void> {
    const { state, session } = this.job;
    if (!state.calendar.computed.some((range) => range.from <= from && to <= range.to))
      await recordComputed(session.engine, { from, to });
  }

  private daysOf(source: string): Set<Day> {
    return this.covered.get(source) ?? (this.covered.set(source, new Set()).get(source) as Set<Day>);
  }

  private take(changes: readonly Change[]): void {
    for (const change of changes) {
      const key = keyInLedger(change);
      this.unwritten.set(key, change);
      if (change.last_work_ms) this.work.set(key, change);
      if (hasRows(change)) this.daysOf(change.source).add(change.day);
    }
  }

  private store(facts: Facts, decision: Decision | undefined): void {
    const [{ stored }, now, action] = [facts, decision?.now, decision?.verdict.action];
    const reshared = now && stored && { ...now, work: stored.work, isUnobserved: stored.isUnobserved };
    const after =
      action === "remove" ? undefined : action === "replace" ? now : action === "reshare" ? reshared : stored;
    if (after) this.stored.set(keyOf(facts), after);
    else this.stored.delete(keyOf(facts));
  }

  /** The requests are answered, and the rest of the ledger holds. */
  private end(checkpoint: Day | null): void {
    const { inputs, job } = this;
    const noteOn = (kind: Note["kind"], day: Day, detail: string): Note =>
      noteOfDays(kind, { from: day, to: day }, detail);
    const before = ofKind(this.notes, "ingested").flatMap((note) =>
      note.detail === usageRead(inputs) ? note.last_day : [],
    );
    const ingested = [...before, ...job.changes.changed.flatMap((change) => change.ingested ?? [])].reduce(
      later,
      FIRST_DAY,
    );
    this.notes = [
      ...this.notes.filter(({ kind }) => !["reset", "recount", "reached", "ingested"].includes(kind)),
      noteOn("reached", checkpoint ?? FIRST_DAY, specOf(inputs, "history").table),
      ...(ingested > FIRST_DAY && !inputs.files ? [noteOn("ingested", ingested, usageRead(inputs))] : []),
    ];
    this.ready = [...this.ready, ...this.unwritten.values()];
  }

  /** The last written day that both billing and history have reached. It never moves back. */
  private checkpointAt(written: Day | undefined): Day | null {
    const { checkpoint } = this.job.state.calendar;
    const last = (source: string): Day => [...this.daysOf(source)].reduce(later, FIRST_DAY);
    let history = last("history");
    // The rest of the bill need not wait for the history of days on which no warehouse was billed.
    if (this.inputs.accountDays) {
      const waiting = [...this.stored.values()].filter(
        (bill) => !isProduct(bill.bill_id) && bill.usageRows && bill.billing_date > history,
      );
      history = waiting.map(({ billing_date }) => addDays(billing_date, -1)).reduce(earlier, LAST_DAY);
    }
    const reached = [written ?? FIRST_DAY, last("usage"), history].reduce(earlier);
    return reached > (checkpoint ?? FIRST_DAY) ? reached : checkpoint;
  }
}
