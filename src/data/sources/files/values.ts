// SQL that turns one cell into a typed value.
import { NULL_WORDS, ROUNDED_ID, ROUNDED_ID_ADVICE } from "../../../base/files/grid.js";
import type { ColumnType } from "../../../base/sql/rows.js";
import { join, literal, raw, type Sql, sql, sqlFile } from "../../../base/sql/sql.js";
import { GAUGE } from "../shapes/columns.js";
import type { SourceColumn } from "../source.js";

const NUMBER = String.raw`[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d\d?)?`;
/** In CSV, 1.000 may be a thousand: only the rest of the file can tell. */
const CSV_WHOLE_NUMBER = String.raw`[-+]?(\d+\.?\d*[eE][-+]?\d\d?|\d+\.0{4,}|(0|\d{4,})\.000)`;
const DAMAGED_ID = String.raw`${ROUNDED_ID.source.slice(1, -1)}|\d+\.0+`;

export const isAmountType = (type: ColumnType): boolean => type.startsWith("DECIMAL");
export const isTimeType = (type: ColumnType): boolean => type === "DATE" || type === "TIMESTAMP";
export const isNumberType = (type: ColumnType): boolean => isAmountType(type) || type.endsWith("INT");

/** Trimmed, and NULL where it is empty or a word for null. */
export function cleanText(text: Sql): Sql {
  return sqlFile("data/sources/files/read_text", {
    text,
    null_words: sql`[${join(NULL_WORDS.map(literal))}]`,
  });
}

/** Puts the fractions of JSON text in quotes, since DuckDB reads bare ones as DOUBLE and loses digits. */
export function withExactNumbers(json: Sql): Sql {
  return sql`regexp_replace(${json}, ${literal(String.raw`(\w ?"\s*:\s*)(-?\d+[.eE][-+\deE]*)`)}, ${literal(String.raw`\1"\2"`)}, 'g')`;
}

export const jsonPointer = (key: string): Sql =>
  literal(`/${key.replaceAll("~", "~0").replaceAll("/", "~1")}`);

export interface Conversion {
  /** NULL where the text is no such value. */
  readonly value: Sql;
  /** What to say then, after the text. Absent where any text will do. */
  readonly problem?: string;
}

/** A whole map or array: whether the text is one, and the text unless it is empty. Some writers give [] for {}. */
export function wholeJson({ json }: SourceColumn, text: Sql): Required<Conversion> & { readonly fails: Sql } {
  const [mark, kind] = json === "map" ? ["{", "object"] : ["[", "array"];
  return {
    value: sql`nullif(nullif(${text}, '{}'), '[]')`,
    fails:
      json === "any"
        ? raw("false")
        : sql`NOT (starts_with(${text}, ${literal(mark)}) AND json_valid(${text})) AND ${text} NOT IN ('[]', '')`,
    problem: `is not a JSON ${kind}. Export the column with to_json()`,
  };
}

function spelled(text: Sql, spelling: NonNullable<SourceColumn["spelling"]>): Sql {
  if (spelling === "capitals") return sql`upper(${text})`;
  const cases = spelling.map((word) => sql`WHEN ${literal(word.toLowerCase())} THEN ${literal(word)}`);
  return sql`CASE lower(${text}) ${join(cases, " ")} ELSE ${text} END`;
}

export function fromText(
  { name, type, monthFirst, spelling }: SourceColumn,
  text: Sql,
  isCsv: boolean,
): Conversion {
  if (spelling) return { value: spelled(text, spelling) };
  if (type === "BOOLEAN")
    return { value: sql`TRY_CAST(${text} AS BOOLEAN)`, problem: "is neither true nor false" };
  if (type === "TIMESTAMP") {
    const problem = "is not a time. Write it as 2026-03-10T14:30:00Z, or with another offset";
    return { value: sqlFile("data/sources/files/read_timestamp", { text }), problem };
  }
  if (type === "DATE") {
    const plain = sqlFile("data/sources/files/read_date", { text });
    const slashed = sql`CASE WHEN ${text} LIKE '%/%/2___' THEN CAST(try_strptime(${text}, '%m/%d/%Y') AS DATE) END`;
    return {
      value: monthFirst ? sql`coalesce(${slashed}, ${plain})` : plain,
      problem: "is not a date. Write it as YYYY-MM-DD",
    };
  }
  if (isAmountType(type)) {
    const value = sql`CASE WHEN regexp_full_match(${text}, ${literal(NUMBER)}) THEN TRY_CAST(${text} AS ${raw(type)}) END`;
    return { value, problem: "is not a number of at most 20 whole digits. Write it as 1234.50" };
  }
  if (isNumberType(type)) {
    const pattern = literal(isCsv ? CSV_WHOLE_NUMBER : NUMBER);
    const value = sqlFile("data/sources/files/read_integer", { text, pattern, type: raw(type) });
    return {
      value,
      problem: "is not a whole number that fits the column. Mend it, or export the file again",
    };
  }
  if (!name.endsWith("_id")) return { value: sql`CAST(${text} AS ${raw(type)})` };
  return {
    value: sqlFile("data/sources/files/read_id", { text, rounded: literal(DAMAGED_ID) }),
    problem: ROUNDED_ID_ADVICE,
  };
}

/** A Parquet value as the wanted type, where every value of its own type fits that. */
export function fromTyped(value: Sql, from: string, to: ColumnType): Sql | undefined {
  const cast = sql`CAST(${value} AS ${raw(to)})`;
  if (from === '"NULL"' || from === (to === "STRING" ? "VARCHAR" : to)) return cast;
  if (to === "TIMESTAMP") {
    // Ten times faster than a cast, which would consult the time zone for every row.
    if (from === "TIMESTAMP WITH TIME ZONE") return sql`make_timestamp(epoch_us(${value}))`;
    return /^(TIMESTAMP_|DATE$)/.test(from) ? cast : undefined;
  }
  // A gauge, such as a percentage of CPU, is a floating-point number at its source. Money never is.
  if (to === GAUGE && /^(DOUBLE|FLOAT)$/.test(from)) return sql`TRY_CAST(${value} AS ${raw(to)})`;
  const isInteger = /^(U?(TINYINT|SMALLINT|INTEGER)|BIGINT)$/.test(from);
  const [, precision, scale] = /^DECIMAL\((\d+),\s*(\d+)\)$/.exec(from) ?? [];
  const fits =
    to === "STRING"
      ? isInteger || scale === "0"
      : isAmountType(to)
        ? isInteger || Number(precision) - Number(scale) <= 20
        : (to === "BIGINT" && isInteger) || (to === "INT" && from === "INTEGER");
  return fits ? cast : undefined;
}
