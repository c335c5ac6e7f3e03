// Where the books stand: which months are closed, and how far the runs have come.

import { dayBounds } from "../../base/sql/bounds.js";
import { literal, sqlFile } from "../../base/sql/sql.js";
import { addDays, addMonths, type Day, daysOf, type Month, monthRange } from "../../base/values/day.js";
import { formatAmount } from "../../base/values/format.js";
import { Money } from "../../base/values/money.js";
import type { Doubt } from "../../charge/doubts/doubt.js";
import { type ProgressSoFar, wasComputed } from "../../charge/run/calendar.js";
import { readProgress } from "../../charge/run/checkpoint.js";
import type { Engine } from "../../data/engines/engine.js";

/** A close that was made with `force`. */
export interface Forced {
  readonly reason: string;
  /** Each doubt, or run of quiet days, that would have stopped it. */
  readonly overridden: readonly string[];
}

export interface Conversion {
  readonly currency: string;
  /** Null where the month has none, as one that is billed in that currency needs none. */
  readonly rate: string | null;
}

/** As seen from one month. */
export interface Books {
  readonly month: Month;
  readonly closedAt: string | null;
  readonly forced: Forced | null;
  /** How often the month was reopened. */
  readonly reopenings: number;
  /** What the month was closed with. */
  readonly conversion: Conversion | undefined;
  /** Whether finance_entry has a row, of any month. */
  readonly hasEntries: boolean;
  readonly lastClosed: Month | undefined;
  /** The entity names under which the month was frozen. */
  readonly frozenNames: readonly string[];
  /** Whether any of the frozen lines lies under a unit of a tree. */
  readonly frozeParents: boolean;
  readonly firstDay: Day | undefined;
  readonly lastDay: Day | undefined;
  readonly lastAdoptedDay: Day | undefined;
  /** The first day of a range that touches the month and was reset, until a run has redone it. */
  readonly resetFrom: Day | undefined;
  readonly unpricedDbu: string | undefined;
  readonly progress: ProgressSoFar;
}

type Fact = { fact: string; subject: string | null; detail: string | null };

export async function readBooks(engine: Engine, month: Month): Promise<Books> {
  const facts = await engine.query<Fact>(
    sqlFile("control/finance/books", { month: literal(month), ...dayBounds(monthRange(month)) }),
  );
  const all = (kind: string, part: "subject" | "detail" = "subject"): string[] =>
    facts.flatMap((one) => (one.fact === kind ? (one[part] ?? []) : [])).sort();
  const close = facts.find(({ fact, subject }) => fact === "closed" && subject === month);
  const forced = facts.find(({ fact }) => fact === "forced");
  const { subject: currency, detail: rate } = facts.find(({ fact }) => fact === "conversion") ?? {};
  return {
    month,
    closedAt: close?.detail ?? null,
    forced: forced ? { reason: forced.subject ?? "", overridden: forced.detail?.split("\n") ?? [] } : null,
    reopenings: all("reopened").length,
    conversion: currency ? { currency, rate: rate ? new Money(rate).toFixed() : null } : undefined,
    hasEntries: all("entry_kind").length > 0,
    lastClosed: all("closed").at(-1) as Month | undefined,
    frozenNames: close ? all("frozen_name") : [],
    frozeParents: close !== undefined && all("frozen_name", "detail").length > 0,
    firstDay: all("cost_days")[0] as Day | undefined,
    lastDay: all("cost_days", "detail").at(-1) as Day | undefined,
    lastAdoptedDay: all("last_adopted_day")[0] as Day | undefined,
    resetFrom: all("reset_from")[0] as Day | undefined,
    unpricedDbu: all("unpriced_dbu")[0],
    progress: await readProgress(engine),
  };
}

/** Months before the first close count too: cost that is backfilled into them becomes an adjustment. */
export const isClosed = ({ month, lastClosed }: Books): boolean => month <= (lastClosed ?? "");

/** Whether the statement that took an invoice or a transfer is closed. */
export const isFrozen = ({ posted_month }: { posted_month: string | null }, { lastClosed }: Books): boolean =>
  (posted_month ?? "") <= (lastClosed ?? "");

export const forceCommand = (month: Month): string => `chargeback close ${month} --force --reason "TEXT"`;

interface Unfinished {
  /** Why, and what to do about it. */
  readonly reason: string;
  /** Set where the month may only have ended in quiet days, which the store cannot tell from missing ones. */
  readonly quietEnd?: string;
}

/** Nothing if the month is fully processed. */
export function unfinished(books: Books, today: Day): Unfinished | undefined {
  const { month, progress, firstDay, lastDay, lastAdoptedDay } = books;
  const { checkpoint } = progress;
  const range = monthRange(month);
  if (range.to >= today) return { reason: `it ends on ${range.to}, and today is ${today}.` };
  if (books.resetFrom)
    return { reason: `days from ${books.resetFrom} were reset. Redo them with "chargeback run".` };
  // Days before the store's own history begins were left out on purpose.
  const begun = lastAdoptedDay ?? firstDay ?? range.to;
  const skipped = daysOf(range).find(
    (day) => day > begun && day <= (checkpoint ?? "") && !wasComputed(progress, day),
  );
  if (!skipped && checkpoint && checkpoint >= range.to) return undefined;
  const cause = skipped
    ? `the checkpoint was set past ${skipped}, which no run has covered.`
    : `the checkpoint ${checkpoint ? `is at ${checkpoint}` : "is not set"}, and must reach ${range.to}.`;
  const step = `${skipped ? `"chargeback reset --to ${addDays(skipped, -1)}", then ` : ""}"chargeback run"`;
  if (!lastDay || lastDay > range.to || (skipped && skipped <= lastDay))
    return { reason: `${cause} Use ${step}${skipped ? "" : " once the sources hold that day"}.` };
  return {
    reason:
      `${cause} The stored cost ends on ${lastDay}, and only a later day can show that nothing is missing. ` +
      `Add the export for ${addMonths(month, 1)}, or wait for its first usage, and use ${step}. ` +
      `If the month did end quietly: ${forceCommand(month)}`,
    quietEnd: `quiet end: no cost is stored after ${lastDay}`,
  };
}

/** For a store whose doubts do not say so, as none does before its first run at this schema. */
export function warnOfUnpriced(
  { month, unpricedDbu }: Books,
  doubts: readonly Doubt[],
  warn: (message: string) => void,
): void {
  if (!unpricedDbu || doubts.some(({ kind }) => kind === "unpriced")) return;
  warn(
    `${formatAmount(unpricedDbu)} DBUs of ${month} have no price, so nothing is charged for them. ` +
      "Their cost follows when the price arrives, as an adjustment if the month is closed by then.",
  );
}
