// The query that reads files of one shape as a source's columns, and the checks on their values.

import { typedNull } from "../../../base/sql/nulls.js";
import { identifier, join, literal, numeric, raw, type Sql, sql } from "../../../base/sql/sql.js";
import { REDACTABLE, REDACTED } from "../redaction.js";
import type { SourceColumn, SourceSpec } from "../source.js";
import { type FoundColumn, labelOf, type Place } from "./columns.js";
import { type ExportFile, pathList } from "./file.js";
import { LONGEST_LINE } from "./lines.js";
import {
  cleanText,
  fromText,
  fromTyped,
  isAmountType,
  jsonPointer,
  wholeJson,
  withExactNumbers,
} from "./values.js";

/** Files of one format and shape, which one call reads. */
export interface Batch {
  readonly spec: SourceSpec;
  readonly files: readonly [ExportFile, ...ExportFile[]];
  readonly found: readonly FoundColumn[];
  /** Set where sums of the checked rows, by `file`, are staged or kept in their place. */
  readonly summed?: (rows: Sql) => Sql;
}

export interface Check {
  readonly fails: Sql;
  readonly label: string;
  /** The text to show before the problem; none for an empty cell. */
  readonly text?: Sql;
  readonly problem: string;
}

export interface Scan {
  /** Has the source's columns, `file_index`, and whatever the checks and `blank` need. */
  readonly rows: Sql;
  readonly checks: readonly Check[];
  /** True for a row whose used cells are all empty. */
  readonly blank: Sql;
  /** By the names of `REDACTABLE`: true for a row that has a word in place of that column. */
  readonly redacted: ReadonlyMap<string, Sql>;
}

const EMPTY = "Fill it in, or export the file again";
const NOT_JSON =
  "is not a JSON object. Export the struct with to_json(), or its fields as columns of their own";

export const hasFolderColumns = ({ found }: Batch): boolean =>
  found.some(({ places }) => places.some(({ fields }) => fields[0].partition));

/** The table function that reads the files as they are. */
export function readFiles(files: Batch["files"], withNames = false): Sql {
  const [file] = files;
  const paths = pathList(files.map(({ copy, path }) => copy ?? path));
  const common = sql`${paths}, hive_partitioning = false${raw(withNames ? ", filename = 'export_path'" : "")}`;
  if (file.format === "parquet") return sql`read_parquet(${common}, binary_as_string = true)`;
  const options = sql`${common}, compression = ${literal(file.gzip && !file.copy ? "gzip" : "uncompressed")}`;
  if (file.format === "json") return sql`read_json_objects(${options}, format = ${literal(file.layout)})`;
  const columns = file.fields.filter(({ partition }) => !partition).map((_, n) => `c${n}: 'VARCHAR'`);
  // A statement's text may be 16 MB long. Unless the buffer holds a whole number of the longest lines, one can be lost.
  return sql`read_csv(${options}, auto_detect = false, header = true, columns = {${raw(columns.join(", "))}},
    delim = ${literal(file.copy ? "," : file.delimiter)}, quote = '"', escape = '"', max_line_size = ${numeric(LONGEST_LINE)}, buffer_size = ${numeric(2 * LONGEST_LINE)})`;
}

function folderValue(name: string): Sql {
  const written = sql`regexp_extract(export_path, ${literal(String.raw`.*[/\\]${name}=([^/\\]*)[/\\]`)}, 1)`;
  return sql`nullif(url_decode(${written}), '__HIVE_DEFAULT_PARTITION__')`;
}

export const parquetValue = ({ fields }: Place): Sql =>
  fields.slice(1).reduce((struct, { name }) => sql`${struct}[${literal(name)}]`, identifier(fields[0].name));

/** The first character spares nearly every row the pattern. */
const isRedacted = (text: Sql): Sql =>
  sql`(CASE WHEN NOT starts_with(${text}, '{') THEN regexp_matches(${text}, ${REDACTED}) ELSE false END)`;

const unredacted = ({ name }: SourceColumn, text: Sql, value: Sql): Sql =>
  REDACTABLE.has(name) ? sql`CASE WHEN NOT ${isRedacted(text)} THEN ${value} END` : value;

