// Brings one table's files up to date: compare day by day, fetch the days that differ, note what was done.
import { existsSync } from "node:fs";
import { basename } from "node:path";
import { OperationError } from "../../base/errors.js";
import { addDays, type Day, type DayRange, earlier, FIRST_DAY, holds, later } from "../../base/values/day.js";
import { formatAmount, plural } from "../../base/values/format.js";
import { byText, groupsOf } from "../../base/values/grouping.js";
import { withRetries } from "../../data/engines/databricks/retry.js";
import type { Session } from "../../data/session.js";
import { batchesOf, neededRange, rangesToCompare, settle, type Tally } from "./days.js";
import { isLabel, type Kept, type TableFiles } from "./files.js";
import type { TableNotes } from "./notes.js";
import { type Print, printOf } from "./prints.js";
import { type RemoteTable, Scans } from "./scans.js";

/** As much as a kill can undo, unless one day has more. */
const BATCH_ROWS = 250_000;
/** Rows arrive late, so the newest days are compared again, whatever `lookback_days` is. */
const LEAST_OPEN_DAYS = 3;
/** Databricks keeps a year. Rows that go at about that age are kept without a warning. */
const EXPIRY_DAYS = 360;
/** The mark of a day whose file has other columns than are needed, or was altered. */
const OUTDATED = "outdated";

type Prints = Record<string, Print>;

export interface TableJob extends Pick<Session, "settings" | "today" | "warn" | "progress" | "signal"> {
  readonly table: RemoteTable;
  readonly files: TableFiles;
  /** The table and its region, for messages. */
  readonly title: string;
  readonly period: DayRange;
  /** Whether to compare the settled days too. */
  readonly thorough: boolean;
  readonly force: boolean;
  readonly notes: TableNotes | undefined;
  readonly save: (notes: TableNotes) => Promise<void>;
}

export interface TableOutcome {
  /** The days that were new or had changed, and the rows fetched for them. */
  readonly days: number;
  readonly rows: number;
  /** The days that hold rows which the source no longer has. */
  readonly kept_days: readonly string[];
  /** The last day that has rows. */
  readonly last_day: string | null;
}

/** The print of each file that can be read, and the paths of those that are no longer what was written. */
async function checkFiles({
  notes,
  files,
  warn,
}: TableJob): Promise<{ prints: Prints; altered: Set<string> }> {
  const prints: Prints = {};
  const altered = new Set<string>();
  const setAside: string[] = [];
  for (const path of files.paths()) {
    const known = notes?.prints?.[basename(path)];
    const print = await printOf(path, known);
    const aside = print.digest === known?.digest ? undefined : await files.setAsideIfDamaged(path);
    if (aside) setAside.push(aside);
    else prints[basename(path)] = print;
    if (known && print.digest !== known.digest) altered.add(path);
  }
  if (setAside.length) {
    warn(
      `Found ${plural(setAside.length, "damaged file")}, whose days are fetched again as far as the period and the source have them. What was left is kept as ${setAside[0]}${setAside.length > 1 ? " and the like" : ""}.`,
    );
  }
  return { prints, altered };
}

/** The notes, less what a deleted or damaged file or a change of table or columns has made untrue. */
async function validNotes(job: TableJob): Promise<TableNotes & { prints: Prints }> {
  const { notes, table, files } = job;
  const names = table.spec.columns
    .filter((column) => !files.absent.includes(column))
    .map((column) => `${column.mapKey ?? column.name}${isLabel(column) ? "?" : ""}`);
  const shape = [table.spec.table, ...names].join(" ");
  const { prints, altered } = await checkFiles(job);
  const noted = Object.entries(notes?.marks ?? {});
  const isOutdated = (day: string): boolean =>
    notes?.shape !== shape || altered.has(files.pathOf(day as Day));
  const marks = noted
    .filter(([day]) => existsSync(files.pathOf(day as Day)))
    .map(([day, mark]) => [day, isOutdated(day) ? OUTDATED : mark]);
  const isTrue = notes?.shape === shape && marks.length === noted.length && altered.size === 0;
  return { ...(isTrue && notes), shape, marks: Object.fromEntries(marks), prints };
}

/** Only within the period: the days around it, which some tables add, were not asked for. */
const isForced = ({ force, period }: TableJob, day: Day): boolean => force && holds(period, day);

async function compare(
  job: TableJob,
  scans: Scans,
  notes: TableNotes,
  needed: DayRange,
): Promise<{ batches: Tally[][]; ingested: Day | undefined }> {
  const { corrected } = job.table.plan;
  // Where nothing says when rows arrived, any day may have been corrected.
  const settled = job.thorough || (corrected && !notes.ingested) ? undefined : notes.settled;
  const since = addDays(notes.ingested ?? FIRST_DAY, -1);
  const days = settled && corrected ? await scans.correctedDays(settled, since) : [];
  const batches: Tally[][] = [];
  let ingested: Day | undefined;
  for (const range of rangesToCompare(needed, settled, days)) {
    const found = await scans.tally(range);
    const present = new Set(found.tallies.map(({ day }) => day));
    const gone = (Object.keys(notes.marks) as Day[])
      .filter((day) => holds(range, day) && !present.has(day))
      .map((day) => ({ day, rows: 0, mark: "" }));
    const tallies = [...found.tallies, ...gone].sort((a, b) => byText(a.day, b.day));
    batches.push(
      ...batchesOf(tallies, ({ day, mark }) => isForced(job, day) || mark !== notes.marks[day], BATCH_ROWS),
    );
    ingested = found.ingested ? later(found.ingested, ingested ?? FIRST_DAY) : ingested;
  }
  return { batches, ingested };
}

