// Rows as CSV or JSON text, a chunk at a time.
import { extname } from "node:path";
import { InputError } from "../errors.js";
import type { Column, Row } from "../sql/rows.js";
import { harmless } from "../values/format.js";

export const EXPORT_FORMATS = ["csv", "json", "parquet", "xlsx"] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];

export type Chunks = AsyncIterable<readonly Row[]> | Iterable<readonly Row[]>;

/** Endings that promise what no export is. Any other, such as .txt, gets the default. */
const OTHER_FORMAT = /^(xls[mb]?|ods|numbers|tsv|jsonl|ndjson|xml|html?|pdf|orc|avro|gz|zip|zst|bz2)$/i;

/** The format asked for, else the one that the file's name implies. */
export function formatOf(asked: string | undefined, path: string | undefined): ExportFormat | undefined {
  const name = asked ?? extname(path ?? "").slice(1);
  const format = EXPORT_FORMATS.find((known) => known === name.toLowerCase());
  if (format) return format;
  if (asked !== undefined)
    throw new InputError(`--format: "${asked}" is unknown. Use csv, json, parquet or xlsx.`);
  return undefined;
}

export const misnamedWarning = (path: string, format: ExportFormat): string | undefined =>
  OTHER_FORMAT.test(extname(path).slice(1))
    ? `${path} is written as ${format}, whatever its name says. End the name in .csv, .json, .parquet or .xlsx.`
    : undefined;

/** Spreadsheets skip blanks before a formula, and some read the full-width signs as the plain ones. */
const FORMULA = /^([\t\r\n]|\s*[=+\-@＝＋－＠])/;

type Cell = string | null;

/** Sorted rows repeat most cells of the row before, or of the one before that, so their text is kept. */
function lineWriter(
  columns: readonly Column[],
  write: (cell: Cell, column: Column) => string,
): (row: Row) => string {
  const fields = columns.map((column) => {
    const text = write(null, column);
    return { column, name: column.name, last: null as Cell, before: null as Cell, textBefore: text };
  });
  const texts = fields.map(({ textBefore }) => textBefore);
  const put = (position: number, cell: Cell): void => {
    const field = fields[position] as (typeof fields)[number];
    if (cell === field.last) return;
    const text = cell === field.before ? field.textBefore : write(cell, field.column);
    field.before = field.last;
    field.textBefore = texts[position] as string;
    field.last = cell;
    texts[position] = text;
  };
  return (row) => {
    let position = 0;
    // Going through a row in its own order is several times faster than looking up each name.
    for (const name in row) {
      if (name !== fields[position]?.name) break;
      put(position++, row[name] ?? null);
    }
    for (; position < fields.length; position++) put(position, row[fields[position]?.name as string] ?? null);
    return texts.join();
  };
}

function csvCell(cell: Cell, { type }: Column): string {
  if (cell === null) return "";
  const text = type === "STRING" ? harmless(FORMULA.test(cell) ? `'${cell}` : cell) : cell;
  // Semicolons and tabs part the cells in some spreadsheets; quotes tell empty text from NULL.
  return /^$|^\s|\s$|[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export async function* csvText(columns: readonly Column[], chunks: Chunks): AsyncIterable<string> {
  const line = lineWriter(columns, csvCell);
  // Held back until the query has answered, so that a failure does not look like an empty table.
  let header = `${columns.map(({ name }) => name).join()}\n`;
  for await (const rows of chunks) {
    yield rows.length ? `${header}${rows.map(line).join("\n")}\n` : header;
    header = "";
  }
  if (header) yield header;
}

function jsonField(cell: Cell, { name, type }: Column): string {
  const bare = type === "INT" || type === "BIGINT" || type === "BOOLEAN";
  return `"${name}":${bare ? cell : harmless(JSON.stringify(cell))}`;
}

const jsonWriters = new WeakMap<readonly Column[], (row: Row) => string>();

export function jsonObject(columns: readonly Column[], row: Row): string {
  const write = jsonWriters.get(columns) ?? lineWriter(columns, jsonField);
  jsonWriters.set(columns, write);
  return `{${write(row)}}`;
}

export async function* jsonText(columns: readonly Column[], chunks: Chunks): AsyncIterable<string> {
  let count = 0;
  for await (const rows of chunks)
    yield rows.map((row) => `${count++ ? "," : "["}\n${jsonObject(columns, row)}`).join("");
  yield count ? "\n]\n" : "[]\n";
}
