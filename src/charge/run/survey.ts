// Looks at the sources, and says what is known of each warehouse-day that could need work.
import {
  addDays,
  type Day,
  type DayRange,
  daysOf,
  earlier,
  holds,
  later,
  rangesOf,
} from "../../base/values/day.js";
import type { Rules } from "../../data/settings/schema.js";
import { findFaults } from "../allocation/audit.js";
import { daysOfUsageThatFit } from "../allocation/batches.js";
import { type Inputs, tableOf } from "../allocation/inputs.js";
import { keyOf } from "../allocation/warehouse-day.js";
import { type Forgetting, newContext, type Recalled, recall, rememberRecords } from "../memory/records.js";
import { StatementMemory } from "../memory/statements.js";
import type { Facts } from "./facts.js";
import { factsOf, inAny } from "./findings.js";
import { ofKind, rangeOf } from "./notes.js";
import { type Calendar, changeOf, firstOpenDay, standingOf, watchedRange } from "./plan.js";
import type { State } from "./state.js";
import { type BillSurvey, boundedRange, surveyBills } from "./survey-bills.js";
import { furtherReach, type HistorySurvey, type Reach, surveyHistory } from "./survey-history.js";

export interface Survey extends BillSurvey, HistorySurvey {
  readonly inputs: Recalled;
  readonly statements?: StatementMemory;
  readonly historyRanges: readonly DayRange[];
  /** How far the sources go beyond the days that were looked at. */
  readonly further: Reach;
  readonly facts: readonly Facts[];
}

const NO_FURTHER: Reach = { billing: null, history: null };

function forgettingOf({ resets, today, lookbackDays, ...progress }: Calendar): Forgetting {
  const from = earlier(firstOpenDay(progress), addDays(today, -lookbackDays));
  return { wholly: resets, whereBilled: [{ from, to: addDays(today, -1) }] };
}

/** Without transactions, a stopped run or two at once can leave the tables of a day at odds. `verify` may have seen it. */
async function withTornDays(
  { engine }: Inputs,
  state: State,
  range: DayRange,
  { followsTrouble }: Purpose,
): Promise<State> {
  const isInDoubt = followsTrouble || ofKind(state.notes, "recount").length > 0;
  if (engine.atomic || !isInDoubt || state.stored.length === 0) return state;
  const faulty = new Set((await findFaults(engine, range, state.tables)).map(keyOf));
  return {
    ...state,
    stored: state.stored.map((day) => (faulty.has(keyOf(day)) ? { ...day, isTorn: true } : day)),
  };
}

/** The days that are due anyway, from the first that has a bill or could have one. */
function standingDays({ calendar, stored }: State, { bills }: BillSurvey, range: DayRange): Day[] {
  const first = [...stored.slice(0, 1), ...bills].map(({ billing_date }) => billing_date).sort()[0];
  const days = first ? daysOf({ from: later(first, range.from), to: range.to }) : [];
  return days.filter((day) => (standingOf(calendar, day) ?? "watched") !== "watched");
}

export interface Purpose {
  /** Whether the store is to remember what is seen. The caller then holds a transaction. */
  readonly remember: boolean;
  readonly force?: boolean;
  /** Whether an earlier run failed, never ended or overlapped another. */
  readonly followsTrouble?: boolean;
  /** Set to look at all of these days, and at no others. */
  readonly check?: DayRange;
}

export async function surveySources(
  given: Inputs,
  before: State,
  rules: Rules,
  purpose: Purpose,
): Promise<Survey> {
  const { remember, force, check } = purpose;
  const { calendar, notes } = before;
  const forgetting = force ? forgettingOf(calendar) : undefined;
  const inputs = await recall(given, forgetting);
  const { memory } = inputs;
  const range = await boundedRange(inputs, before, check ?? watchedRange(calendar, calendar.today));
  const state = check ? before : await withTornDays(inputs, before, range, purpose);
  const isOtherTable =
    !memory && ofKind(notes, "reached").some(({ detail }) => detail !== tableOf(inputs, "history"));
  const lookAtAll = check !== undefined || isOtherTable;
  const found = await surveyBills(inputs, state, { rules, range, forgetting, changedOnly: !lookAtAll });

  const statements = memory && (await StatementMemory.open(inputs, memory));
  const context = memory ? await newContext(inputs, memory) : [];
  const seen = {
    stored: state.stored,
    bills: found.bills,
    moved: found.moved,
    notes,
    billRanges: found.ranges,
    context,
  };
  const byBillAlone = factsOf({ ...seen, census: [], historyRanges: [] });
  const asked = ofKind(notes, "recount").flatMap((note) => daysOf(rangeOf(note)));
  // Files may be gone before today is due, so what they hold of it is remembered now.
  const reach = memory && !check ? { from: range.from, to: addDays(calendar.today, 366) } : range;
  const days = [
    ...(check ? [] : standingDays(state, found, range)),
    ...byBillAlone
      .filter(
        (facts) =>
          lookAtAll ||
          changeOf(facts) ||
          facts.pending.includes("new_history") ||
          inAny(context, facts.billing_date),
      )
      .map(({ billing_date }) => billing_date),
    ...(check ? [] : (statements?.daysInNewFiles(reach) ?? [])),
    ...(calendar.checkpoint && !check ? [calendar.checkpoint, ...asked] : []),
  ];
  const historyRanges = rangesOf(
    days.filter((day) => holds(reach, day)),
    7,
  );
  if (remember) await statements?.prepare();
  const recount = lookAtAll || asked.length > 0;
  const question = { ranges: historyRanges, recount, billed: found.bills, statements, remember };
  const lastBilled = found.bills.reduce<Day | undefined>(
    (last, bill) => later(last ?? bill.billing_date, bill.billing_date),
    undefined,
  );
  const [history, further] = await inputs.engine.together(
    () => surveyHistory(inputs, state, question),
    async () =>
      check
        ? NO_FURTHER
        : furtherReach(inputs, lastBilled ?? found.ranges.at(-1)?.from ?? calendar.today, calendar.today),
  );
  if (remember && memory) await rememberRecords(inputs, memory);
  return {
    ...found,
    ...history,
    billed: { ...found.billed, cleanDays: statements?.cleanDays },
    batchDays: memory ? Math.min(history.batchDays, daysOfUsageThatFit(found.bills)) : history.batchDays,
    inputs,
    statements,
    historyRanges,
    further,
    facts: factsOf({ ...seen, ...history, historyRanges }),
  };
}
