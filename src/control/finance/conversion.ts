// Amounts in the reporting currency, beside the original ones.
import { InputError } from "../../base/errors.js";
import { UNASSIGNED } from "../../base/names/entity.js";
import { IDLE, UNATTRIBUTED } from "../../base/names/user-name.js";
import { join, numeric, raw, sql, sqlFile } from "../../base/sql/sql.js";
import type { Month } from "../../base/values/day.js";
import { formatAmount } from "../../base/values/format.js";
import { groupBy, groupsOf } from "../../base/values/grouping.js";
import { Money, sum } from "../../base/values/money.js";
import type { Engine } from "../../data/engines/engine.js";
import { multiplied } from "../../data/store/views/finance.js";
import type { Account, Branch } from "./accounts.js";
import type { Conversion } from "./books.js";
import type { StoredLine } from "./lines.js";
import { unitsIn } from "./parents.js";

const LARGEST_CONVERTED = "1e14";

type Owed = Pick<StoredLine, "amount" | "currency_code">;

/** Parts in one currency, and the cents that they must come to if that is settled already. */
interface Whole {
  readonly parts: readonly (readonly Owed[])[];
  readonly total?: string;
}

/** The converted cents of each part, in order. The amounts are sent along: the view is too deep to split on top of. */
async function split(
  engine: Engine,
  wholes: readonly Whole[],
  { currency, rate }: Conversion,
): Promise<string[]> {
  const parts = wholes
    .flatMap(({ parts, total }, whole) => parts.map((lines) => ({ lines, total, whole })))
    .map(({ lines, total, whole }, place) => {
      const cents = sum(lines.map(({ amount }) => amount))
        .times(100)
        .toFixed();
      const needsRate = raw(String(lines[0]?.currency_code !== currency));
      return sql`(${join([...[place, whole, cents].map(numeric), total ? numeric(total) : raw("NULL"), needsRate])})`;
    });
  const converted = multiplied({
    parts: sqlFile("control/finance/conversion_parts", { parts: join(parts), rate: numeric(rate ?? 1) }),
    ...{
      group: ["whole_number"],
      tieBreak: "place",
      cents: "cents",
      factor: "rate",
      total: "total",
      name: "converted",
    },
  });
  const rows = await engine.query<{ converted_part: string }>(
    sql`SELECT converted_part FROM (${converted}) AS split ORDER BY place`,
  );
  return rows.map((row) => row.converted_part);
}

/** The entity that a branch counts towards at each level from the top, down to its own at `depth`. */
function stepsOf({ parents, organizational_entity_value: own }: Branch, depth: number): string[] {
  const above = unitsIn(parents);
  const nobody = own === IDLE || own === UNATTRIBUTED ? own : UNASSIGNED;
  return [...Array.from({ length: depth }, (_, n) => above[n]?.[1] ?? nobody), own];
}

/** The order of the engines. */
const byBytes = (a: string, b: string): number => Buffer.compare(Buffer.from(a), Buffer.from(b));

/** The converted cents of each branch. The statement of a level above takes the same first steps, and so agrees. */
async function downTheTree(
  engine: Engine,
  branches: readonly Branch[],
  conversion: Conversion,
): Promise<Map<Branch, string>> {
  const depth = branches.reduce((most, { parents }) => Math.max(most, unitsIn(parents).length), 0);
  const steps = new Map(branches.map((branch) => [branch, stepsOf(branch, depth)]));
  let units = groupsOf(branches, (branch) => branch.currency_code ?? "");
  let totals: string[] = [];
  for (let level = 0; level <= depth; level++) {
    const wholes = units.map((own, n) => ({
      total: totals[n],
      parts: [...groupBy(own, (branch) => steps.get(branch)?.[level] ?? "")]
        .sort(([a], [b]) => byBytes(a, b))
        .map(([, part]) => part),
    }));
    totals = await split(engine, wholes, conversion);
    units = wholes.flatMap(({ parts }) => parts);
  }
  return new Map(units.map(([branch], n) => [branch, totals[n] ?? "0"]));
}

const fromCents = (cents: string | undefined): string => new Money(cents ?? 0).div(100).toFixed(2);

/** Converts the total of one entity name once, and splits it down the tree to the entities, and then among their lines. */
export async function convert(
  engine: Engine,
  month: Month,
  accounts: readonly Account[],
  conversion: Conversion,
): Promise<Account[]> {
  const lines = accounts.flatMap((account) => account.lines);
  refuseUnconvertible(month, conversion, lines);
  if (!lines.length) return [];
  const ofBranch = await downTheTree(
    engine,
    accounts.flatMap(({ branches }) => branches),
    conversion,
  );
  const wholes = accounts.map((account) => ({
    parts: account.lines.map((line) => [line]),
    total: sum(account.branches.map((branch) => ofBranch.get(branch) ?? null)).toFixed(),
  }));
  const cents = await split(engine, wholes, conversion);
  const ofLine = new Map(lines.map((line, n) => [line, cents[n]]));
  return accounts.map((account, n) => {
    // A unit that only changed its parents may be left with a cent of rounding, and no amount to split it by.
    if (account.lines.every(({ amount }) => amount === "0.00"))
      ofLine.set(account.lines[0], wholes[n]?.total);
    const converted = <Part>(parts: readonly Part[], all: ReadonlyMap<Part, string | undefined>): [Part] =>
      parts.map((part) => ({ ...part, reporting_amount: fromCents(all.get(part)) })) as [Part];
    return { branches: converted(account.branches, ofBranch), lines: converted(account.lines, ofLine) };
  });
}

export function refuseUnconvertible(
  month: Month,
  { currency, rate }: Conversion,
  lines: readonly Owed[],
): void {
  const others = [...new Set(lines.map((line) => line.currency_code))].filter((code) => code !== currency);
  const named = others.flatMap((code) => code ?? []).sort();
  if (named.length > 1) {
    throw new InputError(
      `${month} has cost in ${named.join(" and ")}, and one rate cannot convert both. Leave finance.currency out for this month.`,
    );
  }
  if (others.length && !rate) {
    throw new InputError(
      `finance.rates has no rate for ${month}. Add "${month}: RATE", the ${currency} for one ${named[0] ?? "unit of the bill's currency"}.`,
    );
  }
  const moved = sum(lines.map(({ amount }) => new Money(amount ?? 0).abs()));
  if (others.length && moved.times(rate ?? 1).gte(LARGEST_CONVERTED)) {
    throw new InputError(
      `finance.rates: at the rate of ${rate} for ${month}, its lines of ${formatAmount(moved.toFixed(2))} come to 100 trillion ${currency} or more, which cannot be split exactly. Check the rate, and the month's invoice and transfers.`,
    );
  }
}
