// Answers "how much?" from the store.
import { InputError } from "../../base/errors.js";
import { entityName } from "../../base/names/entity.js";
import { type DayRange, joinRanges } from "../../base/values/day.js";
import { daysInWords } from "../../base/values/format.js";
import { byText, groupBy } from "../../base/values/grouping.js";
import { periodBefore } from "../../base/values/ranges.js";
import { Catalogue, tagNamed } from "../../charge/breakdown/catalogue.js";
import { type Dimension, type Filter, NONE } from "../../charge/breakdown/dimension.js";
import {
  type CostRow,
  type CostTotal,
  fieldsOf,
  type Line,
  linesOf,
  rowOf,
  splitAt,
  totalsOf,
} from "../../charge/breakdown/lines.js";
import { lookUp, refuseUnknownTag } from "../../charge/breakdown/lookup.js";
import { readSums } from "../../charge/breakdown/sums.js";
import { SPANS } from "../../charge/breakdown/time.js";
import { type Doubt, readDoubts } from "../../charge/doubts/doubt.js";
import { notComputed } from "../../charge/explain/coverage.js";
import { type CommonOptions, type Session, withSession } from "../../data/session.js";
import { tagKey } from "../../data/settings/directory.js";
import { openStore } from "../../data/store/open.js";
import { type OutputOptions, writerFor } from "../finance/output.js";
import { moneyColumn, textColumn } from "../finance/statement-sheets.js";
import { daysAsked, type PeriodOptions } from "./period.js";

export interface CostsOptions extends CommonOptions, PeriodOptions, OutputOptions {
  /** Dimensions, such as "department" or "tag:team". A text may hold several, with commas between. */
  readonly by?: string | readonly string[];
  /** DIMENSION=VALUE. Of those for one dimension any may hold; those for different ones must all hold. */
  readonly where?: string | readonly string[];
  /** How many rows to give in each currency. The rest is one more. */
  readonly top?: number;
  /** Adds the period before, and the change. */
  readonly compare?: boolean;
}

type Compared = { readonly previous_cost?: string; readonly change?: string };

export interface CostsResult {
  readonly from: string;
  readonly to: string;
  /** Under `compare`. */
  readonly previous?: { readonly from: string; readonly to: string };
  readonly by: readonly string[];
  /** What each dimension of `where` was found to mean. */
  readonly where: readonly { readonly dimension: string; readonly values: readonly string[] }[];
  /** The entity name whose rules `rule` stands for, where it is asked for. */
  readonly rules_of?: string;
  /** Null where there are several currencies. */
  readonly total: string | null;
  readonly totals: readonly (CostTotal & Compared)[];
  readonly rows: readonly (CostRow & Compared)[];
  /** How many rows `top` has put together as (other). */
  readonly other_rows: number;
  /** The days that no run has finished. */
  readonly not_computed: readonly DayRange[];
  readonly doubts: readonly Doubt[];
}

/** The same for all spellings of one dimension. */
function spelt(name: string): string {
  const tag = tagNamed(name);
  return tag ? `${tag.kind}:${tagKey(tag.key)}` : entityName(name);
}

/** The values asked of each dimension. */
function conditionsOf(where: readonly string[]): Map<string, string[]> {
  const pairs = where.map((text) => {
    const [, name, wanted] = /^\s*([^=]*[^=\s])\s*=\s*(.*\S)/s.exec(text) ?? [];
    if (!name || !wanted)
      throw new InputError(`--where: "${text}" is not DIMENSION=VALUE, such as department=Sales.`);
    return { name: tagNamed(name) ? name : spelt(name), wanted };
  });
  const groups = groupBy(pairs, ({ name }) => spelt(name));
  return new Map([...groups.values()].map((own) => [own[0].name, own.map(({ wanted }) => wanted)]));
}

function previousOf(days: readonly [DayRange, ...DayRange[]], by: readonly string[]): DayRange {
  const span = by.find((name) => SPANS.has(spelt(name)));
  if (span)
    throw new InputError(
      `--compare cannot go with --by ${span}, since no ${span} is in both periods. Leave out one of them.`,
    );
  if (days.length > 1)
    throw new InputError("--compare needs days in a row, but those of --where have a gap.");
  return periodBefore(days[0]);
}

