// What a run records beside its rows: the notes, the doubts, the days covered and the checkpoint.
import { areSameRows } from "../../base/sql/rows.js";
import { addDays, type Day, earlier, FIRST_DAY, LAST_DAY } from "../../base/values/day.js";
import { DOUBT } from "../../data/store/tables/runs.js";
import { tableOf } from "../allocation/inputs.js";
import { isProduct } from "../allocation/warehouse-day.js";
import { type Doubt, writeDoubts } from "../doubts/doubt.js";
import { advanceCheckpoint, recordComputed } from "./checkpoint.js";
import { findDoubts } from "./doubting.js";
import { type Note, writeNotes } from "./notes.js";
import { afterRun, lastCovered } from "./noting.js";
import { storedAfter } from "./outcome.js";
import { firstOpenDay } from "./plan.js";
import { usageRead } from "./scope.js";
import type { Decision } from "./settle.js";
import type { State } from "./state.js";
import type { Survey } from "./survey.js";

/** Doubts are written before the checkpoint moves, so that no month is closed on ones that are out of date. */
export class Bookkeeping {
  private hasWrittenDoubts = false;

  constructor(
    private readonly state: State,
    private readonly storedDoubts: readonly Doubt[],
    private readonly survey: Survey,
    /** With the survey taken in. */
    private readonly notes: readonly Note[],
    private readonly dryRun: boolean,
  ) {}

  /** For when all that is due up to a day is in the store, and more is to come. */
  async progress(through: Day): Promise<void> {
    if (this.dryRun) return;
    const { state, survey, notes } = this;
    const { engine } = survey.inputs;
    await engine.transaction(async () => {
      if (!this.hasWrittenDoubts)
        await writeDoubts(engine, findDoubts(state.stored, survey.bills, notes, state.calendar));
      this.hasWrittenDoubts = true;
      await this.advance(through);
    });
  }

  async finish(
    decisions: readonly Decision[],
    lastDue: Day | undefined,
    force: boolean,
  ): Promise<{ doubts: Doubt[]; checkpoint: Day | null }> {
    const { state, survey } = this;
    const { calendar } = state;
    const { inputs, statements } = survey;
    const { engine } = inputs;
    const checkpoint = this.checkpointAt(lastDue);
    const tables = { usage: usageRead(inputs), history: tableOf(inputs, "history") };
    const notes = afterRun(this.notes, survey, { checkpoint, tables, decided: decisions });
    const doubts = findDoubts(storedAfter(state.stored, decisions), [], notes, calendar);
    if (this.dryRun) return { doubts, checkpoint: calendar.checkpoint };

    const overridden = decisions.filter(
      ({ facts, verdict }) =>
        force && facts.stored && facts.history?.loses && ["replace", "remove"].includes(verdict.action),
    );
    await engine.transaction(async () => {
      await statements?.forget(overridden.map(({ facts }) => facts));
      // A reset may name days that were skipped until now.
      for (const { from, to } of calendar.resets.filter(({ from }) => from < firstOpenDay(calendar)))
        await recordComputed(engine, { from, to: earlier(to, calendar.checkpoint ?? to) });
      if (this.hasWrittenDoubts || !areSameRows(DOUBT.columns, doubts, this.storedDoubts))
        await writeDoubts(engine, doubts);
      await writeNotes(engine, state.notes, notes);
      await this.advance(lastDue);
    });
    return { doubts, checkpoint };
  }

  /** The last written day that both billing and history have reached. */
  private checkpointAt(written: Day | undefined): Day | null {
    const { calendar } = this.state;
    const [billing, history] = [lastCovered(this.notes, "usage"), this.historyReach()];
    const reached = written && billing && history ? earlier(written, earlier(billing, history)) : FIRST_DAY;
    return reached > (calendar.checkpoint ?? FIRST_DAY) ? reached : calendar.checkpoint;
  }

  /** The rest of the bill need not wait for the history of days on which no warehouse was billed. */
  private historyReach(): Day | undefined {
    const covered = lastCovered(this.notes, "history");
    const { inputs, bills } = this.survey;
    if (!inputs.accountDays) return covered;
    const [waiting] = bills
      .filter((bill) => !isProduct(bill) && bill.usageRows && bill.billing_date > (covered ?? ""))
      .map(({ billing_date }) => billing_date)
      .sort();
    return waiting ? addDays(waiting, -1) : LAST_DAY;
  }

  private async advance(through: Day | undefined): Promise<void> {
    const { calendar } = this.state;
    const { engine } = this.survey.inputs;
    const from = firstOpenDay(calendar);
    if (!through || through < from) return;
    // From the checkpoint on, since a day without a bill today may get one later.
    await recordComputed(engine, { from, to: through });
    const checkpoint = this.checkpointAt(through);
    if (checkpoint && checkpoint !== calendar.checkpoint) await advanceCheckpoint(engine, checkpoint);
  }
}
