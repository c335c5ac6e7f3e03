import { InputError } from "../../base/errors.js";
import type { Bindings } from "../../base/sql/sql.js";
import { type Day, monthOf } from "../../base/values/day.js";
import { plural } from "../../base/values/format.js";
import { type CommonOptions, type Session, withSession } from "../../data/session.js";
import { METHODS, type Method, type Settings } from "../../data/settings/schema.js";
import { isSeenCurrent, openStore, peekStore } from "../../data/store/open.js";
import { logged } from "../../data/store/run-log.js";
import { type Inputs, openInputs } from "../allocation/inputs.js";
import { countDays, type WarehouseDay } from "../allocation/warehouse-day.js";
import { withDisplayNames } from "../directory/display-names.js";
import { applyDirectorySettings, readUpkeep } from "../directory/upkeep.js";
import { type Doubt, readDoubts } from "../doubts/doubt.js";
import { Bookkeeping } from "./bookkeeping.js";
import { writeLabels } from "./labels.js";
import { leftOutReader } from "./left-out.js";
import { type Note, ofKind, writeNotes } from "./notes.js";
import { afterSurvey } from "./noting.js";
import { type ForcedDay, forcedDays, keptDays, resharedDays } from "./outcome.js";
import { settleDueDays } from "./passes.js";
import { type DueDay, dueDays } from "./plan.js";
import { type OtherUsage, withStoredScope } from "./scope.js";
import { countTroubledRuns, readState, type State, withStoreCurrency } from "./state.js";
import { figuresOf, type RunFigures, warningsOf } from "./summary.js";
import { type Survey, surveySources } from "./survey.js";
import { whyNoBill } from "./survey-bills.js";
import type { KeptDay } from "./verdict.js";

export interface RunOptions extends CommonOptions {
  /** Beats `allocation.method` in the settings. */
  readonly method?: Method;
  /** Computes and audits, but writes nothing. */
  readonly dryRun?: boolean;
  /** Replaces stored warehouse-days even from sources that now hold less. After a reset it also removes them. */
  readonly force?: boolean;
}

export interface RunResult extends RunFigures {
  readonly top_spenders: readonly (RunFigures["top_spenders"][number] & { readonly display_name: string })[];
  readonly method: Method;
  readonly scope: Settings["scope"];
  readonly dry_run: boolean;
  readonly currency_code: string;
  /** On the days that were due; null if there is none. */
  readonly other_usage: OtherUsage | null;
  /** Each day that was due, and why. */
  readonly due: readonly DueDay[];
  readonly kept: readonly KeptDay[];
  /** Corrected after their history had gone, and so split by their stored shares. */
  readonly reshared: readonly WarehouseDay[];
  readonly forced: readonly ForcedDay[];
  /** Those of the open months, and of the days that were due. */
  readonly doubts: readonly Doubt[];
  /** Where the checkpoint stands after the run. */
  readonly checkpoint: string | null;
}

/** Surveys the sources. What the store remembers of them, and the notes of what follows, are written together. */
function takeStock(
  session: Session,
  inputs: Inputs,
  state: State,
  options: RunOptions & { readonly followsTrouble: boolean },
): Promise<{ survey: Survey; notes: Note[] }> {
  const { engine, settings } = session;
  const { dryRun, force, followsTrouble, method = settings.allocation.method } = options;
  const rules = withStoreCurrency(
    { scope: settings.scope, allocation: { ...settings.allocation, method }, pricing: settings.pricing },
    state,
  );
  return engine.transaction(async () => {
    const survey = await surveySources(inputs, state, rules, { remember: !dryRun, force, followsTrouble });
    const notes = afterSurvey(state.notes, survey);
    if (!dryRun && survey.inputs.memory) await writeNotes(engine, state.notes, notes);
    return { survey, notes };
  });
}

