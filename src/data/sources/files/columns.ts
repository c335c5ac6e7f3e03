// Finds a source's columns in a file, whether their structs are nested, JSON text or flattened.
import { InputError } from "../../../base/errors.js";
import { quoted, snakeCase } from "../../../base/files/grid.js";
import { headersOfTag, isQueryTag } from "../flat-keys.js";
import type { SourceColumn, SourceSpec } from "../source.js";
import { damaged, type ExportFile, type Field, titleOf } from "./file.js";

/** Where a file holds a column. */
export interface Place {
  /** The position of `fields[0]` among the file's. */
  readonly position: number;
  /** A column of the file, then the fields of its Parquet structs. */
  readonly fields: readonly [Field, ...Field[]];
  /** The keys still to follow inside the last field, which is JSON text or a map. */
  readonly keys: readonly string[];
}

export interface FoundColumn {
  readonly column: SourceColumn;
  /** None where the file lacks it. Several only in JSON, whose rows may differ in shape. */
  readonly places: readonly Place[];
}

const stepsOf = ({ path, mapKey }: SourceColumn): string[] =>
  mapKey === undefined ? [...path] : [...path, mapKey];

export const labelOf = ({ fields, keys }: Place): string =>
  [...fields.map(({ name }) => name.trim()), ...keys].join(".");

/** Each name that a file may give to the column or to a struct around it, the flattest first. */
function spellings(column: SourceColumn, spec: SourceSpec): { name: string; keys: string[] }[] {
  const steps = stepsOf(column);
  const found = [];
  for (let end = steps.length; end > 0; end--) {
    // A map's key alone could be the name of any column.
    for (let start = 0; start < (column.mapKey === undefined ? end : 1); start++) {
      found.push({ name: snakeCase(steps.slice(start, end).join("_")), keys: steps.slice(end) });
    }
    if (end === steps.length) found.push({ name: column.name, keys: [] });
  }
  // Both prices end in "default", and both endpoints in "endpoint_id": alone, it is the first of them.
  const first = spec.columns.find((other) => other.path.at(-1) === column.path.at(-1));
  return first === column
    ? found
    : found.filter(({ name, keys }) => keys.length || name !== column.path.at(-1));
}

/** The columns of a file that may hold one of a source, and the keys to follow in them. */
interface Option {
  readonly name: string;
  readonly fits: (header: string) => boolean;
  readonly keys: readonly string[];
}

function optionsOf(column: SourceColumn, spec: SourceSpec, snaked: ReadonlyMap<string, string>): Option[] {
  const named = (name: string, keys: readonly string[]): Option => ({
    name,
    fits: (header) => snaked.get(header) === name,
    keys,
  });
  if (!isQueryTag(column)) {
    const options = new Map(spellings(column, spec).map(({ name, keys }) => [name, keys]));
    return [...options].map(([name, keys]) => named(name, keys));
  }
  const flat = headersOfTag(column, spec.columns, [...snaked.keys()]);
  return [
    { name: stepsOf(column).join("."), fits: (header) => flat.includes(header), keys: [] },
    named(column.path.join("_"), stepsOf(column).slice(-1)),
  ];
}

function descend(place: Place, isExact = false): Place | undefined {
  const [key, ...keys] = place.keys;
  const last = place.fields.at(-1);
  if (key === undefined || last?.type !== "STRUCT") return place;
  const field =
    last.fields?.find(({ name }) => name === key) ??
    last.fields?.find(({ name }) => !isExact && snakeCase(name) === key);
  return field && descend({ ...place, fields: [...place.fields, field], keys });
}

export function findColumns(spec: SourceSpec, file: ExportFile): FoundColumn[] {
  const snaked = new Map(file.fields.map(({ name }) => [name, snakeCase(name)]));
  return spec.columns.map((column) => {
    const places = optionsOf(column, spec, snaked).flatMap(({ name, fits, keys }) => {
      const named = file.fields.flatMap((field, position) =>
        fits(field.name) ? (descend({ position, fields: [field], keys }, column.isExactKey) ?? []) : [],
      );
      if (file.format !== "json" && named.filter(({ fields }) => !fields[0].partition).length > 1) {
        throw new InputError(`${titleOf(file)} has two columns named ${name}. Rename or remove one.`);
      }
      // SQL cannot name such a key.
      if (named.some(({ fields }) => fields[0].name.includes("\0")))
        throw damaged(titleOf(file), `the name of its column ${name} holds a NUL character`);
      return named;
    });
    return { column, places: file.format === "json" ? places : places.slice(0, 1) };
  });
}

/** Writers of JSON leave out nulls, and these are null in every row of many a sound export. */
const mayBeUnwritten = ({ name, mapKey }: SourceColumn): boolean =>
  name === "price_end_time" || mapKey !== undefined;

export function checkColumns(spec: SourceSpec, file: ExportFile, found: readonly FoundColumn[]): void {
  const absent = found.filter(({ places }) => places.length === 0).map(({ column }) => column);
  const missing = absent
    .filter(
      (column) => column.required && !column.dayOf && !(file.format === "json" && mayBeUnwritten(column)),
    )
    .map(({ path, mapKey }) => `${path.join(".")}${mapKey === undefined ? "" : ` (for ${quoted(mapKey)})`}`);
  const prices = spec.columns.filter(({ path }) => path[0] === "pricing");
  if (prices.length && prices.every((column) => absent.includes(column))) {
    missing.push(prices.map(({ path }) => path.join(".")).join(" or "));
  }
  if (missing.length === 0) return;
  throw new InputError(
    `${titleOf(file)} looks like an export of ${spec.table}, but lacks the ${missing.length > 1 ? "columns" : "column"} ${[...new Set(missing)].join(", ")}. Export it again with the query that "chargeback init" writes, or move it out of the folder.`,
  );
}
