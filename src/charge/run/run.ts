// The daily job: intake, plan, then for each stretch of days examine, settle and record.
import { InputError } from "../../base/errors.js";
import type { Bindings } from "../../base/sql/sql.js";
import type { Day } from "../../base/values/day.js";
import { plural } from "../../base/values/format.js";
import { type CommonOptions, type Session, withSession } from "../../data/session.js";
import { labelNames } from "../../data/settings/rules.js";
import { METHODS, type Method, rulesSchema } from "../../data/settings/schema.js";
import { openStore, peekStore } from "../../data/store/open.js";
import { logged } from "../../data/store/run-log.js";
import { countDays } from "../allocation/bill-day.js";
import { inSmallerRanges } from "../allocation/scans.js";
import { Exports } from "../intake/files.js";
import { rememberRecords } from "../intake/records.js";
import { rememberStatements } from "../intake/statements.js";
import { writeNames } from "../payers/names/in-run.js";
import { Books } from "./books.js";
import { standingOf } from "./calendar.js";
import { examine, oldestAmong } from "./examine.js";
import type { Examined, Facts } from "./facts.js";
import { batchSize, type Job, startJob } from "./job.js";
import { writeTags, writeWorkspaces } from "./labels.js";
import { planDays, type RulesOf, rulesByDay, type Stretch, stretchesOf } from "./plan.js";
import { mayTakeLabels } from "./relabel.js";
import { type RunResult, resultOf } from "./result.js";
import { type Settled, settle } from "./settle.js";
import { type Decision, type DueDay, dueDays, firstReasons } from "./verdict.js";

export type { RunResult };

export interface RunOptions extends CommonOptions {
  /** Beats `allocation.method` in the settings. */
  readonly method?: Method;
  /** Computes and audits, but writes nothing. */
  readonly dryRun?: boolean;
  /** Replaces stored warehouse-days even from sources that now hold less. After a reset it also removes them. */
  readonly force?: boolean;
}

/** What has become of some days. */
interface Worked {
  /** Under the last of their rules, with the facts of each bill under its own. */
  readonly examined: Examined;
  readonly due: readonly DueDay[];
  /** Those of the due days, and of any that only lack labels. */
  readonly bills: readonly Facts[];
  readonly settled: readonly Settled[];
}

/** Examines some days under each of their rules, and settles the bills that are due under those. */
async function work(job: Job, { range, rules }: Stretch, rulesOf: RulesOf, oldest?: Day): Promise<Worked> {
  const { state, force, dryRun } = job;
  const passes: Worked[] = [];
  for (const text of rules) {
    const examined = await examine(job, range, rulesSchema.parse(JSON.parse(text)), oldest);
    const facts = examined.facts.filter((one) => rulesOf(one.billing_date, one.stored) === text);
    const due = dueDays(facts, state.calendar, force);
    const days = due.map(({ billing_date }) => billing_date);
    // Before any cost is written, so that the checkpoint never passes a day that lacks them.
    if (!dryRun) await writeTags(examined.billed, state.calendar, range, days);
    // Where no label is asked for, a day only gains its workloads, and that is nothing to report.
    const named = (day: Day): boolean => job.toLabel.get(day)?.length !== 0;
    const onlyLabels = [...new Set(facts.map(({ billing_date }) => billing_date))].filter(
      (day) => !days.includes(day) && mayTakeLabels(job, day) && (named(day) || !dryRun),
    );
    const bills = facts.filter(({ billing_date }) =>
      [days, onlyLabels].some((some) => some.includes(billing_date)),
    );
    passes.push({
      examined: { ...examined, facts },
      due: [
        ...due,
        ...onlyLabels.filter(named).map((billing_date) => ({ billing_date, reason: "labels" as const })),
      ],
      bills,
      settled: bills.length ? [await settle(job, examined, bills, onlyLabels)] : [],
    });
  }
  return passes.reduce((a, b) => ({
    examined: {
      ...b.examined,
      facts: [...a.examined.facts, ...b.examined.facts],
      history: b.examined.history ?? a.examined.history,
    },
    due: [...a.due, ...b.due],
    bills: [...a.bills, ...b.bills],
    settled: [...a.settled, ...b.settled],
  }));
}

