// What a workbook's number formats say about a cell. No format rounds: a number keeps all its digits.
import { Money } from "../../values/money.js";
import { CURRENCY_SIGN, type Look } from "../grid.js";

/** Of the formats that a workbook need not spell out, those that add something. */
const BUILT_IN: Readonly<Record<number, string>> = { 2: "0.00", 9: "0%", 10: "0.00%" };
/** And the numbers of those that are dates or times, in any language. */
const BUILT_IN_DATE = /^(1[4-9]|2[0-27-9]|3[0-6]|4[5-7]|5[0-8]|7[1-9]|8[01])$/;
/** Excel takes no longer one. */
const LONGEST_CODE = 255;
const TOKEN = /"[^"]*"|\[[^\]]*\]|[\\_*].|general|./gisu;
/** With what "k€" and "TEUR" put before the sign, so that they fit no currency. */
const UNIT = new RegExp(`(?<!\\p{L})[kKmMT]?(?:${CURRENCY_SIGN})[kKmM]?(?!\\p{L})`, "u");

/** What a token prints as it stands. Colours, conditions and padding, such as `_€`, print nothing. */
function literal(token: string): string {
  if (token.startsWith("[")) return /^\[\$([^-\]]*)/.exec(token)?.[1] ?? "";
  if (/^[_*]|^[0#?.,@]$|^general$/i.test(token)) return "";
  return token.replace(/^\\|"/g, "");
}

/** 410 under `0000`, `00-00` or `"CC"0000`. */
function asCode(tokens: readonly string[], digits: string): string {
  const left = [...digits];
  const first = tokens.findIndex((token) => token === "0" || token === "#");
  const shown = tokens.map(literal);
  for (let n = tokens.length - 1; n >= first; n--) {
    if (tokens[n] !== "0" && tokens[n] !== "#") continue;
    shown[n] = left.splice(n === first ? 0 : -1).join("") || (tokens[n] === "0" ? "0" : "");
  }
  return shown.join("").trim();
}

/** Given a cell's digits, what its format adds to them. */
export type NumberFormat = (digits: string) => Look | undefined;

function numberFormat(code: string): NumberFormat | undefined {
  const all = code.match(TOKEN) ?? ([] as string[]);
  const tokens = all.includes(";") ? all.slice(0, all.indexOf(";")) : all;
  const places = tokens.filter((token) => /^[0#?.,]$|^general$/i.test(token)).join("");
  if (!places || tokens.some((token) => /^[dmyhs]$/i.test(token))) return undefined;
  const words = tokens.map((token) => literal(token) || (places.includes(token) ? " " : "")).join("");
  if (words.includes("%")) {
    // A quoted sign is only printed; a bare one also multiplies.
    const scale = tokens.includes("%") ? 100 : 1;
    return (digits) => ({ text: `${new Money(digits).times(scale).toSignificantDigits(15).toFixed()}%` });
  }
  const unit = tokens.filter((token) => token.startsWith("[$")).map(literal)[0] || UNIT.exec(words)?.[0];
  // After a last comma the cell shows thousands, but holds the whole amount.
  const currency = places.endsWith(",") ? unit?.replace(/^[kKmMT](?=\p{Sc}|[A-Z]{3})|[km]$/u, "") : unit;
  const isCode = /^[0#]*0$/.test(places) && (places.includes("00") || !currency) && code !== "0";
  const decimals = /^0\.(0+)$/.exec(places)?.[1]?.length ?? 0;
  if (!isCode && !decimals && !currency) return undefined;
  return (digits) => {
    if (isCode && /^\d{1,15}$/.test(digits)) return { text: asCode(tokens, digits), currency };
    const fraction = /^\d+\.(\d+)$/.exec(digits)?.[1];
    if (fraction && fraction.length < decimals)
      return { text: new Money(digits).toFixed(decimals), currency };
    return currency ? { currency } : undefined;
  };
}

/** Parts of a date, and no place for a digit but in fractions of a second. */
function isDateCode(code: string): boolean {
  const bare = (code.match(TOKEN) ?? []).filter((token) => token.length === 1 || /^\[[hms]+\]$/i.test(token));
  const sections = bare
    .join("")
    .replace(/(s\]?)[.,]0+/gi, "$1")
    .split(";");
  return sections.some(
    (section) => /[dmyhs]/i.test(section) && !/[0#?%]|(?![dmyhsapegb])[a-z]/i.test(section),
  );
}

/** `code` is what the workbook spells out for that id, if anything. */
export function cellFormat(id: string, code = BUILT_IN[Number(id)] ?? ""): NumberFormat | "date" | undefined {
  if (code.length > LONGEST_CODE) return undefined;
  return (code ? isDateCode(code) : BUILT_IN_DATE.test(id)) ? "date" : numberFormat(code);
}
