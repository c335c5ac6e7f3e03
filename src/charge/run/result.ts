// What a run tells its caller.
import type { Row } from "../../base/sql/rows.js";
import { raw, sql, sqlFile } from "../../base/sql/sql.js";
import {
  type Day,
  type DayRange,
  earlier,
  holds,
  inAny,
  later,
  overlap,
  rangesOf,
} from "../../base/values/day.js";
import { groupsOf } from "../../base/values/grouping.js";
import { sum } from "../../base/values/money.js";
import type { Method, Settings } from "../../data/settings/schema.js";
import { cloudWarnings } from "../../data/sources/cloud/remarks.js";
import type { WarehouseDay } from "../allocation/bill-day.js";
import { ALL_DAYS } from "../allocation/inputs.js";
import { billsIn, kindsIn } from "../allocation/kinds.js";
import { type Dated, scanAll, within } from "../allocation/scans.js";
import { type Doubt, isOfPayers } from "../doubts/doubt.js";
import { inOrder } from "../doubts/merge.js";
import { withDisplayNames } from "../payers/directory/display-names.js";
import { applyDirectorySettings, upkeepIn } from "../payers/directory/upkeep.js";
import { isInOpenMonth } from "./calendar.js";
import type { Job } from "./job.js";
import { type Note, ofKind } from "./notes.js";
import type { Plan } from "./plan.js";
import type { Settled } from "./settle.js";
import {
  exceptionsOf,
  type ForcedDay,
  figuresOf,
  type RunFigures,
  type SummaryRow,
  summaryOf,
} from "./summary.js";
import type { DueDay, KeptDay } from "./verdict.js";
import { otherProductWarnings, warningsOf, whyNoBill } from "./warnings.js";

/** Usage that names no warehouse, and that the default scope leaves out. */
export interface OtherUsage {
  readonly row_count: number;
  readonly dbu: string;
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

export interface Outcome extends Pick<RunResult, "due" | "doubts" | "checkpoint"> {
  readonly plan: Plan;
  readonly settled: readonly Settled[];
  readonly notes: readonly Note[];
}

/** Reads the figures, gives the warnings, and brings the stored directory up to the settings. */
export async function resultOf(
  job: Job,
  { plan, settled, notes, due, doubts, checkpoint }: Outcome,
): Promise<RunResult> {
  const { session, state, intake, watched, dryRun } = job;
  const { engine, today } = session;
  const dueDays = due.map(({ billing_date }) => billing_date);
  const inputs = await intake.inputsFor(...rangesOf(dueDays));
  const decisions = settled.flatMap((batch) => batch.decisions);
  const kept = decisions.flatMap(({ facts, verdict }) => (verdict.action === "keep" ? facts : []));
  const stored = rangesOf(dryRun ? plan.unchanged : dueDays);
  const partly = rangesOf(dueDays.filter((day) => !inAny(inputs.accountDays ?? [], day)));
  const otherUsage = (part: DayRange): ReturnType<Dated[1]> =>
    sqlFile("charge/run/other_usage", {
      ...inputs.delivered,
      is_due: within(
        raw("usage_date"),
        partly.flatMap((range) => overlap(range, part)),
      ),
    });
  const read = await scanAll<{ summary: SummaryRow; other: Row; upkeep: Row }>(engine, {
    summary: stored.length
      ? await summaryOf(engine, billsIn(state.tables, kindsIn(inputs)), stored, kept)
      : undefined,
    other: partly.length
      ? [{ from: dueDays.reduce(earlier), to: dueDays.reduce(later) }, otherUsage]
      : undefined,
    upkeep: upkeepIn(today, state.tables),
  });
  const summary = [...read.summary, ...settled.flatMap((batch) => batch.summary)];
  const figures = figuresOf(
    summary,
    ofKind(notes, "other_currency").filter(({ first_day }) => dueDays.includes(first_day)),
  );
  const exceptions = exceptionsOf(decisions, job.force);
  const other_rows = read.other.reduce((count, { row_count }) => count + Number(row_count), 0);
  const currency = job.changes.currency;

  const examined = within(raw("usage_date"), rangesOf(plan.examined));
  const remarks = plan.examined.length > 0 && inputs.cloudRemarks;
  const warnings = [
    ...(plan.billed.some((day) => day < today)
      ? []
      : [await whyNoBill(await intake.inputsFor(ALL_DAYS), watched, today)]),
    ...groupsOf(
      settled.flatMap((batch) => batch.warnings),
      ([subject]) => subject,
    ).map(([[, first]]) => first),
    // A table may be long. Files are looked through when they are opened.
    ...(remarks
      ? await cloudWarnings(engine, sql`SELECT * FROM (${remarks}\n) AS all_days WHERE ${examined}`)
      : []),
    ...otherProductWarnings(
      ofKind(notes, "other_product").filter(({ first_day }) => dueDays.includes(first_day)),
      currency,
    ),
    ...warningsOf(summary, figures, exceptions.kept, currency),
  ];
  for (const warning of warnings) session.warn(warning);
  const hasNames = read.upkeep.some(({ finding }) => finding === "named");
  const top_spenders = await withDisplayNames(engine, figures.top_spenders, state.tables, hasNames);
  const renewed = dryRun
    ? undefined
    : await applyDirectorySettings(session, read.upkeep, { written: plan.examined, inRun: true });
  const allDoubts = inOrder([...doubts, ...(renewed ?? state.doubts.filter(isOfPayers))]);
  return {
    method: job.rules.allocation.method,
    scope: session.settings.scope,
    dry_run: dryRun,
    currency_code: currency,
    ...figures,
    top_spenders,
    other_usage: other_rows
      ? { row_count: other_rows, dbu: sum(read.other.map(({ dbu }) => dbu ?? null)).toFixed(2) }
      : null,
    due,
    ...exceptions,
    doubts: allDoubts.filter(
      ({ first_day, last_day }) =>
        isInOpenMonth(state.calendar, last_day as Day) ||
        dueDays.some((day) => holds({ from: first_day, to: last_day } as DayRange, day)),
    ),
    checkpoint,
  };
}