async function allocate(
  session: Session,
  opened: Inputs,
  options: RunOptions,
  tables: Bindings,
): Promise<RunResult> {
  const { engine, today } = session;
  const { dryRun = false, force = false } = options;
  const [state, storedDoubts, troubledRuns, upkeep] = await engine.together(
    () => readState(session, tables),
    () => readDoubts(engine, undefined, tables),
    () => countTroubledRuns(engine, tables),
    () => readUpkeep(session, tables),
  );
  const followsTrouble = troubledRuns > Number(!dryRun);
  const inputs = await withStoredScope(session, opened, state, force);
  const { calendar } = state;
  session.progress({ message: "Pricing the usage" });
  const { survey, notes } = await takeStock(session, inputs, state, { ...options, followsTrouble });
  const due = dueDays(survey.facts, calendar, force);
  const dueDates = due.map(({ billing_date }) => billing_date);
  if (!dryRun) await writeLabels(survey.inputs, calendar, dueDates);

  const books = new Bookkeeping(state, storedDoubts, survey, notes, dryRun);
  const onProgress = (through: Day): Promise<void> => books.progress(through);
  const readLeftOut = leftOutReader(inputs, survey.ranges, dueDates);
  const plan = { state, survey, due, force, dryRun, onProgress, alongside: readLeftOut };
  const settled = await settleDueDays(session, plan);
  const decisions = settled.flatMap((batch) => batch.decisions);
  const { doubts, checkpoint } = await books.finish(decisions, due.at(-1)?.billing_date, force);

  const summary = settled.flatMap((batch) => batch.summary);
  const dueOn = new Set<string>(dueDates);
  const foreign = ofKind(survey.oddities, "other_currency").filter(({ first_day }) => dueOn.has(first_day));
  const figures = figuresOf(summary, foreign);
  const kept = keptDays(decisions);
  const { currency, rules } = survey.billed;
  const leftOut = await readLeftOut();
  const top_spenders = await withDisplayNames(engine, figures.top_spenders, tables, upkeep.hasNames);
  const warnings = [
    survey.warning,
    survey.bills.length || state.stored.length ? undefined : await whyNoBill(inputs, survey.ranges, today),
    settled.find(({ warning }) => warning)?.warning,
    ...leftOut.warnings,
    ...warningsOf(summary, figures, kept, currency),
  ];
  for (const warning of warnings) if (warning) session.warn(warning);
  if (!dryRun) await applyDirectorySettings(session, upkeep);
  return {
    method: rules.allocation.method,
    scope: session.settings.scope,
    dry_run: dryRun,
    currency_code: currency,
    ...figures,
    top_spenders,
    other_usage: leftOut.other_usage,
    due,
    kept,
    reshared: resharedDays(decisions),
    forced: force ? forcedDays(decisions) : [],
    doubts: doubts.filter(
      ({ first_day, last_day }) =>
        monthOf(last_day as Day) > (calendar.lastClosed ?? "") ||
        [...dueOn].some((day) => first_day <= day && day <= last_day),
    ),
    checkpoint,
  };
}

function logLine({ days, first_day, last_day, billed, currency_code, method, kept }: RunResult): string {
  const written = days
    ? `${plural(days, "day")} from ${first_day} to ${last_day}, ${method}, DBU cost ${billed.dbu_cost ?? "unknown"} ${currency_code}`
    : "No days to compute";
  return kept.length ? `${written}; kept ${countDays(kept)}` : written;
}

/** The daily job: allocates every day that is new, recent or corrected. */
export async function run(options: RunOptions = {}): Promise<RunResult> {
  if (options.method !== undefined && !METHODS.includes(options.method)) {
    throw new InputError(`The method "${options.method}" is unknown. Use ${METHODS.join(" or ")}.`);
  }
  return withSession(options, async (session) => {
    const { engine } = session;
    // Before the store is opened, so that bad input leaves none behind.
    const [inputs, isCurrent] = await engine.together(
      () => openInputs({ ...session, keepsParsed: !options.dryRun }),
      async () => !options.dryRun && isSeenCurrent(engine),
    );
    if (options.dryRun) return allocate(session, inputs, options, await peekStore(engine));
    await (isCurrent ? engine.openStore("write") : openStore(engine, "write"));
    return logged(engine, "run", () => allocate(session, inputs, options, {}), logLine);
  });
}