/** Text is checked as it is read, since a whole bill is too large to be read once more for that. */
function typedJson(column: SourceColumn, place: Place, type: string): Sql {
  if (type !== "VARCHAR")
    return wholeJson(column, sql`CAST(to_json(${parquetValue(place)}) AS STRING)`).value;
  const { value, fails, problem } = wholeJson(column, parquetValue(place));
  const message = literal(`A value of ${labelOf(place)} in a Parquet file ${problem}.`);
  return sql`CASE WHEN ${fails} THEN raise_error(${message}) ELSE ${value} END`;
}

/** The column straight from Parquet, where its type leaves nothing to check but nulls. */
export function typedColumn({ column, places: [place] }: FoundColumn): Sql | undefined {
  if (!place) return column.dayOf ? undefined : typedNull(column.type);
  const { type, name, partition, fields } = place.fields.at(-1) ?? place.fields[0];
  if (partition) return column.type === "STRING" && !column.notNull ? folderValue(name) : undefined;
  if (!type) return undefined;
  const [key] = place.keys;
  if (column.json && /^(VARCHAR|MAP|STRUCT|LIST)$/.test(type)) return typedJson(column, place, type);
  if (key === undefined) return fromTyped(parquetValue(place), type, column.type);
  const isTextMap = type === "MAP" && fields?.[0]?.fields?.every((part) => part.type === "VARCHAR");
  const isValue = isTextMap && place.keys.length === 1 && column.type === "STRING";
  return isValue ? sql`${parquetValue(place)}[${literal(key)}]` : undefined;
}

/** Gives each expression a name in a layer of the query, so that it is computed once. */
class Layers {
  private readonly layers: Sql[][] = [];
  private count = 0;

  add(depth: number, expression: Sql, name = `x${this.count++}`): Sql {
    this.layers[depth] = [...(this.layers[depth] ?? []), sql`${expression} AS ${identifier(name)}`];
    return identifier(name);
  }

  over(from: Sql): Sql {
    return this.layers.reduce(
      (inner, layer, depth) => sql`(SELECT ${raw(depth ? "*, " : "")}${join(layer)} FROM ${inner})`,
      from,
    );
  }
}

/** Text is cut out in one layer and cleaned in the next: once for a cell, again for each key in it. */
const MOST_KEYS = 3;
const TEXT_LAYER = 2 * (MOST_KEYS + 1);

class ScanBuilder {
  readonly layers = new Layers();
  readonly checks: Check[] = [];
  readonly cells: Sql[] = [];
  readonly jsonKeys: string[] = [];
  readonly redacted = new Map<string, Sql>();
  private readonly texts = new Map<string, Sql>();

  constructor(private readonly file: ExportFile) {}

  private cell(place: Place): Sql {
    const { name, type = "", partition } = place.fields.at(-1) ?? place.fields[0];
    if (partition) return folderValue(name);
    if (this.file.format === "json") return raw(`cells[${this.jsonKeys.push(name)}]`);
    if (this.file.format === "csv") return raw(`c${place.position}`);
    const value = parquetValue(place);
    // Data frames write a missing number as NaN.
    if (/^(DOUBLE|FLOAT)$/.test(type)) return sql`nullif(CAST(${value} AS STRING), 'nan')`;
    return sql`CAST(${/^(STRUCT|MAP|LIST)$/.test(type) ? sql`to_json(${value})` : value} AS STRING)`;
  }

  /** The clean text at a place. */
  private text(place: Place, column: SourceColumn): Sql {
    const id = `${place.position} ${labelOf(place)}`;
    const known = this.texts.get(id);
    if (known) return known;
    const key = place.keys.at(-1);
    const written =
      key === undefined
        ? this.cell(place)
        : this.member({ ...place, keys: place.keys.slice(0, -1) }, key, column);
    const depth = 2 * place.keys.length;
    const text = this.layers.add(depth + 1, cleanText(this.layers.add(depth, written)));
    if (key === undefined && !place.fields[0].partition) this.cells.push(text);
    this.texts.set(id, text);
    return text;
  }

  /** A test that a struct or map is at fault, which it is not where it may be redacted and is. */
  private unlessRedacted({ path: [name = ""] }: SourceColumn, text: Sql, fails: Sql): Sql {
    if (!REDACTABLE.has(name)) return fails;
    const redacted = isRedacted(text);
    this.redacted.set(name, redacted);
    return sql`${fails} AND NOT ${redacted}`;
  }

