// Amounts in the reporting currency, beside the original ones.
import { InputError } from "../../base/errors.js";
import { join, numeric, raw, sql, sqlFile } from "../../base/sql/sql.js";
import type { Month } from "../../base/values/day.js";
import { formatAmount } from "../../base/values/format.js";
import { groupsOf } from "../../base/values/grouping.js";
import { Money, sum } from "../../base/values/money.js";
import type { Engine } from "../../data/engines/engine.js";
import { multiplied } from "../../data/store/views/finance.js";
import type { Conversion } from "./books.js";
import type { StoredLine } from "./lines.js";

const LARGEST_CONVERTED = "1e14";

/** Parts in one currency, and the cents that they must come to if that is settled already. */
interface Whole {
  readonly parts: readonly (readonly StoredLine[])[];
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

/** Converts the total of one entity name once, and splits it among the entities and then among their lines. */
export async function convert(
  engine: Engine,
  month: Month,
  lines: readonly StoredLine[],
  conversion: Conversion,
): Promise<StoredLine[]> {
  refuseUnconvertible(month, conversion, lines);
  if (!lines.length) return [];
  const bills = groupsOf(lines, (line) => line.currency_code ?? "").map((own) => ({
    parts: groupsOf(own, (line) => line.organizational_entity_value),
  }));
  const totals = await split(engine, bills, conversion);
  const entities = bills.flatMap(({ parts }) => parts);
  const wholes = entities.map((own, n) => ({ parts: own.map((line) => [line]), total: totals[n] }));
  const cents = await split(engine, wholes, conversion);
  const converted = new Map(entities.flat().map((line, n) => [line, cents[n] ?? 0]));
  return lines.map((line) => ({
    ...line,
    reporting_amount: new Money(converted.get(line) ?? 0).div(100).toFixed(2),
  }));
}

export function refuseUnconvertible(
  month: Month,
  { currency, rate }: Conversion,
  lines: readonly StoredLine[],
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
