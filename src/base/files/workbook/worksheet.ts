// One worksheet's rows. Only those with something in them are kept, so a stray cell far away costs nothing.
import { type GridRow, HEADER_SEARCH_ROWS, type Look, ROW_LIMIT, UNCALCULATED } from "../grid.js";
import type { Allowance } from "./allowance.js";
import type { NumberFormat } from "./number-formats.js";
import type { Attribute, Visitor } from "./parts.js";
import { isNumber, isoText, isStringText, numberText, serialText, unescaped } from "./values.js";

const LAST_POSITION = 16_383;
/** A row or a merged range takes as much memory as this many cells, and a look as this many. */
const [ROW_COST, LOOK_COST] = [10, 3];
const RANGE = /^([A-Z]{1,3})(\d{1,7}):([A-Z]{1,3})(\d{1,7})$/;

/** What the worksheets of a workbook share. */
export interface Book {
  readonly allowance: Allowance;
  readonly strings: readonly string[];
  /** By the position of each cell style. */
  readonly formats: readonly (NumberFormat | "date" | undefined)[];
  readonly epochDay: number;
  /** Whether the program that wrote the workbook left its formulas for Excel to calculate. */
  readonly calculatesOnLoad: boolean;
}

interface Row extends GridRow {
  readonly cells: string[];
  numbers: ReadonlySet<number>;
  looks?: Map<number, Look>;
}

interface Written {
  readonly type: string;
  readonly style: number;
  held?: string;
  hasFormula?: boolean;
}

interface Value {
  readonly text: string;
  readonly isNumber?: boolean;
  readonly look?: Look;
}

function positionOf(address: string): number {
  let column = 0;
  for (let n = 0; address.charCodeAt(n) > 64; n++) column = column * 26 + address.charCodeAt(n) - 64;
  return column - 1;
}

function numberValue(held: string, style: number, book: Book): Value {
  if (!isNumber(held)) return { text: held };
  const format = book.formats[style];
  if (format !== "date") return { text: numberText(held), isNumber: true, look: format?.(held) };
  return { text: serialText(held, book.epochDay) ?? held };
}

function cellValue({ type, style, held, hasFormula }: Written, book: Book): Value {
  if (type === "e") return { text: held || "#N/A" };
  // XlsxWriter, and so pandas, writes 0 for every result.
  const lacksResult = type === "n" ? !held || (held === "0" && book.calculatesOnLoad) : held === undefined;
  if (hasFormula && lacksResult) return { text: UNCALCULATED };
  if (!held) return { text: "" };
  if (type === "n") return numberValue(held.trim(), style, book);
  if (type === "b") return { text: String(held === "1" || held === "true") };
  if (type === "d") return { text: isoText(held) };
  const text = type === "s" ? book.strings[Number(held)] : unescaped(held);
  if (text === undefined) throw new Error("a cell's text is missing");
  return { text };
}

const isSame = (set: ReadonlySet<number>, list: readonly number[]): boolean =>
  set.size === list.length && list.every((one) => set.has(one));

export class WorksheetReader implements Visitor {
  private readonly filled: Row[] = [];
  private readonly merges: string[] = [];
  private row: Row = { line: 0, cells: [], numbers: new Set() };
  private numbers: number[] = [];
  private position = -1;
  private cell: Written | undefined;
  /** Those who read a table fill each row up to its header, which is among the first. */
  private headerWidth = 0;
  private width = 0;

  constructor(private readonly book: Book) {}

