// Writes an .xlsx workbook in which amounts are numbers, and everything else stays the text that it is.
import { Zip, ZipDeflate } from "fflate";
import { InputError } from "../errors.js";
import type { Column, Row } from "../sql/rows.js";
import { harmless } from "../values/format.js";
import type { Chunks } from "./formats.js";
import { ROW_LIMIT } from "./grid.js";

export interface ExcelSheet {
  /** Written in the source code: Excel allows 31 characters, and few signs. */
  readonly name: string;
  readonly columns: readonly Column[];
  readonly rows: readonly Row[];
}

type StreamedSheet = Omit<ExcelSheet, "rows"> & { readonly chunks: Chunks };

const SCHEMAS = "http://schemas.openxmlformats.org";
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
const LINKS = `${SCHEMAS}/officeDocument/2006/relationships`;
const DAY_MS = 86_400_000;
/** Excel's number for 1970-01-01. */
const EPOCH_DAY = 25_569;
const WIDEST = 60;
const LONGEST_TEXT = 32_767;
/** What a zip file without the 64-bit extension holds in one part. */
const MOST_BYTES = 2 ** 32 - 1;
const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';

const beyondExcel = (what: string): InputError =>
  new InputError(`A workbook cannot hold ${what}. Choose fewer days, or write CSV or Parquet.`);

/** Places in the list of cell formats below. */
const STYLE = { number: 0, text: 1, heading: 2, money: 3, date: 4 } as const;
const format = (id: number, font = 0): string =>
  `<xf numFmtId="${id}" fontId="${font}" fillId="0" borderId="0" xfId="0" applyNumberFormat="1" applyFont="1"/>`;
const font = (look: string): string => `<font>${look}<sz val="11"/><name val="Calibri"/></font>`;
const STYLES = `<styleSheet ${MAIN}><numFmts count="1"><numFmt numFmtId="164" formatCode="yyyy-mm-dd"/></numFmts>
<fonts count="2">${font("")}${font("<b/>")}</fonts>
<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>
<borders count="1"><border/></borders><cellStyleXfs count="1"><xf numFmtId="0" fontId="0"/></cellStyleXfs>
<cellXfs count="5">${format(0)}${format(49)}${format(49, 1)}${format(4)}${format(164)}</cellXfs>
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>`;

/** XML cannot hold control characters. Excel spells them _x0001_, so text that looks like that is spelt out too. */
const escaped = (text: string): string =>
  text
    .replace(/_(?=x[\da-f]{4}_)|(?![\t\n])[\p{Cc}\p{Cs}\ufffe\uffff]/giu, (sign) => {
      return `_x${sign.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}_`;
    })
    .replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);

const letters = (n: number): string =>
  (n < 26 ? "" : letters(Math.floor(n / 26) - 1)) + String.fromCharCode(65 + (n % 26));

const textCell = (at: string, text: string, style: number): string =>
  `<c r="${at}" s="${style}" t="inlineStr"><is><t xml:space="preserve">${escaped(text)}</t></is></c>`;

function cell(at: string, text: string | null | undefined, { name, type }: Column): string {
  if (text === null || text === undefined) return "";
  const number = (digits: string | number, style: number): string =>
    `<c r="${at}" s="${style}"><v>${digits}</v></c>`;
  if (type === "DATE") return number(Date.parse(text) / DAY_MS + EPOCH_DAY, STYLE.date);
  if (/^(DECIMAL|INT|BIGINT)/.test(type))
    return number(text, type.endsWith(",2)") ? STYLE.money : STYLE.number);
  const shown = harmless(text);
  if (shown.length > LONGEST_TEXT) throw beyondExcel(`a text of more than 32,767 characters, as ${name} has`);
  return textCell(at, shown, STYLE.text);
}

