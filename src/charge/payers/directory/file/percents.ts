import { InputError } from "../../../../base/errors.js";
import { readAmounts } from "../../../../base/files/amounts.js";
import { quoted } from "../../../../base/files/grid.js";
import { cellError, type Sheet } from "../../../../base/files/sheet.js";
import { Money, sum } from "../../../../base/values/money.js";
import { headerOf } from "../columns.js";
import type { Share } from "../periods.js";

/** The smallest share that is stored. */
const STEP = "0.0001";

export function readPercents(sheet: Sheet, column: string): (string | null)[] {
  if (!column) return [];
  const amounts = readAmounts(sheet, [column]);
  return sheet.rows.map((row, n) => {
    const amount = amounts[n]?.[column];
    if (!amount) return null;
    const percent = new Money(amount.value);
    if (amount.currency || percent.lt(STEP) || percent.gt(100))
      throw cellError(sheet, row, column, `is not a percentage from ${STEP} to 100`);
    return amount.value;
  });
}

/** Whether percents make 100, or miss it only by their rounding, as three times 33.33 does. */
export function makeWhole(percents: readonly string[]): boolean {
  const [first = "0"] = percents;
  const places = new Money(first).decimalPlaces();
  const equalPart = new Money(100).div(percents.length).toDecimalPlaces(Math.max(places, 2));
  return sum(percents).minus(100).abs().lt(STEP) || percents.every((percent) => equalPart.eq(percent));
}

/** With four decimals and a sum of exactly 100: what is left goes to the largest remainders, ties to the first. */
export function asStored(shares: readonly Share[]): Share[] {
  const total = sum(shares.map(({ percent }) => percent));
  const parts = shares.map(({ value, percent }) => {
    const exact = new Money(percent).times(100).div(total);
    const floor = exact.div(STEP).floor().times(STEP);
    return { value, floor, rest: exact.minus(floor) };
  });
  const left = new Money(100).minus(sum(parts.map(({ floor }) => floor.toFixed()))).div(STEP);
  return parts
    .sort((a, b) => b.rest.cmp(a.rest))
    .map(({ value, floor }, n) => ({ value, percent: floor.plus(left.gt(n) ? STEP : 0).toFixed(4) }));
}

const NUMBER = /^\d{1,3}([.,]\d+)?$/;

/** A column for each department would give the entity name "sales" the value "60%". */
export function refuseSharesAcross(sheet: Sheet, columns: readonly string[]): void {
  const holding = (test: (text: string) => boolean): string[] =>
    columns.filter((name) => sheet.rows.every(({ cells }) => !cells[name] || test(cells[name])));
  const signed = holding((text) => text.endsWith("%") && NUMBER.test(text.slice(0, -1).trim()));
  const bare = holding((text) => NUMBER.test(text));
  const addUp = sheet.rows.every(({ cells }) => {
    const total = bare.length > 1 && sum(bare.map((name) => cells[name]?.replace(",", ".") ?? null));
    return total && (total.eq(100) || total.eq(1));
  });
  const headers = (signed.length || !addUp ? signed : bare).map((name) => quoted(headerOf(sheet, name)));
  if (!headers.length) return;
  throw new InputError(
    `${sheet.path} has percentages under ${headers.join(", ")}, where entities are expected. For a split, give ` +
      "each user a row for each department, with the columns Email, Department and Percent. Otherwise leave them out with --ignore.",
  );
}
