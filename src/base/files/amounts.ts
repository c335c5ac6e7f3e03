import { Money } from "../values/money.js";
import { type Cell, type CellReader, Convention, type Readings } from "./convention.js";
import { CURRENCY_SIGN, LONGEST_VALUE } from "./grid.js";
import { readColumns, type Sheet } from "./sheet.js";

export interface Amount {
  /** Plain digits with a decimal point, every digit kept: "-1234.5". For 80% it is "80". */
  readonly value: string;
  /** The sign or code beside the number, such as "$" or "EUR". See `fitsCurrency`. */
  readonly currency: string | null;
  readonly percent: boolean;
}

type Mark = "." | ",";

const AMOUNT = new RegExp(
  String.raw`^([-+(]?) ?(${CURRENCY_SIGN})? ?([-+(]?)([\d.,][\d.,' ]*?)([eE][-+]?\d\d?)? ?(${CURRENCY_SIGN}|%)? ?([-)]?)$`,
  "u",
);
/** How the accounting format shows 0. A dash without a sign may as well mean "none". */
const ZERO = new RegExp(`^(${CURRENCY_SIGN}) ?[-–—]$|^[-–—] ?(${CURRENCY_SIGN})$`, "u");
const SIGNS: Readonly<Record<string, string>> = {
  kr: "DKK ISK NOK SEK",
  "kr.": "DKK ISK",
  "Fr.": "CHF",
  zł: "PLN",
  Kč: "CZK",
};

const SOLE_USERS: Readonly<Record<string, string>> = { "€": "EUR", "£": "GBP", "₹": "INR" };

export const isCurrency = (code: string): boolean => Intl.supportedValuesOf("currency").includes(code);

/** The currency that a sign or code stands for, where that is plain: "$" is not. */
export const codeOf = (found: string): string | undefined =>
  /^[A-Z]{3}$/.test(found) ? found : SOLE_USERS[found.slice(-1)];

/** Whether the sign or code found beside an amount can mean this currency: "$" fits USD and CAD, not EUR. */
export function fitsCurrency(found: string, code: string): boolean {
  if (/^[A-Z]{3}$/.test(found)) return found === code;
  if (SIGNS[found]) return SIGNS[found].includes(code);
  const [, country = "", sign] = /^([A-Z]*)(.*)$/u.exec(found) ?? [];
  const parts = new Intl.NumberFormat("en", {
    style: "currency",
    currency: code,
    currencyDisplay: "narrowSymbol",
  });
  const own = parts.formatToParts(0).find(({ type }) => type === "currency")?.value;
  return own === found || (own === sign && code.startsWith(country));
}

function under(mark: Mark, digits: string): string | undefined {
  const [whole = "", fraction, ...rest] = digits.split(mark);
  // Groups of three, or India's groups of two before the last three.
  const grouped = /^[1-9]\d{0,2}([.,' ])(?:(?:\d{3}\1)*|(?:\d\d\1)+)\d{3}$/.test(whole);
  if (rest.length || !(grouped || /^\d*$/.test(whole)) || !/^\d*$/.test(fraction ?? "")) return undefined;
  return whole || fraction ? `${whole.replace(/\D/g, "") || "0"}.${fraction || "0"}` : undefined;
}

function parse({
  text,
  isNumber,
}: Pick<Cell, "text" | "isNumber">): Omit<Amount, "value"> & { readings: Readings } {
  const plain = (text.length > LONGEST_VALUE ? "" : text)
    .replace(/\s+/g, " ")
    .replace("−", "-")
    .replace(ZERO, (_, before = "", after = "") => `${before}0${after}`)
    .replaceAll("’", "'")
    .replace(/[.,]--?(?= |$)/, "");
  const [, lead = "", before, inner = "", digits = "", exponent = "", after, trail = ""] =
    AMOUNT.exec(plain) ?? [];
  const sign = `${lead}${inner}${trail}`;
  const value = (mark: Mark): string | undefined => {
    const number = ["", "+", "-", "()"].includes(sign) ? under(mark, digits) : undefined;
    return number && new Money(`${sign === "" || sign === "+" ? "" : "-"}${number}${exponent}`).toFixed();
  };
  const signs = [before, after === "%" ? undefined : after].flatMap((found) => found ?? []);
  // In "$100 CAD" the code says more than the sign.
  const currency = signs.find((found) => /^[a-z]{3}$/i.test(found))?.toUpperCase() ?? signs[0] ?? null;
  return { readings: [value("."), value(isNumber ? "." : ",")], currency, percent: after === "%" };
}

export const isAmount = (text: string): boolean => parse({ text, isNumber: false }).readings.some(Boolean);

/** 1.234 is read only if another amount, such as 12.50, settles the decimal mark. */
export function amountReader(delimiter?: string): CellReader<Amount> {
  const convention = new Convention({
    noun: "number",
    ways: ["a decimal point", "a decimal comma"],
    example: "1234.50",
  });
  return {
    observe: (cell) => convention.observe(parse(cell).readings, cell),
    read(cell) {
      const { readings, currency, percent } = parse(cell);
      // Those who write decimal commas neither put commas between cells nor lead with $ or £.
      const thousands = cell.text.includes(",") && (delimiter === "," || /^[$£]/.test(cell.text));
      return {
        value: convention.choose(readings, cell, thousands ? 0 : undefined),
        currency: currency ?? cell.currency ?? null,
        percent,
      };
    },
  };
}

/** For each row of the sheet, the amounts in these columns, which settle their decimal mark together. */
export function readAmounts<Name extends string>(
  sheet: Sheet,
  names: readonly Name[],
): Record<Name, Amount | null>[] {
  return readColumns(sheet, names, amountReader(sheet.delimiter));
}
