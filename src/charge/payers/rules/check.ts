import { InputError } from "../../../base/errors.js";
import { DEFAULT_ENTITY_NAME } from "../../../base/names/entity.js";
import { sql, table } from "../../../base/sql/sql.js";
import {
  addDays,
  type DayRange,
  holds,
  monthOf,
  monthRange,
  overlap,
  parseMonth,
} from "../../../base/values/day.js";
import { sum } from "../../../base/values/money.js";
import { type CommonOptions, type Session, withSession } from "../../../data/session.js";
import { labelNames, labelsFor } from "../../../data/settings/rules.js";
import { periodsOf } from "../../../data/store/matching/book.js";
import { builtIn, type Facts, readFacts } from "../../../data/store/matching/facts.js";
import { Matcher, type StagedLine, stageLines } from "../../../data/store/matching/match.js";
import { dimensionOf, namesGiven } from "../../../data/store/matching/stale.js";
import { openStore } from "../../../data/store/open.js";
import { type Doubt, readDoubts } from "../../doubts/doubt.js";
import { refuseStrangers } from "./apply.js";
import { ownerRows, tagRows } from "./built-in.js";
import { type Outsider, outsiders, type RuleUse, type Unruled, unruled, usesOf } from "./findings.js";
import { idleOwnerWarnings } from "./idle-owners.js";
import { type Charged, type Move, movesBetween, summedMoves, tryBook } from "./trial.js";

export interface CheckRulesOptions extends CommonOptions {
  /** YYYY-MM. Default: the last 30 days with cost. */
  readonly month?: string;
}

export interface CheckRulesResult {
  readonly first_day: string;
  readonly last_day: string;
  readonly currency_code: string | null;
  readonly total: string;
  /** Those of the settings in their order, then the built-in ones. */
  readonly rules: readonly RuleUse[];
  /** Against the rules, owners and tags that these days are stored with. */
  readonly moves: readonly Move[];
  /** Whether some of the days are closed, and so move only with `rules restate`. */
  readonly has_closed_days: boolean;
  readonly outsiders: readonly Outsider[];
  readonly unruled: readonly Unruled[];
  readonly doubts: readonly Doubt[];
}

const DEFAULT_DAYS = 30;

function rangeOf({ days }: Facts, month: string | undefined): DayRange {
  const stored = days.map(({ day }) => day).sort();
  const [first, last] = [stored[0], stored.at(-1)];
  if (!first || !last)
    throw new InputError('The store holds no cost to try the rules on. Start with "chargeback run".');
  const asked = month
    ? monthRange(parseMonth(month, "--month"))
    : { from: addDays(last, 1 - DEFAULT_DAYS), to: last };
  const [range] = stored.some((day) => holds(asked, day)) ? overlap(asked, { from: first, to: last }) : [];
  if (!range)
    throw new InputError(
      `--month: ${month} has no cost. The store has ${monthOf(first)} to ${monthOf(last)}.`,
    );
  return range;
}

/** The stored rows, or where a rule needs a label that they were made without, those that the sources give. */
async function tablesFor(session: Session, range: DayRange): Promise<Facts["tables"]> {
  const notes = await session.engine.query<Record<"first_day" | "last_day" | "detail", string>>(sql`
    SELECT CAST(first_day AS STRING) AS first_day, CAST(last_day AS STRING) AS last_day, detail
    FROM ${table("run_note")} WHERE kind = 'labels'`);
  const wanted = labelsFor(session.settings.rules);
  const own = notes.filter((note) => note.first_day <= range.to && range.from <= note.last_day);
  const hasAll = (detail: string): boolean =>
    labelNames(wanted).every((name) => (JSON.parse(detail) as string[]).includes(name));
  if (own.length ? own.every(({ detail }) => hasAll(detail)) : hasAll("[]")) return {};
  return (await import("./fresh-labels.js")).withFreshLabels(session, range);
}

/** Tries the settings' rules on stored days, and writes nothing. */
export function checkRules(options: CheckRulesOptions = {}): Promise<CheckRulesResult> {
  return withSession(options, async (session) => {
    const { engine, settings, warn } = session;
    await openStore(engine, "read");
    const stored = await readFacts(engine);
    const { current, lastClosed } = stored.shelf;
    refuseStrangers(session, settings.rules, current.tree);
    const range = rangeOf(stored, options.month);
    const tables = await tablesFor(session, range);
    const facts = {
      ...stored,
      directory: { ...stored.directory, ...builtIn(ownerRows(settings), tagRows(settings)) },
    };
    const today = new Matcher(engine, facts, { ...current, rules: settings.rules });

    const given = [...namesGiven(today.book, facts), ...new Set(facts.members.map(({ level }) => level))];
    const main =
      current.tree.levels.at(-1) ??
      given.find((name) => name === DEFAULT_ENTITY_NAME) ??
      given[0] ??
      DEFAULT_ENTITY_NAME;
    const [rows, moves, seen]: [Charged[][], Move[][], StagedLine[][]] = [[], [], []];
    for (const { book, ...period } of periodsOf(stored.shelf)) {
      for (const part of overlap(range, period)) {
        const before = new Matcher(engine, stored, book);
        const names = [...new Set([main, ...namesGiven(today.book, facts), ...namesGiven(book, stored)])];
        const trial = { lines: await stageLines(engine, { tables }, part), range: part, names };
        const after = await tryBook(engine, today, trial);
        moves.push(movesBetween([before, await tryBook(engine, before, trial)], [today, after], names));
        rows.push(after);
        seen.push(trial.lines);
      }
    }
    for (const warning of idleOwnerWarnings(settings.directory.owners, seen.flat())) warn(warning);
    const currencies = [...new Set(rows.flat().map(({ currency_code }) => currency_code))];
    if (currencies.length > 1)
      throw new InputError(
        `These days have cost in ${currencies.join(" and ")}, which cannot be added. Choose a month with one, by --month.`,
      );
    const all = rows.flat();
    return {
      first_day: range.from,
      last_day: range.to,
      currency_code: currencies[0] ?? null,
      total: sum(
        all.flatMap(({ dimension, amount }) => (dimension === dimensionOf(today.book, main) ? amount : [])),
      ).toFixed(2),
      rules: usesOf(today, all, range),
      moves: summedMoves(moves.flat()),
      has_closed_days: monthOf(range.from) <= (lastClosed ?? ""),
      outsiders: outsiders(all, facts, range),
      unruled: unruled(today, all, facts, main),
      doubts: await readDoubts(engine, range),
    };
  });
}
