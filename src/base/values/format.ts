// How figures and names are written for people. No imports, so that `--help` stays quick.

/** "1234567.50" becomes "1,234,567.50"; the digits are never read as a number. */
export function formatAmount(amount: string | number | null): string {
  if (amount === null) return "-";
  return String(amount).replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));
}

export function plural(count: number, noun: string, nouns = `${noun}s`): string {
  return `${formatAmount(count)} ${count === 1 ? noun : nouns}`;
}

const asEscape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;

/** Shows control characters as escapes, so that a name cannot move the cursor or forge a line. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, asEscape);
}

/** As `printable`, for a cell, which may hold tabs and line breaks. JSON text keeps its meaning. */
export function harmless(text: string): string {
  return text.replace(/[^\P{Cc}\t\n\r]|[\u202a-\u202e\u2066-\u2069]/gu, asEscape);
}

export const daysInWords = ({ from, to }: Readonly<Record<"from" | "to", string>>): string =>
  from === to ? from : `${from} to ${to}`;
