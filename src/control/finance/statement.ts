import type { EntityChoice } from "../../base/names/entity-choice.js";
import { monthRange, parseMonth } from "../../base/values/day.js";
import { byText } from "../../base/values/grouping.js";
import { readDoubts } from "../../charge/doubts/doubt.js";
import { applyOwnRules } from "../../charge/payers/rules/apply.js";
import { type CommonOptions, type Session, withSession } from "../../data/session.js";
import type { Tree } from "../../data/store/matching/tree.js";
import { openStore } from "../../data/store/open.js";
import { type Account, accountsOf, isShown } from "./accounts.js";
import { type Books, isClosed, readBooks, unfinished, warnOfUnpriced } from "./books.js";
import { parseEntity, readChosen, refuseUnknown } from "./choice.js";
import { convert } from "./conversion.js";
import { COMPONENTS, type StatementLine, type StoredLine, totalsOf } from "./lines.js";
import { type OutputOptions, writerFor } from "./output.js";
import { standingOf, treeOf } from "./standing.js";
import type { EntityStatement, StatementResult } from "./statement-result.js";
import { statementSheets } from "./statement-sheets.js";
import { readTerms } from "./terms.js";

export interface StatementOptions extends CommonOptions, OutputOptions {
  /** YYYY-MM. */
  readonly month: string;
  /** NAME for all its entities, or NAME=VALUE for one. Default: department, else the first name. */
  readonly entity?: string;
}

export type { StatementResult };

function publicLine(line: StoredLine, detailed: boolean): StatementLine {
  const { line_type, usage_month, user_name, display_name, dbu, dbu_cost, cloud_cost, amount } = line;
  const { product, component, note, reporting_amount } = line;
  return {
    ...{ line_type, usage_month, user_name, display_name, dbu, dbu_cost, cloud_cost, amount },
    ...(detailed && { product, component, note }),
    ...(reporting_amount && { reporting_amount }),
  };
}

/** The month's own lines come before adjustments, and usage before what is added to it. */
function inReadingOrder(a: StoredLine, b: StoredLine): number {
  const step = ({ component }: StoredLine): number => COMPONENTS.indexOf(component ?? "usage");
  const later = Number(a.line_type === "adjustment") - Number(b.line_type === "adjustment");
  return later || byText(a.usage_month, b.usage_month) || step(a) - step(b);
}

interface Stated {
  readonly result: StatementResult;
  readonly books: Books;
  /** Those of the result's entity name, whichever was asked for. */
  readonly allEntities: readonly EntityStatement[];
  /** Whether lines say their product, component and note. */
  readonly detailed: boolean;
  /** The month's tree, which may have no levels. */
  readonly tree: Tree;
  /** All lines of the result's entity name, as they are stored. */
  readonly stored: readonly StoredLine[];
}

/** What statements, journals and invoices are all made of. */
export async function readStatement(
  session: Session,
  options: CommonOptions & { readonly month: string },
  asked: EntityChoice | undefined,
): Promise<Stated> {
  const { engine, settings, today, warn } = session;
  const month = parseMonth(options.month, "--month");
  await openStore(engine, "read");
  await applyOwnRules(session);
  const books = await readBooks(engine, month);
  const { conversion, inUse } = await readTerms(session, options, books);
  const { name, lines: stored } = await readChosen(engine, books, asked?.name);
  const billed = accountsOf(stored);
  const accounts = conversion ? await convert(engine, month, billed, conversion) : billed;
  const isAsked = (entity: string): boolean => entity === (asked?.value ?? entity);
  const lines = accounts
    .flatMap((account) => account.lines)
    .filter((line) => isAsked(line.organizational_entity_value) && isShown(line));
  if (asked && !lines.length && books.firstDay) await refuseUnknown(engine, asked);

  const closed = isClosed(books);
  const reason = closed ? undefined : unfinished(books, today)?.reason;
  const doubts = await readDoubts(engine, monthRange(month));
  if (reason) warn(`${month} is not fully processed: ${reason}`);
  if (!closed) warnOfUnpriced(books, doubts, warn);
  if (closed && !books.closedAt)
    warn(`${month} is before the first closed month. Any cost in it is an adjustment on a later statement.`);
  const detailed = inUse || settings.scope === "account" || stored.some(({ product }) => product !== "SQL");
  const units = await treeOf(engine, books);
  const isLevel = units.tree.levels.includes(name) || stored.some(({ parents }) => parents);
  const statementOf = (account: Account): EntityStatement[] => {
    const shown = account.lines.filter(isShown).sort(inReadingOrder);
    return totalsOf(shown).map((total) => ({
      entity_value: account.lines[0].organizational_entity_value,
      ...(isLevel && standingOf(account, name, month, units)),
      ...total,
      lines: shown.map((line) => publicLine(line, detailed)),
    }));
  };
  const allEntities = accounts.flatMap(statementOf);
  const result: StatementResult = {
    month,
    status: closed ? "closed" : reason ? "incomplete" : "open",
    closed_at: books.closedAt,
    entity_name: name,
    ...(conversion && { reporting: conversion }),
    entities: allEntities.filter(({ entity_value }) => isAsked(entity_value)),
    totals: totalsOf(lines),
    doubts,
    forced: books.forced,
  };
  return { result, books, allEntities, detailed, tree: units.tree, stored };
}

/** What to charge each entity for a month, with its users. */
export function statement(options: StatementOptions): Promise<StatementResult> {
  return withSession(options, async (session) => {
    const write = writerFor(session, options);
    const { result, detailed } = await readStatement(session, options, parseEntity(options.entity));
    await write?.(result, statementSheets(result, detailed));
    return result;
  });
}