  open(name: string, attribute: Attribute, parent: string | undefined): void {
    if (name === "c" && parent === "row") {
      const address = attribute("r");
      this.position = address ? positionOf(address) : this.position + 1;
      this.cell = { type: attribute("t") ?? "n", style: Number(attribute("s") ?? 0) };
    } else if (this.cell) {
      if (name === "f") this.cell.hasFormula = true;
      else if (name === "v" || name === "is") this.cell.held = "";
    } else if (name === "row" && parent === "sheetData") {
      const line = Number(attribute("r") ?? this.row.line + 1);
      if (!Number.isInteger(line) || line <= this.row.line || line > ROW_LIMIT)
        throw new Error("its rows are out of order, or beyond the last");
      const hidden = /^(1|true)$/.test(attribute("hidden") ?? "");
      this.row = { line, cells: [], numbers: this.row.numbers, looks: undefined, hidden };
      [this.position, this.numbers] = [-1, []];
    } else if (name === "mergeCell") {
      this.book.allowance.cells(ROW_COST);
      this.merges.push(attribute("ref") ?? "");
    }
  }

  text(text: string, inside: readonly string[]): void {
    if (this.cell && (inside.at(-1) === "v" || isStringText(inside)))
      this.cell.held = (this.cell.held ?? "") + text;
  }

  close(name: string): void {
    if (name === "c" && this.cell) {
      this.put(cellValue(this.cell, this.book));
      this.cell = undefined;
    } else if (name === "row" && this.row.cells.length && this.row !== this.filled.at(-1)) this.endRow();
  }

  /** Call it once, when all is read. */
  rows(): GridRow[] {
    for (const range of this.merges) this.fillMerged(range);
    return this.filled;
  }

  private put({ text, isNumber, look }: Value): void {
    const { row, position } = this;
    if (!text) return;
    if (!(position >= 0 && position <= LAST_POSITION)) throw new Error("a cell is beyond the last column");
    this.widen(row, position);
    row.cells[position] = this.book.allowance.text(text);
    if (isNumber) this.numbers.push(position);
    if (look) this.setLook(row, position, look);
  }

  private widen({ cells }: Row, position: number): void {
    this.book.allowance.cells(Math.max(1, position + 1 - cells.length));
    while (cells.length <= position) cells.push("");
  }

  private setLook(row: Row, position: number, look: Look): void {
    this.book.allowance.cells(row.looks ? LOOK_COST : ROW_COST);
    this.book.allowance.text(look.text ?? "");
    row.looks = (row.looks ?? new Map()).set(position, look);
  }

  private endRow(): void {
    const { row, numbers } = this;
    this.width = Math.max(this.width, row.cells.length);
    if (row.line <= HEADER_SEARCH_ROWS) this.headerWidth = this.width;
    this.book.allowance.cells(Math.max(0, Math.max(this.headerWidth, ROW_COST) - row.cells.length));
    // Most rows have their numbers where the row before has them.
    if (!isSame(row.numbers, numbers)) row.numbers = new Set(numbers);
    this.filled.push(row);
  }

  /** The place among the filled rows of the first from this line on. */
  private placeOf(line: number): number {
    let [low, high] = [0, this.filled.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.filled[middle]?.line ?? line) < line) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /**
   * A merged cell is stored only at its top left. Its value goes down that column, and is the look of the other
   * columns, so that a merged title or header still names one column. A row with no cell of its own stays empty.
   */
  private fillMerged(range: string): void {
    const [, from = "", top, to = "", bottom] = RANGE.exec(range) ?? [];
    const [left, right] = [positionOf(from), Math.min(positionOf(to), this.width - 1)];
    const start = this.placeOf(Number(top));
    const first = this.filled[start];
    const text = first?.cells[left];
    if (!text || first.line !== Number(top) || right < left) return;
    const look = { text, ...first.looks?.get(left), merged: true };
    const positions = Array.from({ length: right - left + 1 }, (_, n) => left + n);
    this.book.allowance.cells(positions.length);
    const isNumeric = first.numbers.has(left);
    for (const row of this.filled.slice(start, this.placeOf(Number(bottom) + 1))) {
      this.widen(row, right);
      row.cells[left] ||= text;
      for (const position of row === first ? positions.slice(1) : positions)
        this.setLook(row, position, look);
      if (!isNumeric) continue;
      this.book.allowance.cells(row.numbers.size);
      row.numbers = new Set([...row.numbers, ...positions]);
    }
  }
}
