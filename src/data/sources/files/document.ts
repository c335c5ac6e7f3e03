// JSON whose rows lie inside another value. DuckDB cannot stream those, so the file is read whole.
import { InputError } from "../../../base/errors.js";
import { MB, readBytes } from "../../../base/files/bytes.js";
import { decodeText } from "../../../base/files/encoding.js";
import { quoted } from "../../../base/files/grid.js";
import { plural } from "../../../base/values/format.js";
import { damaged, type JsonFile } from "./file.js";

const DOCUMENT_LIMIT = 50 * MB;
/** A string that does not end is taken too, or each quote in it would start the search anew. */
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"?|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?/g;

export type JsonObject = Readonly<Record<string, unknown>>;

export const isObject = (value: unknown): value is JsonObject =>
  typeof value === "object" && value !== null && !Array.isArray(value);
export const objectOf = (value: unknown): JsonObject => (isObject(value) ? value : {});
export const listOf = (value: unknown): readonly unknown[] => (Array.isArray(value) ? value : []);

/** Every number comes as text, so that it keeps its digits. Undefined where the file is not one JSON value. */
export function parseDocument(path: string): unknown {
  const text = decodeText(path, readBytes(path, DOCUMENT_LIMIT));
  try {
    return JSON.parse(text.replace(STRING_OR_NUMBER, (token) => (token[0] === '"' ? token : `"${token}"`)));
  } catch {
    // The parser's own message quotes the file, which may hold a link with a credential.
    return undefined;
  }
}

export const brokenDocument = (path: string): InputError =>
  damaged(path, "it is not one complete JSON value");

export function readDocument(path: string): unknown {
  const document = parseDocument(path);
  if (document === undefined) throw brokenDocument(path);
  return document;
}

/** From a list of names, or of objects that each have one. */
export function columnNames(columns: unknown): string[] | undefined {
  const names = listOf(columns).map((column) => (isObject(column) ? column.name : column));
  return names.length && names.every((name) => typeof name === "string") ? names : undefined;
}

/** Gives each row's values their columns' names. `where` names the rows in a refusal. */
export function namedRows(where: string, names: readonly string[], rows: readonly unknown[]): JsonObject[] {
  const places = new Map(names.map((name, n) => [name, n]));
  const twice = names.find((name, n) => places.get(name) !== n);
  if (twice !== undefined)
    throw new InputError(`${where} has two columns named ${quoted(twice)}. Rename or remove one.`);
  return rows.map((row, n) => {
    const cells = listOf(row);
    if (cells.length === names.length) return Object.fromEntries(names.map((name, at) => [name, cells[at]]));
    throw new InputError(
      `${where}, row ${n + 1}: the row has ${plural(cells.length, "value")}, but ${names.length} columns are named. Export it again.`,
    );
  });
}

export const innerTable = (
  path: string,
  name: string,
  columns: readonly string[],
  rows: readonly JsonObject[],
): JsonFile => ({
  format: "json",
  path,
  fields: columns.map((column) => ({ name: column })),
  layout: "unstructured",
  allKeys: true,
  needsCopy: true,
  small: rows.length < 1000,
  inner: { name, rows },
});
