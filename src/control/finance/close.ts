import { InputError } from "../../base/errors.js";
import { identifier, join, literal, raw, type Sql, sql, sqlFile, table, value } from "../../base/sql/sql.js";
import { currentTime, type Month, parseMonth } from "../../base/values/day.js";
import { printable } from "../../base/values/format.js";
import { applyOwnRules } from "../../charge/payers/rules/apply.js";
import type { Engine } from "../../data/engines/engine.js";
import { type CommonOptions, type Session, withSession } from "../../data/session.js";
import { openStore } from "../../data/store/open.js";
import { logged } from "../../data/store/run-log.js";
import {
  CLOSED_STATEMENT_LINE,
  FIGURE,
  MONTH_CLOSE,
  STATEMENT_LINE,
} from "../../data/store/tables/finance.js";
import { type Forced, readBooks, warnOfUnpriced } from "./books.js";
import { refuseUnconvertible } from "./conversion.js";
import { actor } from "./entries.js";
import { readLines, type StatementTotal, type StoredLine, totalsOf } from "./lines.js";
import { warnOfMismatches } from "./mismatches.js";
import { clearToClose, type Review, review } from "./review.js";
import { treeOf } from "./standing.js";
import { readTerms, type Terms } from "./terms.js";

export interface CloseOptions extends CommonOptions {
  /** YYYY-MM. */
  readonly month: string;
  /** Closes in spite of a doubt, or a month that ends in quiet days. It needs `reason`. */
  readonly force?: boolean;
  /** Kept in month_close and in the run log. */
  readonly reason?: string;
}

export interface ReopenOptions extends Omit<CloseOptions, "force"> {
  readonly reason: string;
}

export interface CloseResult extends Review {
  readonly month: string;
  /** It was closed before, and nothing was changed. */
  readonly already_closed: boolean;
  /** What was frozen, for each currency. */
  readonly totals: readonly StatementTotal[];
  readonly forced: Forced | null;
}

export interface ReopenResult {
  readonly month: string;
  readonly reason: string;
  /** What had been frozen, for each currency. */
  readonly totals: readonly StatementTotal[];
}

/** Every entity name holds the whole month, so one of them is enough. */
const monthTotals = (lines: readonly StoredLine[]): StatementTotal[] =>
  totalsOf(lines.filter((line) => line.organizational_entity_name === lines[0]?.organizational_entity_name));

const inWords = (totals: readonly StatementTotal[]): string =>
  totals.map(({ amount, currency_code }) => `${amount} ${currency_code ?? ""}`.trim()).join(" and ") ||
  "nothing";

function forceReason({ force, reason }: CloseOptions): string | undefined {
  const text = reason?.trim() || undefined;
  if (force && !text)
    throw new InputError('A forced close is logged with its reason. Give one with --reason "TEXT".');
  if (text && !force)
    throw new InputError("--reason goes with --force or --reopen. Add one, or leave it out to close.");
  return text;
}

/** The lines count only once the close is recorded, so a stop between the two writes changes nothing. */
async function freeze(session: Session, month: Month, forced: Forced | null, terms: Terms): Promise<void> {
  const { engine } = session;
  const ofMonth = sql`month = ${literal(month)}`;
  const columns = join(CLOSED_STATEMENT_LINE.columns.map(({ name }) => identifier(name)));
  const figure = (text: string | null): Sql => sql`CAST(${value(text)} AS ${raw(FIGURE)})`;
  await engine.replace(
    CLOSED_STATEMENT_LINE.name,
    ofMonth,
    sql`SELECT ${columns} FROM (
      SELECT *, CASE WHEN component <> 'usage' THEN amount END AS added_amount FROM ${table(STATEMENT_LINE.name)}
    ) AS lines WHERE ${ofMonth}`,
  );
  await engine.replace(
    MONTH_CLOSE.name,
    sql`${ofMonth} AND reopened_at IS NULL`,
    sql`SELECT ${literal(month)} AS month, CAST(${value(currentTime())} AS TIMESTAMP) AS closed_at,
      CAST(NULL AS TIMESTAMP) AS reopened_at, ${value(null)} AS reopen_reason,
      ${value(forced?.reason ?? null)} AS force_reason, ${value(forced?.overridden.join("\n") || null)} AS overridden,
      ${actor(session)} AS closed_by, ${value(terms.spread)} AS spread, ${figure(terms.markup)} AS markup_percent,
      ${value(terms.conversion?.currency ?? null)} AS reporting_currency, ${figure(terms.conversion?.rate ?? null)} AS exchange_rate`,
  );
}

