// Tells what a file is from its first bytes.
import { constants, gunzipSync } from "node:zlib";
import { InputError, messageOf } from "../../../base/errors.js";
import { isGzip, isOldOffice, isZip, MB, readBytes, readStart } from "../../../base/files/bytes.js";
import { countLines, plainLines, startsWith, wideEncoding } from "../../../base/files/encoding.js";
import { rowsBelow, topRows } from "../../../base/files/grid.js";
import { brokenDocument } from "./document.js";
import { type CsvFile, damaged, type Field, isSparkPart, type TextFile } from "./file.js";
import { type JsonOutline, outlineJson } from "./json.js";
import { recognise } from "./recognise.js";

const HEAD = 64 * 1024;
const WORKBOOK_LIMIT = 50 * MB;
const TABLE_NAME = /\.(csv|tsv|json|jsonl|ndjson|parquet|xlsx)(\.gz)?$/i;
const JSON_NAME = /\.(json|jsonl|ndjson)(\.gz)?$/i;
const OTHER_FORMAT =
  /\.(orc|avro|arrow|feather)$|\.(csv|tsv|json|jsonl|ndjson)\.(zst|bz2|xz|lz4|snappy|deflate)$/i;

/** Tables of text, a Parquet file, a reply of the Statement Execution API or a chunk of one, or nothing to read: with a note on why, if that may be news. */
export type Sniffed = readonly TextFile[] | "parquet" | "reply" | { readonly note: string };

const UNRELATED = { note: "not one of the source tables" };
const fieldsOf = (names: readonly string[]): Field[] => names.map((name) => ({ name }));

async function sniffWorkbook(path: string, partitions: readonly string[]): Promise<Sniffed> {
  const { readWorksheets } = await import("../../../base/files/workbook/workbook.js");
  const tables = (await readWorksheets(path, readBytes(path, WORKBOOK_LIMIT))).flatMap(
    ({ name, rows }): CsvFile[] => {
      const header = topRows(rows).find(({ cells }) => recognise([...cells, ...partitions]));
      if (!header) return [];
      const worksheet = { name, rows: rowsBelow(rows, header) };
      const fields = fieldsOf(header.cells);
      return [
        { format: "csv", path, fields, delimiter: ",", headerLine: header.line, worksheet, needsCopy: true },
      ];
    },
  );
  return tables.length ? tables : UNRELATED;
}

interface Head {
  readonly text: string;
  /** Whether the text is the whole file. */
  readonly whole: boolean;
  readonly traits: Pick<TextFile, "path" | "gzip" | "needsCopy" | "small">;
}

function readHead(path: string): Head {
  const stored = readStart(path, HEAD);
  const gzip = isGzip(stored);
  let bytes = stored;
  try {
    if (gzip) bytes = gunzipSync(stored, stored.length < HEAD ? {} : { finishFlush: constants.Z_SYNC_FLUSH });
  } catch (error) {
    throw damaged(path, messageOf(error));
  }
  const wide = wideEncoding(bytes);
  const written = new TextDecoder(wide ?? "utf-8").decode(bytes.subarray(0, HEAD));
  const text = plainLines(written);
  const whole = stored.length < HEAD && bytes.length < HEAD;
  const needsCopy = wide !== undefined || /\r[^\n]/.test(written);
  const small = whole && countLines(text) < 999 && text.split("{").length < 1000;
  return { text, whole, traits: { path, gzip, needsCopy, small } };
}

function isReply({ keys, deepKeys, layout }: JsonOutline): boolean {
  const has = (...names: readonly string[]): boolean => names.every((name) => keys.includes(name));
  const hasNoResult = has("statement_id", "status") && keys.length === 2;
  const hasManifest = has("manifest") && (has("statement_id") || deepKeys.includes("columns"));
  return layout !== "array" && (hasManifest || hasNoResult || has("data_array"));
}