/** The columns are as wide as the first rows need. */
function worksheetStart(columns: readonly Column[], rows: readonly Row[]): string {
  const widths = columns.map(({ name }, n) => {
    const longest = rows.reduce((most, row) => Math.max(most, row[name]?.length ?? 0), name.length);
    return `<col min="${n + 1}" max="${n + 1}" width="${Math.min(longest + 4, WIDEST)}" customWidth="1"/>`;
  });
  const headings = columns.map(({ name }, n) => textCell(`${letters(n)}1`, name, STYLE.heading));
  return `${DECLARATION}<worksheet ${MAIN}><sheetViews><sheetView workbookViewId="0">
<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>
<cols>${widths.join("")}</cols>
<sheetData><row r="1">${headings.join("")}</row>`;
}

async function* worksheet({ columns, chunks }: StreamedSheet): AsyncIterable<string> {
  let line = 1;
  const rowXml = (row: Row): string => {
    line++;
    return `<row r="${line}">${columns.map((column, n) => cell(`${letters(n)}${line}`, row[column.name], column)).join("")}</row>`;
  };
  for await (const rows of chunks) {
    if (line + rows.length > ROW_LIMIT) throw beyondExcel("more than 1,048,575 rows");
    if (rows.length) yield (line === 1 ? worksheetStart(columns, rows) : "") + rows.map(rowXml).join("");
  }
  yield `${line === 1 ? worksheetStart(columns, []) : ""}</sheetData></worksheet>`;
}

type Part = readonly [path: string, xml: AsyncIterable<string> | Iterable<string>];

async function* zipped(parts: readonly Part[]): AsyncIterable<Uint8Array> {
  const pieces: Uint8Array[] = [];
  const zip = new Zip((error, piece) => {
    if (error) throw error;
    pieces.push(piece);
  });
  for (const [path, xml] of parts) {
    // A fixed time, so that the same rows give the same file.
    const file = Object.assign(new ZipDeflate(path, { level: 3 }), { mtime: new Date(2000, 0, 1) });
    zip.add(file);
    let size = 0;
    for await (const text of xml) {
      const bytes = Buffer.from(text);
      size += bytes.length;
      if (size > MOST_BYTES) throw beyondExcel("more than 4 GB of cells");
      file.push(bytes);
      yield* pieces.splice(0);
    }
    file.push(new Uint8Array(), true);
  }
  zip.end();
  yield* pieces;
}

function relationships(targets: readonly (readonly [type: string, path: string])[]): string {
  const each = targets.map(
    ([type, path], n) => `<Relationship Id="rId${n + 1}" Type="${LINKS}/${type}" Target="${path}"/>`,
  );
  return `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${each.join("")}</Relationships>`;
}

/** The file in pieces, so that the rows need not fit in memory. */
export async function* excelBytes(sheets: readonly StreamedSheet[]): AsyncIterable<Uint8Array> {
  const paths = sheets.map((_, n) => `worksheets/sheet${n + 1}.xml`);
  const typed = (path: string, type: string): string =>
    `<Override PartName="/xl/${path}" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.${type}+xml"/>`;
  const tabs = sheets.map(
    ({ name }, n) => `<sheet name="${name.slice(0, 31)}" sheetId="${n + 1}" r:id="rId${n + 1}"/>`,
  );
  const parts: Record<string, string> = {
    "[Content_Types].xml": `<Types xmlns="${SCHEMAS}/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="xml" ContentType="application/xml"/>
${typed("workbook.xml", "sheet.main")}${typed("styles.xml", "styles")}${paths.map((path) => typed(path, "worksheet")).join("")}</Types>`,
    "_rels/.rels": relationships([["officeDocument", "xl/workbook.xml"]]),
    "xl/workbook.xml": `<workbook ${MAIN} xmlns:r="${LINKS}"><sheets>${tabs.join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": relationships([
      ...paths.map((path) => ["worksheet", path] as const),
      ["styles", "styles.xml"],
    ]),
    "xl/styles.xml": STYLES,
  };
  yield* zipped([
    ...Object.entries(parts).map(([path, xml]): Part => [path, [DECLARATION + xml]]),
    ...sheets.map((sheet, n): Part => [`xl/${paths[n]}`, worksheet(sheet)]),
  ]);
}
