// Copies of the files that DuckDB cannot read as they are. A copy keeps every row on its line.
import { randomUUID } from "node:crypto";
import { createWriteStream, mkdirSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { pipeline } from "node:stream/promises";
import { CsvError, parse } from "csv-parse";
import { InputError, messageOf, OperationError } from "../../../base/errors.js";
import { amountReader, isAmount } from "../../../base/files/amounts.js";
import type { Cell, CellReader } from "../../../base/files/convention.js";
import { LENIENT, openQuote, swallowsRows } from "../../../base/files/csv.js";
import { dateReader, isDate, timeOfDay } from "../../../base/files/dates.js";
import { countLines } from "../../../base/files/encoding.js";
import { type GridRow, NULL_WORDS, quoted, snakeCase } from "../../../base/files/grid.js";
import type { ColumnType } from "../../../base/sql/rows.js";
import { plural } from "../../../base/values/format.js";
import type { FoundColumn } from "./columns.js";
import { type CsvFile, damaged, type TextFile, titleOf } from "./file.js";
import { longRow, textOf } from "./lines.js";
import { isAmountType, isNumberType, isTimeType } from "./values.js";

/** Left to the SQL: ISO and Unix times, and whole numbers. */
const PLAIN_TIME = /^\d{4}-\d\d-\d\d(?!.*M$)|^\d{10,}$/i;
const PLAIN_NUMBER = /^-?\d+$/;

/** Whether a copy might mend this text: a repeated header, or a date or number as spreadsheets write them. */
export function isMendable(text: string, label: string): boolean {
  return snakeCase(text) === snakeCase(label) || isDate(text) || isAmount(text);
}

async function* belowHeader(file: CsvFile): AsyncGenerator<string> {
  let skip = file.headerLine;
  for await (const text of textOf(file)) {
    const lines = skip > 0 ? text.split("\n") : [text];
    yield lines.slice(skip).join("\n");
    skip = Math.max(0, skip - (lines.length - 1));
  }
}

/** Spark writes a quote inside a value as \" by default. No standard file has that in the middle of a value. */
async function escapeOf(file: CsvFile): Promise<string> {
  for await (const text of textOf(file)) if (/\\"[^"\s,;|]/.test(text)) return "\\";
  return '"';
}

async function* parsedRows(file: CsvFile): AsyncGenerator<GridRow> {
  let line = file.headerLine + 1;
  const parser = parse({
    ...LENIENT,
    delimiter: file.delimiter,
    ltrim: file.delimiter !== "\t",
    escape: await escapeOf(file),
    max_record_size: 32 << 20,
    on_record: (cells: string[]) => {
      if (swallowsRows(cells)) throw openQuote(file.path, line);
      const row = { line, cells };
      line += 1 + countLines(cells.join(""));
      return row as unknown as string[];
    },
  });
  pipeline(belowHeader(file), parser).catch(() => {});
  try {
    yield* parser;
  } catch (error) {
    if (error instanceof CsvError && error.code === "CSV_MAX_RECORD_SIZE")
      throw longRow(`${file.path}, line ${line}`);
    throw error instanceof InputError ? error : openQuote(file.path, line);
  }
}

/** The rows with something in them, trimmed, without repeats of the header. */
async function* dataRows(file: CsvFile): AsyncGenerator<GridRow> {
  const header = file.fields.filter(({ partition }) => !partition).map(({ name }) => name.trim());
  const width = header.findLastIndex((name) => name !== "") + 1;
  for await (const row of file.worksheet?.rows ?? parsedRows(file)) {
    const cells = row.cells.map((cell) => cell.trim());
    if (cells.every((cell) => cell === "") || header.every((name, n) => (cells[n] ?? "") === name)) continue;
    if (!file.worksheet && (cells.length < width || cells.slice(header.length).some(Boolean))) {
      const advice =
        cells.length < width
          ? "The file may be cut off: export it again, or remove the line if it is not a row"
          : `Put a value that holds ${quoted(file.delimiter)} in double quotes`;
      throw new InputError(
        `${file.path}, line ${row.line}: the row has ${plural(cells.length, "cell")}, but the header has ${width}. ${advice}.`,
      );
    }
    yield { ...row, cells };
  }
}

