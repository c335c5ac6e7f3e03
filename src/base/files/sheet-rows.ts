// Turns the rows below a header into named cells of text, as a person sees them.
import { InputError } from "../errors.js";
import { plural } from "../values/format.js";
import { bareHeader, checkSize, type GridRow, type Look, NULL_WORDS, quoted, snakeCase } from "./grid.js";
import { namesOf } from "./header.js";

const CODE_FENCE = "```";
/** Two ways to keep a spreadsheet from taking a code for a number or a formula: ="0410" and '0410. */
const TEXT_FORMULA = /^="((?:[^"]|""){0,255})"$/;
const TEXT_MARK = /^'(?=[=+\-@]|0[^']*$|\d[\d ,./-]*$)/;
const WHOLE_FLOAT = /^(0|[1-9]\d*)\.0$/;

export interface SheetRow {
  /** The line on which the row starts, or its row in a worksheet. From 1. */
  readonly line: number;
  /** Trimmed text under each of the sheet's `names`; null where empty, `null`, `NULL` or `\N`. */
  readonly cells: Readonly<Record<string, string | null>>;
  /** The names of the cells that the file itself marks as numbers. */
  readonly numbers: ReadonlySet<string>;
  /** In a worksheet, by name: the currency in a cell's format, and whether it repeats a merged cell. */
  readonly looks?: Readonly<Record<string, Look | undefined>>;
}

export interface Sheet {
  readonly path: string;
  /** What a row's `line` counts, for messages. */
  readonly unit: "line" | "row";
  /** Set for CSV. */
  readonly delimiter?: string;
  /** Set for a workbook: the worksheet that was read. */
  readonly worksheet?: string;
  /** What stands above the header. */
  readonly titles?: readonly string[];
  /** The headers as they were written, less marks such as "[Required]". An empty YAML list has none. */
  readonly headers: readonly string[];
  /** The same headers in snake_case. */
  readonly names: readonly string[];
  /** Without empty rows and repeats of the header. */
  readonly rows: readonly SheetRow[];
}

type Origin = Pick<Sheet, "path" | "unit" | "delimiter" | "worksheet" | "titles">;

/** Text that looks the same must match: macOS splits accents off, and web pages bring invisible spaces. */
function asTyped(cell: string): string {
  return cell
    .normalize("NFC")
    .replace(/[\u200b\u2060]/g, "")
    .replace(/[\u00a0\u202f]/g, " ")
    .trim()
    .replace(TEXT_FORMULA, (_, text: string) => text.replaceAll('""', '"').trim())
    .replace(TEXT_MARK, "");
}

/** pandas writes a column of whole numbers as 4100.0 as soon as one of its cells is empty. */
function mendFloats(rows: readonly { cells: Record<string, string | null> }[], name: string): void {
  if (!rows.every(({ cells }) => WHOLE_FLOAT.test(cells[name] ?? "0.0"))) return;
  for (const { cells } of rows) cells[name] = cells[name]?.slice(0, -2) ?? null;
}

export function toSheet(
  origin: Origin,
  header: GridRow,
  grid: readonly GridRow[],
  warn?: (message: string) => void,
): Sheet {
  const all = namesOf(header);
  const columns = all.flatMap((name, position) => (name ? [{ name, position }] : []));
  const width = (columns.at(-1)?.position ?? -1) + 1;
  const at = (line: number): string => `${origin.path}, ${origin.unit} ${line}`;
  const lastPlaces = new Map(columns.map(({ name, position }) => [name, position]));
  const twice = columns.find(({ name, position }) => lastPlaces.get(name) !== position);
  if (twice)
    throw new InputError(`${at(header.line)}: two columns are named ${twice.name}. Rename or remove one.`);
  checkSize(origin.path, grid.length, columns.length);
  const hiddenLines: number[] = [];
  const headings: { line: number; text: string }[] = [];
  const rows = grid.flatMap(({ line, cells, numbers, looks, hidden }): SheetRow[] => {
    const texts = cells.map((cell, position) => asTyped(looks?.get(position)?.text ?? cell));
    if (texts.every((text) => text === "" || text === CODE_FENCE)) return [];
    if (columns.every(({ name, position }) => snakeCase(texts[position] ?? "") === name)) return [];
    const [first = "", ...others] = columns.map(({ position }) => texts[position]);
    const spans = columns.slice(1).every(({ position }) => looks?.get(position)?.merged);
    if (others.length && spans && others.every((text) => text === first)) {
      headings.push({ line, text: first });
      return [];
    }
    if (hidden) hiddenLines.push(line);
    const extra = texts.slice(width).find((text) => text !== "");
    // In a worksheet a note beside the table shifts nothing.
    if (extra !== undefined && origin.delimiter) {
      throw new InputError(
        `${at(line)}: ${quoted(extra)} is beyond the header's ${width} columns. Put a value that holds ${quoted(origin.delimiter)} in double quotes, or name the column.`,
      );
    }
    const cell = (text = ""): string | null => (NULL_WORDS.includes(text) ? null : text);
    return [
      {
        line,
        cells: Object.fromEntries(columns.map(({ name, position }) => [name, cell(texts[position])])),
        numbers: new Set(columns.filter(({ position }) => numbers?.has(position)).map(({ name }) => name)),
        looks: looks && Object.fromEntries(columns.map(({ name, position }) => [name, looks.get(position)])),
      },
    ];
  });
  for (const { name } of columns) mendFloats(rows, name);
  if (headings[0]) {
    const others = headings.length > 1 ? ` So it is with ${plural(headings.length - 1, "more row")}.` : "";
    warn?.(
      `${at(headings[0].line)}: ${quoted(headings[0].text)} is merged across the table, and was taken for a heading.${others}`,
    );
  }
  if (hiddenLines[0]) {
    warn?.(
      `${at(hiddenLines[0])}: hidden and filtered rows are read like the others (${plural(hiddenLines.length, "row")}). Delete those that should not count.`,
    );
  }
  const headers = columns.map(({ position }) =>
    bareHeader(header.cells[position] ?? "").replace(/\s+/g, (gap) => (gap.includes("\n") ? " " : gap)),
  );
  return { ...origin, headers, names: columns.map(({ name }) => name), rows };
}