/** Adds the staged records and statements to the embedded store's memory. */
async function remember(
  { intake, force }: Job,
  { range, facts, history }: Examined,
  decisions: readonly Decision[],
): Promise<void> {
  const { memory } = intake;
  if (!memory) return;
  await rememberRecords(await intake.inputsFor(), memory, range);
  if (!history) return;
  const written = new Set(
    decisions.flatMap(({ facts, verdict }) => (["replace", "remove"].includes(verdict.action) ? facts : [])),
  );
  await rememberStatements(memory, range, {
    forgotten: facts.filter((one) => force && written.has(one) && one.stored && one.history?.loses),
    unaccounted: facts.filter(
      (one) => !written.has(one) && one.stored?.work && one.stored.work !== one.history?.count,
    ),
  });
}

async function allocate(
  session: Session,
  exports: Exports,
  tables: Bindings,
  options: RunOptions,
): Promise<RunResult> {
  const { engine, settings } = session;
  const { dryRun = false, force = false, method = settings.allocation.method } = options;
  const rules = {
    scope: settings.scope,
    allocation: { ...settings.allocation, method },
    pricing: settings.pricing,
  };
  const job = await startJob(session, exports, tables, { rules, force, dryRun });
  const { state, changes, intake } = job;
  const inputs = await intake.inputsFor();

  const rulesOf = rulesByDay(state.outline, state.calendar, job.rules, inputs.accountDays);
  const situation = { ...job, rulesOf, remembers: intake.memory !== undefined && !dryRun };
  const plan = planDays(situation);
  const stretches = stretchesOf(plan, situation, batchSize(job, plan.examined));

  const books = new Books(job, inputs);
  const done: Worked[] = [];
  const due = (): DueDay[] => done.flatMap((worked) => worked.due);
  if (!dryRun && changes.changed.some(({ source }) => source === "workspaces")) await writeWorkspaces(inputs);
  if (!dryRun) await writeNames(session, inputs, changes.changed);
  for (const [n, stretch] of stretches.entries()) {
    session.progress({
      message: `Allocating ${stretch.range.from} to ${stretch.range.to}`,
      done: n,
      total: stretches.length,
    });
    await inSmallerRanges(stretch.range, async (range) => {
      const worked = await work(
        job,
        { ...stretch, range },
        rulesOf,
        oldestAmong(done.map(({ examined }) => examined)),
      );
      const decisions = worked.settled.flatMap((batch) => batch.decisions);
      done.push(worked);
      books.enter(worked.examined, {
        bills: worked.bills,
        decisions,
        read: labelNames(inputs),
        lacked: (day) => job.toLabel.get(day) ?? [],
        absent: (day) => labelNames({ queryTags: intake.exports.absentOn(day) }),
      });
      if (dryRun) return;
      await engine.transaction(async () => {
        await remember(job, worked.examined, decisions);
        // Without a memory that they must agree with, the last days are recorded when the run ends.
        if (intake.memory || range.to !== stretches.at(-1)?.range.to)
          await books.write(lastDay(due()), false);
      });
    });
  }

  const asStored = plan.unchanged.map(
    (day) => ({ billing_date: day, reason: standingOf(state.calendar, day) }) as DueDay,
  );
  const allDue = firstReasons([...due(), ...asStored]);
  const ending = await engine.transaction(async () => {
    if (!dryRun) await intake.remember(changes.changed);
    return books.write(lastDay(allDue), true);
  });
  const copies = done.find(({ examined }) => examined.warning)?.examined.warning;
  if (copies) session.warn(copies);
  return resultOf(job, {
    ...ending,
    plan,
    due: allDue,
    notes: books.notes,
    settled: done.flatMap(({ settled }) => settled),
  });
}

const lastDay = (due: readonly DueDay[]): Day | undefined =>
  due
    .map(({ billing_date }) => billing_date)
    .sort()
    .at(-1);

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
    // The sources are opened before the store is made, so that bad input leaves none behind.
    await engine.openStore("read");
    const exports = await Exports.open({ ...session, keepsParsed: !options.dryRun }, true);
    if (options.dryRun) return allocate(session, exports, await peekStore(engine), options);
    await openStore(engine, "write");
    return logged(engine, "run", () => allocate(session, exports, {}, options), logLine);
  });
}
