// What a cell holds, as text.
import { Money } from "../../values/money.js";

const DAY_MS = 86_400_000;
/** Excel's numbers for 1970-01-01, in its two systems. */
export const EPOCH_DAY = { 1900: 25_569, 1904: 24_107 } as const;
/** Within what Excel itself can hold. Any other text stays as it is written, and is refused where it is used. */
const NUMBER = /^[-+]?(\d{1,309}(\.\d{0,340})?|\.\d{1,340})([eE][-+]?0?[0-3]?\d?\d)?$/;
const PLAIN_NUMBER = /^(0|-?[1-9]\d{0,14}|-?(?=.{3,16}$)(0|[1-9]\d*)\.\d*[1-9])$/;

export const isNumber = (held: string): boolean => NUMBER.test(held);

/** Excel keeps 15 digits. More are binary noise in a fraction, and may be zeros put into a long id. */
export function numberText(held: string): string {
  if (PLAIN_NUMBER.test(held)) return held;
  const number = new Money(held);
  if (!number.isInteger()) return number.toSignificantDigits(15).toFixed();
  const rounded =
    number.abs().gte("1e15") && (number.precision() <= 15 || number.gt(Number.MAX_SAFE_INTEGER));
  return rounded ? number.toExponential().toUpperCase() : number.toFixed();
}

function timeText(ms: number): string | undefined {
  const written = new Date(ms).toJSON();
  return /^\d{4}-/.test(written)
    ? written.replace(/(T00:00:00)?\.000Z$|Z$/, "").replace("T", " ")
    : undefined;
}

/** From a count of days. Nothing where it is beyond the calendar. */
export const serialText = (held: string, epochDay: number): string | undefined =>
  timeText(Math.round((Number(held) - epochDay) * DAY_MS));

/** Strict workbooks spell their dates out, mostly without a zone. */
export const isoText = (held: string): string =>
  timeText(Date.parse(/T[\d:.]+$/.test(held.slice(0, 40)) ? `${held}Z` : held)) ?? held;

/** XML cannot hold control characters, so Excel spells them _x000D_. */
export const unescaped = (text: string): string =>
  text.replace(/_x([\da-fA-F]{4})_/g, (_, code) => String.fromCharCode(Number.parseInt(code, 16))).trim();

/** Whether text at this place is part of a string. Beside it may stand how to pronounce it. */
export const isStringText = (inside: readonly string[]): boolean =>
  inside.at(-1) === "t" && inside.at(-2) !== "rPh";