/** For each position of a date or number, how to spell it plainly. All columns of a file settle that together. */
function spellers(
  file: CsvFile,
  found: readonly FoundColumn[],
): Map<number, CellReader<string> & { plain: RegExp }> {
  // Line ends and encodings change no date, but a spreadsheet that writes semicolons or a workbook may.
  const isAsWritten =
    !file.worksheet && file.delimiter === "," && found.some(({ column }) => column.monthFirst);
  const dates = dateReader(file.delimiter, undefined, undefined, isAsWritten ? "mdy" : undefined);
  // A quantity may well have three decimals, so only counts take "1,234" for a thousand unasked.
  const numbers = amountReader(
    found.some(({ column }) => isAmountType(column.type)) ? undefined : file.delimiter,
  );
  const time = { ...dates, plain: PLAIN_TIME, read: (cell: Cell) => dates.read(cell) + timeOfDay(cell.text) };
  const number = {
    ...numbers,
    plain: PLAIN_NUMBER,
    read(cell: Cell): string {
      const { value, currency, percent } = numbers.read(cell);
      if (currency || percent)
        throw cell.refuse("is not a plain number. Write it as 1234.50, without a sign or unit");
      return value;
    },
  };
  const of = (type: ColumnType) => (isTimeType(type) ? [time] : isNumberType(type) ? [number] : []);
  return new Map(
    found.flatMap(({ column, places: [place] }) =>
      place?.keys.length === 0 ? of(column.type).map((speller) => [place.position, speller] as const) : [],
    ),
  );
}

async function* plainCsv(file: CsvFile, found: readonly FoundColumn[]): AsyncGenerator<string> {
  const spelled = spellers(file, found);
  const used = new Set(found.flatMap(({ places }) => places.map(({ position }) => position)));
  const header = file.fields.filter(({ partition }) => !partition);
  const oddCell = (row: GridRow, position: number): Cell | undefined => {
    const text = row.cells[position] ?? "";
    if (spelled.get(position)?.plain.test(text) !== false || NULL_WORDS.includes(text)) return undefined;
    const at = `${file.worksheet ? "row" : "line"} ${row.line}`;
    const refuse = (problem: string): InputError =>
      new InputError(
        `${titleOf(file)}, ${at}, column ${header[position]?.name.trim()}: ${quoted(text)} ${problem}.`,
      );
    return { text, at, refuse, isNumber: row.numbers?.has(position) ?? false };
  };
  for await (const row of dataRows(file)) {
    for (const [position, speller] of spelled) {
      const cell = oddCell(row, position);
      if (cell) speller.observe(cell);
    }
  }
  let text = header.map((_, n) => `c${n}`).join(",");
  let line = 1;
  for await (const row of dataRows(file)) {
    const cells = header.map((_, position) => {
      if (!used.has(position)) return "";
      const cell = oddCell(row, position);
      const plain = (cell && spelled.get(position)?.read(cell)) ?? row.cells[position] ?? "";
      // A row that spans lines in a text file spans no more of them here.
      return `"${(file.worksheet ? plain.replace(/[\r\n]+/g, " ") : plain).replaceAll('"', '""')}"`;
    });
    const written = cells.join(",");
    text += "\n".repeat(row.line - line) + written;
    line = row.line + countLines(written);
    if (text.length < 1 << 20) continue;
    yield text;
    text = "";
  }
  yield `${text}\n`;
}

function* jsonLines(rows: readonly object[]): Generator<string> {
  for (let start = 0; start < rows.length; start += 1000)
    yield rows
      .slice(start, start + 1000)
      .map((row) => `${JSON.stringify(row)}\n`)
      .join("");
}

function copiedText(file: TextFile, found: readonly FoundColumn[]): AsyncIterable<string> | Iterable<string> {
  if (file.format === "csv") return plainCsv(file, found);
  return file.inner ? jsonLines(file.inner.rows) : textOf(file);
}

/** The file with a copy in UTF-8; for CSV also with plain dates and numbers, and only the used cells. */
export async function convert<T extends TextFile>(
  file: T,
  found: readonly FoundColumn[],
  workFolder: string,
): Promise<T> {
  const partitions = dirname(file.path)
    .split(sep)
    .filter((name) => /^\w+=/.test(name));
  const copy = join(workFolder, randomUUID(), ...partitions, "copy");
  try {
    mkdirSync(dirname(copy), { recursive: true });
    await pipeline(copiedText(file, found), createWriteStream(copy));
  } catch (error) {
    if (error instanceof InputError) throw error;
    if (error instanceof RangeError) throw damaged(file.path, "a value is nested too deeply, or too long");
    throw new OperationError(
      `Cannot write a converted copy of ${file.path}: ${messageOf(error)}. Free some space, or set TMPDIR to another disk.`,
    );
  }
  return {
    ...file,
    copy,
    ...(file.format === "json" && file.inner && { inner: { ...file.inner, rows: [] } }),
  };
}