async function sniffJson({ text, whole, traits }: Head, partitions: readonly string[]): Promise<Sniffed> {
  const outline = outlineJson(text);
  const { keys, deepKeys, layout, closed, wraps } = outline;
  const starts = /^\s*[[{]/.test(text);
  const isRows = recognise([...keys, ...partitions]);
  if (starts && !isRows && isReply(outline)) return "reply";
  const isWrapped = starts && !isRows && wraps;
  const tables = isWrapped ? (await import("./inner.js")).innerTables(traits.path) : undefined;
  if (tables?.some(({ fields }) => recognise(fields.map(({ name }) => name)))) return tables;
  if (isWrapped && !tables && recognise(deepKeys)) throw brokenDocument(traits.path);
  if (starts && !tables && (isRows || (!whole && !recognise(deepKeys)))) {
    return [{ format: "json", ...traits, fields: fieldsOf(keys), layout, allKeys: whole }];
  }
  if (recognise(deepKeys) || deepKeys.includes("data_array")) {
    throw new InputError(
      `${traits.path} has other text or another object around its rows. Leave only a JSON array of rows, or one row on each line.`,
    );
  }
  if (starts && !tables && !closed) throw damaged(traits.path, "its JSON does not end");
  return /^\s*\[\s*\]\s*$/.test(text) ? { note: "no rows" } : UNRELATED;
}

async function sniffText(path: string, partitions: readonly string[]): Promise<Sniffed> {
  const head = readHead(path);
  const { text, traits } = head;
  if (text.trim() === "") {
    // Spark writes an empty part for a task without rows, and JSON Lines has no header to leave.
    if (isSparkPart(traits)) return [];
    if (JSON_NAME.test(path) || !TABLE_NAME.test(path)) return { note: "empty" };
    throw damaged(path, "it is empty");
  }
  if (/^\s*(\[\s*)?\{\s*"/.test(text) || JSON_NAME.test(path)) {
    const json = await sniffJson(head, partitions);
    if (json !== UNRELATED) return json;
  }
  const { headerCandidates } = await import("../../../base/files/csv.js");
  for (const { cells, delimiter, line } of headerCandidates(text)) {
    if (cells.length < 2 || !recognise([...cells, ...partitions])) continue;
    // Notes and scripts may list the columns too, somewhere below their first line.
    if (line > 1 && /\.(md|ya?ml|html?|py|[cm]?[jt]s|sh|log)$/i.test(path)) break;
    const needsCopy = traits.needsCopy || line > 1;
    return [{ format: "csv", ...traits, needsCopy, fields: fieldsOf(cells), delimiter, headerLine: line }];
  }
  if (TABLE_NAME.test(path) && (text.includes("\0") || /\.(parquet|xlsx)/i.test(path))) {
    throw damaged(path, "its content is not what its name says");
  }
  if (/\.[ct]sv(\.gz)?$/i.test(path) && /^.*[,;\t]"?\d{4}-\d\d-\d\d[T ]\d\d:\d\d/.test(text)) {
    throw new InputError(
      `${path}, line 1: this is a row, not a header. Export it with the names of its columns (in Spark: header=true), or move it out of the folder.`,
    );
  }
  return UNRELATED;
}

/** `partitions` are the columns that the names of its folders add. */
export async function sniff(path: string, partitions: readonly string[]): Promise<Sniffed> {
  const magic = readStart(path, 12);
  if (startsWith(magic, "PAR1")) return "parquet";
  if (startsWith(magic.subarray(8), "DUCK")) return [];
  if (OTHER_FORMAT.test(path)) {
    throw new InputError(
      `${path} is in a format that cannot be read. Export it as Parquet, CSV or JSON (gzip is fine), or move it out of the folder.`,
    );
  }
  if (isOldOffice(magic))
    return { note: "an old or locked Office file: if it is an export, save it as .xlsx" };
  if (!isZip(magic)) return sniffText(path, partitions);
  if (/\.zip$/i.test(path)) return { note: "an archive: if it holds exports, unzip it" };
  return /\.(docx|pptx|jar|whl)$/i.test(path) ? UNRELATED : sniffWorkbook(path, partitions);
}