  private member(struct: Place, key: string, column: SourceColumn): Sql {
    const exact = isAmountType(column.type);
    const json = this.text(struct, column);
    const label = labelOf(struct);
    if (!this.checks.some((check) => check.text === json)) {
      const fails = sql`NOT (starts_with(${json}, '{') AND json_valid(${json})) AND ${json} <> '[]'`;
      this.checks.push({
        fails: this.unlessRedacted(column, json, fails),
        label,
        text: json,
        problem: NOT_JSON,
      });
    }
    return sql`TRY(json_extract_string(${exact ? withExactNumbers(json) : json}, ${jsonPointer(key)}))`;
  }

  private converted({ column, places }: FoundColumn, label: string): Sql {
    const texts = places.map((place) => this.text(place, column));
    const text =
      texts.length === 1 && texts[0] ? texts[0] : this.layers.add(TEXT_LAYER, sql`coalesce(${join(texts)})`);
    if (column.json) {
      const { value, fails, problem } = wholeJson(column, text);
      this.checks.push({ fails: this.unlessRedacted(column, text, fails), label, text, problem });
      return unredacted(column, text, value);
    }
    const { value, problem } = fromText(column, text, this.file.format === "csv");
    const fails = sql`${identifier(column.name)} IS NULL AND ${text} IS NOT NULL`;
    if (problem) this.checks.push({ fails, label, text, problem });
    // DuckDB takes a quote after several spaces for part of the value; a converted copy mends that.
    if (this.file.format === "csv" && !this.file.copy && column.type === "STRING") {
      this.checks.push({ fails: sql`starts_with(${text}, '"')`, label, text, problem: "has a stray quote" });
    }
    return value;
  }

  add(found: FoundColumn): void {
    const { column, places } = found;
    if (!places[0] && column.dayOf) {
      this.layers.add(TEXT_LAYER + 2, sql`CAST(${identifier(column.dayOf)} AS DATE)`, column.name);
      return;
    }
    const label = places[0] ? labelOf(places[0]) : column.name;
    const typed = this.file.format === "parquet" || !places[0] ? typedColumn(found) : undefined;
    if (!typed) this.layers.add(TEXT_LAYER + 1, this.converted(found, label), column.name);
    else this.layers.add(0, column.type === "STRING" ? sql`nullif(${typed}, '')` : typed, column.name);
    if (column.notNull)
      this.checks.push({
        fails: sql`${identifier(column.name)} IS NULL`,
        label,
        problem: `it is empty. ${EMPTY}`,
      });
  }
}

/** A statement needs one of these, to belong to a day. */
export const eitherTime = ({ name, columns }: SourceSpec): SourceColumn[] =>
  name === "history" ? columns.filter((column) => /^(start|end)_time$/.test(column.name)) : [];

/** With `numbered`, the rows are read in order and have a `position`, from 1. */
export function scanOf(batch: Batch, numbered = false): Scan {
  const { spec, files, found } = batch;
  const builder = new ScanBuilder(files[0]);
  const { layers, checks, cells, jsonKeys, redacted } = builder;
  layers.add(0, raw(numbered ? "row_number() OVER ()" : "file_index"), numbered ? "position" : "file_index");
  for (const column of found) builder.add(column);
  const times = eitherTime(spec).map(({ name }) => name);
  if (times.length) {
    const fails = raw(times.map((name) => `${name} IS NULL`).join(" AND "));
    checks.push({
      fails,
      label: times.join(" and "),
      problem: `both are empty, so the statement has no day. ${EMPTY}`,
    });
  }
  const withNames = hasFolderColumns(batch);
  let from = readFiles(files, withNames);
  if (files[0].format === "json") {
    const json = spec.columns.some(({ type }) => isAmountType(type))
      ? withExactNumbers(raw("json"))
      : raw("json");
    from = sql`(SELECT file_index, ${raw(withNames ? "export_path, " : "")}json_extract_string(${json}, [${join(jsonKeys.map(jsonPointer))}]) AS cells FROM ${from})`;
  }
  const blank = cells.length ? sql`coalesce(${join(cells)}) IS NULL` : raw("false");
  return { rows: layers.over(from), checks, blank, redacted };
}
