// Results go to stdout; progress, warnings and errors go to stderr.

import { eastAsianWidth } from "get-east-asian-width";
import { harmless, printable } from "../base/values/format.js";
import type { Progress } from "../data/session.js";

export const EXIT = { failed: 1, badInput: 2, found: 3 } as const;

const eachLine = (text: string): string => text.split("\n").map(printable).join("\n");

let segmenter: Intl.Segmenter | undefined;

/** What a reader takes for one character each. The segmenter is slow to load, so plain text does without. */
function lettersOf(text: string): string[] {
  if (/^[ -~]*$/.test(text)) return [...text];
  segmenter ??= new Intl.Segmenter();
  return Array.from(segmenter.segment(text), ({ segment }) => segment);
}

/** The cells that a letter takes on a terminal. */
function cellsOf(letter: string): number {
  if (letter.length === 1 && letter <= "~") return 1;
  if (/\p{Emoji_Presentation}|\p{Emoji}\ufe0f/u.test(letter)) return 2;
  const seen = letter.normalize().replace(/[\p{Mn}\p{Me}\p{Cf}]/gu, "");
  return [...seen].reduce((sum, part) => sum + eastAsianWidth(part.codePointAt(0) ?? 0), 0);
}

const widthOf = (text: string): number => lettersOf(text).reduce((sum, letter) => sum + cellsOf(letter), 0);

function cutTo(width: number, text: string): string {
  let used = 0;
  return lettersOf(text)
    .filter((letter) => {
      used += cellsOf(letter);
      return used <= width;
    })
    .join("");
}

let progressShown = false;

export function clearProgress(): void {
  if (progressShown) process.stderr.write("\r\x1b[K");
  progressShown = false;
}

/** One line that rewrites itself on a terminal; in a log, a line for each counted step if asked for. */
export function showProgress({ message, done, total }: Progress): void {
  if (!process.stderr.isTTY) {
    if (process.env.CHARGEBACK_PROGRESS) process.stderr.write(`${printable(message)}\n`);
    return;
  }
  const filled = total ? Math.round((20 * (done ?? 0)) / total) : 0;
  const bar = total ? `[${"#".repeat(filled).padEnd(20, "-")}] ` : "";
  const line = cutTo((process.stderr.columns || 80) - 1, `${bar}${printable(message)}`);
  process.stderr.write(`\r\x1b[K${line}`);
  progressShown = true;
}

/** Prints each text as a line, or as several where it holds line breaks. */
export function print(...texts: readonly string[]): void {
  clearProgress();
  if (texts.length) process.stdout.write(`${texts.map(eachLine).join("\n")}\n`);
}

export function printJson(result: unknown): void {
  clearProgress();
  process.stdout.write(`${harmless(JSON.stringify(result, null, 2))}\n`);
}

export function warn(message: string): void {
  clearProgress();
  process.stderr.write(`Warning: ${eachLine(message)}\n`);
}

export function complain(message: string): void {
  clearProgress();
  process.stderr.write(`Error: ${eachLine(message)}\n`);
}

/** Aligned lines. `align` has an "l" or "r" for each column; a header is just the first row. */
export function columns(align: string, rows: readonly (readonly string[])[], indent = ""): string[] {
  const cells = rows.map((row) => row.map(printable));
  const widths = [...align].map((_, n) =>
    cells.reduce((most, row) => Math.max(most, widthOf(row[n] ?? "")), 0),
  );
  const pad = (cell: string, n: number): string => {
    const room = " ".repeat(Math.max(0, (widths[n] ?? 0) - widthOf(cell)));
    return align[n] === "r" ? room + cell : cell + room;
  };
  return cells.map((row) => `${indent}${row.map(pad).join("  ")}`.trimEnd());
}