async function fetchBatch(
  job: TableJob,
  scans: Scans,
  batch: readonly Tally[],
  show: (rows: number) => void,
): Promise<void> {
  const days = batch.filter(({ rows }) => rows > 0).map(({ day }) => day);
  async function* counted(): ReturnType<Scans["rows"]> {
    let rows = 0;
    show(rows);
    if (!days.length) return;
    for await (const chunk of scans.rows({ from: days.reduce(earlier), to: days.reduce(later) })) {
      yield chunk;
      rows += chunk.length;
      show(rows);
    }
  }
  // A stream that breaks cannot go on, so the batch starts over.
  const policy = {
    seconds: job.settings.databricks.retry_seconds,
    signal: job.signal,
    repeatable: true,
    mostTries: 3,
  };
  const counts = await withRetries(policy, () => job.files.receive(counted()));
  const short = batch.find(({ day, rows }) => (counts.get(day) ?? 0) < rows);
  if (!short) return;
  throw new OperationError(
    `${job.title} counted ${plural(short.rows, "row")} on ${short.day} but gave ${formatAmount(counts.get(short.day) ?? 0)}, so none were written. Pull again.`,
  );
}

function warnOfKept({ title, today, warn }: TableJob, kept: readonly Kept[]): void {
  const lacking = [...new Set(kept.flatMap((one) => one.lacking))];
  const days = kept
    .flatMap((one) => one.days)
    .filter((day) => lacking.length || day > addDays(today, -EXPIRY_DAYS));
  if (!days.length) return;
  const [from, to] = [days.reduce(earlier), days.reduce(later)];
  const empty = lacking.length ? ` They have no ${lacking.join(", ")}, which counts as empty.` : "";
  warn(
    `${title} has lost rows of ${plural(days.length, "day")}, so those pulled earlier are kept.${empty} ` +
      `If they were removed on purpose: chargeback pull --from ${from} --to ${to} --force`,
  );
}

export async function pullTable(job: TableJob): Promise<TableOutcome> {
  const { table, files, title, progress } = job;
  const scans = new Scans(table);
  const notes = await validNotes(job);
  // Saved first: once a deleted file is there again in part, its other days would pass for written.
  await job.save(notes);
  const needed = neededRange(table.plan, job.period);
  progress({ message: `Comparing ${title}` });
  const { batches, ingested } = await compare(job, scans, notes, needed);
  const rowsIn = (tallies: readonly Tally[]): number => tallies.reduce((sum, { rows }) => sum + rows, 0);
  const total = rowsIn(batches.flat());
  // Even where rows do not expire, a table that has lost them all is broken rather than edited.
  const lostAll = total === 0 && batches.flat().length === Object.keys(notes.marks).length;
  const isProtected = (day: Day): boolean => !isForced(job, day) && (table.plan.expires || lostAll);
  const kept: Kept[] = [];
  let done = 0;
  for (const batch of batches) {
    await fetchBatch(job, scans, batch, (rows) => {
      const message = `Pulling ${title}: ${formatAmount(done + rows)} of ${plural(total, "row")}`;
      progress({ message, done: Math.min(done + rows, total), total });
    });
    for (const [first, ...rest] of groupsOf(batch, ({ day }) => files.pathOf(day))) {
      const outcome = await files.replace([first.day, ...rest.map(({ day }) => day)], isProtected);
      kept.push(outcome);
      const path = files.pathOf(first.day);
      if (existsSync(path)) notes.prints[basename(path)] = await printOf(path);
      else delete notes.prints[basename(path)];
      for (const { day, mark } of [first, ...rest]) {
        if (mark || outcome.days.includes(day)) notes.marks[day] = mark;
        else delete notes.marks[day];
      }
      await job.save(notes);
    }
    done += rowsIn(batch);
  }
  warnOfKept(job, kept);
  if ((await files.markIfEmpty()) && table.spec.required)
    job.warn(
      `${title} has no rows from ${job.period.from} to ${job.period.to}. Check the period and the workspace.`,
    );

  const lastDay = (Object.keys(notes.marks) as Day[]).sort().at(-1);
  // Counted from the last day with rows, so that a source that stalls is waited for.
  const open = Math.max(job.settings.lookback_days, LEAST_OPEN_DAYS);
  const until = addDays(earlier(lastDay ?? FIRST_DAY, job.today), -open - 1);
  const sawAll = !notes.settled || (holds(needed, notes.settled.from) && holds(needed, notes.settled.to));
  await job.save({
    ...notes,
    settled: settle(notes.settled, needed, until),
    ingested: sawAll && ingested ? earlier(ingested, job.today) : notes.ingested,
  });
  return {
    days: batches.flat().length,
    rows: total,
    kept_days: kept.flatMap(({ days }) => days),
    last_day: lastDay ?? null,
  };
}
