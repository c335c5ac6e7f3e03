import { InputError } from "../../../base/errors.js";
import { addMonths, type Month, monthOf, monthRange, parseMonth } from "../../../base/values/day.js";
import { type CommonOptions, type Session, withSession } from "../../../data/session.js";
import { labelsFor } from "../../../data/settings/rules.js";
import { bookOn, isSameBook, keptThrough } from "../../../data/store/matching/book.js";
import { type Facts, readFacts } from "../../../data/store/matching/facts.js";
import { Matcher, stageLines } from "../../../data/store/matching/match.js";
import { namesGiven } from "../../../data/store/matching/stale.js";
import { openStore } from "../../../data/store/open.js";
import { logged } from "../../../data/store/run-log.js";
import { applyPayers, refuseStrangers } from "./apply.js";
import { type Move, movesBetween, summedMoves, tryBook } from "./trial.js";

export interface RestateRulesOptions extends CommonOptions {
  /** The first closed month to restate, YYYY-MM. */
  readonly from: string;
  readonly dryRun?: boolean;
}

export interface RestateRulesResult {
  readonly dry_run: boolean;
  /** The closed months with cost that had other rules or another tree. */
  readonly months: readonly string[];
  /** The open month whose statement takes the adjustments. */
  readonly adjusted_month: string;
  /** Of usage. What is added to it follows. */
  readonly moves: readonly Move[];
}

async function preview(
  { engine, settings, progress }: Session,
  facts: Facts,
  months: readonly Month[],
): Promise<Move[]> {
  const today = new Matcher(engine, facts, { ...facts.shelf.current, rules: settings.rules });
  const moves: Move[] = [];
  for (const [done, month] of months.entries()) {
    progress({ message: `Comparing ${month}`, done, total: months.length });
    const range = monthRange(month);
    const kept = new Matcher(engine, facts, bookOn(facts.shelf, range.from));
    const names = [...new Set([kept, today].flatMap(({ book }) => namesGiven(book, facts)))];
    const trial = { lines: await stageLines(engine, facts, range), range, names };
    moves.push(
      ...movesBetween(
        [kept, await tryBook(engine, kept, trial)],
        [today, await tryBook(engine, today, trial)],
        names,
      ),
    );
  }
  return summedMoves(moves);
}

/** Applies today's rules and tree to closed months. Their statements stay, and the difference comes as adjustments. */
export function restateRules(options: RestateRulesOptions): Promise<RestateRulesResult> {
  return withSession(options, async (session) => {
    const { engine, settings, warn } = session;
    const [from, dry_run] = [parseMonth(options.from, "--from"), options.dryRun ?? false];
    await openStore(engine, "read");
    const facts = await readFacts(engine);
    const { current, lastClosed } = facts.shelf;
    if (!lastClosed || from > lastClosed)
      throw new InputError(
        `${from} is open, and open months follow today's rules with the next "chargeback run". ${lastClosed ? `The last closed month is ${lastClosed}.` : "No month is closed."}`,
      );
    refuseStrangers(session, settings.rules, current.tree);
    const today = { ...current, rules: settings.rules };
    const months = [...new Set(facts.days.map(({ day }) => monthOf(day)))]
      .sort()
      .filter(
        (month) =>
          from <= month &&
          month <= lastClosed &&
          !isSameBook(bookOn(facts.shelf, monthRange(month).from), today),
      );
    const keysOf = (month: Month): readonly string[] =>
      labelsFor(bookOn(facts.shelf, monthRange(month).from).rules).queryTags;
    const fresh = labelsFor(settings.rules).queryTags.filter((key) =>
      months.some((month) => !keysOf(month).includes(key)),
    );
    if (fresh.length)
      warn(
        `These months may lack the query tags ${fresh.map((key) => JSON.stringify(key)).join(", ")}. If so, what goes by them moves only once "chargeback run" has read their history again.`,
      );
    const moves = await preview(session, facts, months);
    if (!dry_run) {
      await engine.openStore("write");
      const restate = (): Promise<unknown> =>
        applyPayers(session, {
          restate: (shelf) => ({ ...shelf, kept: keptThrough(shelf.kept, addMonths(from, -1)) }),
        });
      await logged(engine, "rules restate", restate, () => `Applied today's rules and tree from ${from}`);
    }
    return { dry_run, months, adjusted_month: addMonths(lastClosed, 1), moves };
  });
}
