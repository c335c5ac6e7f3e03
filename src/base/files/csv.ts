import { CsvError, parse } from "csv-parse/sync";
import { InputError } from "../errors.js";
import { countLines } from "./encoding.js";
import { checkSize, type GridRow, HEADER_SEARCH_ROWS } from "./grid.js";

const DELIMITERS = [",", ";", "\t", "|"];

export interface CsvHeader {
  readonly delimiter: string;
  readonly cells: readonly string[];
  /** Its last line, if it has several. */
  readonly line: number;
  /** Where the line after the header starts in the text. */
  readonly end: number;
}

/** Options that let hand-typed quotes and spaces pass. */
export const LENIENT = { relax_column_count: true, relax_quotes: true, record_delimiter: "\n" } as const;

function split(line: string, delimiter: string): string[] {
  if (!line.includes('"')) return line.split(delimiter);
  try {
    return parse(line, { ...LENIENT, delimiter, ltrim: delimiter !== "\t" })[0] ?? [];
  } catch {
    return [];
  }
}

function splits(content: string, line: number, end: number): CsvHeader[] {
  const held = DELIMITERS.filter((delimiter) => content.includes(delimiter));
  return (held.length ? held : [","])
    .map((delimiter) => ({ delimiter, cells: split(content, delimiter), line, end }))
    .sort((a, b) => b.cells.length - a.cells.length);
}

const isOpen = (text: string): boolean => text.split('"').length % 2 === 0 && /(^|[,;\t|])"[^"]*$/.test(text);

/** Each of the first lines, split by each delimiter that it holds, the likeliest first. */
export function* headerCandidates(text: string): Generator<CsvHeader> {
  let start = 0;
  let opened = "";
  for (let line = 1; line <= HEADER_SEARCH_ROWS && start < text.length; line++) {
    const end = text.indexOf("\n", start) + 1 || text.length;
    const content = text.slice(start, Math.min(end, start + 100_000)).replace(/\n$/, "");
    // A spreadsheet's wrapped header has line breaks inside its quotes.
    if (opened && !isOpen(opened + content)) yield* splits(opened + content, line, end);
    opened = isOpen(opened + content) ? `${opened}${content}\n` : "";
    yield* splits(content, line, end);
    start = end;
  }
}

/** A quote that is never closed swallows the rows up to the next quote, and stays in the cell. */
export function swallowsRows(cells: readonly string[]): boolean {
  return cells.some((cell) => cell.startsWith('"') && cell.includes("\n"));
}

/** The rows below the header. */
export function csvRows(path: string, text: string, header: CsvHeader): GridRow[] {
  const rows: GridRow[] = [];
  let [line, skipped, count] = [header.line + 1, 0, 0];
  try {
    parse(text.slice(header.end), {
      ...LENIENT,
      delimiter: header.delimiter,
      ltrim: header.delimiter !== "\t",
      // The library is slow on each row of another length.
      skip_empty_lines: true,
      on_record: (cells: string[], { empty_lines }) => {
        line += empty_lines - skipped;
        skipped = empty_lines;
        if (swallowsRows(cells)) throw openQuote(path, line);
        if (cells.length > 1 || cells[0]) rows.push({ line, cells });
        checkSize(path, ++count, header.cells.length);
        line += 1 + countLines(cells.join(""));
        return null;
      },
    });
  } catch (error) {
    throw error instanceof CsvError ? openQuote(path, line + Number(error.empty_lines) - skipped) : error;
  }
  return rows;
}

export function openQuote(path: string, line: number): InputError {
  return new InputError(
    `${path}, line ${line}: a quote (") is opened and not closed. The file may be cut off: save it again, or mend the quote.`,
  );
}