const discardLines = (engine: Engine, month: Month): Promise<void> =>
  engine.execute(sql`DELETE FROM ${table(CLOSED_STATEMENT_LINE.name)} WHERE month = ${literal(month)}`, {
    repeatable: true,
  });

/** The reason is stored by the same write that reopens. */
async function thaw(engine: Engine, month: Month, reason: string): Promise<void> {
  const ofMonth = sql`month = ${literal(month)}`;
  const bindings = { month: literal(month), now: value(currentTime()), reason: value(reason) };
  await engine.replace(MONTH_CLOSE.name, ofMonth, sqlFile("control/finance/reopen", bindings));
  await discardLines(engine, month);
}

/** Freezes a fully processed month's statements. What changes later goes on the next open month. */
export function closeMonth(options: CloseOptions): Promise<CloseResult> {
  return withSession(options, async (session) => {
    const { engine } = session;
    const month = parseMonth(options.month, "close");
    const reason = forceReason(options);
    await openStore(engine, "read");
    await engine.openStore("write");
    const books = await readBooks(engine, month);
    const terms = books.closedAt ? undefined : await readTerms(session, options, books);
    if (terms) await applyOwnRules(session);
    const lines = await readLines(engine, month);
    const reviewed = await review(engine, month, lines);
    if (!terms)
      return { month, already_closed: true, totals: monthTotals(lines), ...reviewed, forced: books.forced };
    const overridden = (await clearToClose(session, books, reviewed, reason !== undefined)).map(printable);
    if (terms.conversion) refuseUnconvertible(month, terms.conversion, lines);
    const forced = reason === undefined ? null : { reason, overridden };
    warnOfUnpriced(books, reviewed.doubts, session.warn);
    if (!(await treeOf(engine, books)).tree.levels.length) await warnOfMismatches(session, month, lines);
    const close = async (): Promise<StatementTotal[]> => {
      await engine.transaction(() => freeze(session, month, forced, terms));
      return monthTotals(await readLines(engine, month));
    };
    const how = forced ? `, by force: ${reason}. Overridden: ${overridden.join("; ") || "nothing"}` : "";
    const totals = await logged(
      engine,
      "close",
      close,
      (frozen) => `Closed ${month} at ${inWords(frozen)}${how}`,
    );
    return { month, already_closed: false, totals, ...reviewed, forced };
  });
}

/** Undoes the latest close, so that the month shows the live figures again. */
export function reopenMonth(options: ReopenOptions): Promise<ReopenResult> {
  return withSession(options, async (session) => {
    const { engine } = session;
    const month = parseMonth(options.month, "close");
    const reason = options.reason?.trim();
    if (!reason) throw new InputError('Reopening is logged with its reason. Give one with --reason "TEXT".');
    await openStore(engine, "read");
    await engine.openStore("write");
    const { closedAt, lastClosed, reopenings } = await readBooks(engine, month);
    // A reopening that was stopped between its two writes has left them.
    if (!closedAt && reopenings && !engine.atomic) await discardLines(engine, month);
    if (!closedAt) throw new InputError(`${month} has not been closed, so there is nothing to reopen.`);
    if (month !== lastClosed) {
      throw new InputError(
        `Reopen ${lastClosed} first: months are reopened from the latest, which may hold adjustments to ${month}.`,
      );
    }
    const totals = monthTotals(await readLines(engine, month));
    await logged(
      engine,
      "reopen",
      () => engine.transaction(() => thaw(engine, month, reason)),
      () => `Reopened ${month}, closed at ${inWords(totals)}: ${reason}`,
    );
    // The month no longer keeps its own rules and tree.
    await applyOwnRules(session);
    return { month, reason, totals };
  });
}