/** By time where that is a dimension, and else as they are. */
function inOrder(by: readonly Dimension[], lines: readonly Line[]): Line[] {
  const when = ({ currency_code, values }: Line): string =>
    [currency_code, ...by.flatMap(({ name }, n) => (SPANS.has(name) ? values[n]?.key : []))].join();
  return [...groupBy(lines, when)].sort(([a], [b]) => byText(a, b)).flatMap(([, own]) => own);
}

async function readCosts(
  session: Session,
  options: CostsOptions,
): Promise<{ result: CostsResult; fields: string[] }> {
  const { engine, settings, today } = session;
  const { top = Number.POSITIVE_INFINITY, compare } = options;
  if (!(top >= 1) || Math.floor(top) !== top)
    throw new InputError("--top must be a whole number from 1, or all.");
  const names = [options.by ?? []].flat().flatMap((text) => text.split(",").map((name) => name.trim()));
  const conditions = conditionsOf([options.where ?? []].flat());
  const days = daysAsked(options, conditions, today);
  const period = { from: days[0].from, to: (days.at(-1) as DayRange).to };
  const previous = compare ? previousOf(days, names) : undefined;
  const whole = { from: (previous ?? period).from, to: period.to };

  await openStore(engine, "read");
  const catalogue = await Catalogue.open(session, whole);
  const beside = [...names, ...conditions.keys()];
  const by: Dimension[] = [];
  for (const [name] of groupBy(names, spelt).values())
    by.push(await catalogue.dimension(name, "--by", beside));
  const filters: Filter[] = [];
  const where: CostsResult["where"][number][] = [];
  for (const [name, texts] of conditions) {
    const dimension = await catalogue.dimension(name, "--where", beside);
    const found = SPANS.has(name)
      ? undefined
      : await lookUp(catalogue, settings, dimension, texts, "--where");
    if (found) filters.push({ dimension, rows: found.flatMap(({ rows }) => rows) });
    where.push({
      dimension: dimension.name,
      values: [...new Set(found?.map(({ value }) => value.text) ?? texts)],
    });
  }

  const sums = await readSums(catalogue, { by, where: filters, days });
  const before = previous ? await readSums(catalogue, { by, where: filters, days: [previous] }) : [];
  for (const [n, dimension] of by.entries()) {
    if (sums.every(({ values }) => values[n]?.key === NONE))
      await refuseUnknownTag(catalogue, settings, dimension, "--by");
  }

  const lines = linesOf(sums, before);
  const { kept, others } = splitAt(top, lines);
  const shown = (dimensions: readonly Dimension[], line: Line): CostRow & Compared => ({
    ...rowOf(dimensions, line),
    ...(previous && {
      previous_cost: line.previous.toFixed(2),
      change: line.cost.minus(line.previous).toFixed(2),
    }),
  });
  const totals = totalsOf(lines).map((line) => shown([], line));
  const rules_of = [...by, ...filters.map(({ dimension }) => dimension)].find(
    ({ name }) => name === "rule",
  )?.entity;
  const pending: DayRange[] = [];
  for (const range of previous ? [whole] : days) pending.push(...(await notComputed(engine, null, range)));
  const result: CostsResult = {
    ...period,
    ...(previous && { previous }),
    by: by.map(({ name }) => name),
    where,
    ...(rules_of && { rules_of }),
    total: totals.length > 1 ? null : (totals[0]?.cost ?? "0.00"),
    totals,
    rows: [...inOrder(by, kept), ...totalsOf(others)].map((line) => shown(by, line)),
    other_rows: others.length,
    not_computed: joinRanges(pending),
    doubts: await readDoubts(engine, whole),
  };
  return { result, fields: fieldsOf(by) };
}

/** The cost of some days, by any dimensions. However it is grouped, the rows add up to the same total. */
export function costs(options: CostsOptions = {}): Promise<CostsResult> {
  return withSession(options, async (session) => {
    const write = writerFor(session, options);
    const { result, fields } = await readCosts(session, options);
    const amounts = ["cost", ...(result.previous ? ["previous_cost", "change"] : [])];
    const columns = [...fields.map(textColumn), ...amounts.map(moneyColumn), textColumn("currency_code")];
    if (write && result.not_computed.length)
      session.warn(`Not computed: ${result.not_computed.map(daysInWords).join(", ")}.`);
    await write?.(result, [{ name: "Costs", columns, rows: result.rows }]);
    return result;
  });
}
