// From the lines of a cloud's export to the rows of the source cloud_cost, on either engine.
import { quoted } from "../../../base/files/grid.js";
import { nullColumn } from "../../../base/sql/nulls.js";
import { identifier, join, literal, raw, type Sql, sql, sqlFile } from "../../../base/sql/sql.js";
import { formatAmount, plural } from "../../../base/values/format.js";
import { byText } from "../../../base/values/grouping.js";
import type { Engine } from "../../engines/engine.js";
import type { SourceSpec } from "../source.js";
import { isAccountWide } from "../specs.js";
import { type CloudFormat, TAG_KEYS } from "./formats.js";

/** Spaces, also those that do not break. */
const GAP = String.raw`[\s\xA0]*`;

/** Finds a tag's value in JSON text, whatever the case, prefix and separators of its key. */
function tagPattern(keys: readonly string[]): Sql {
  const key = keys.map((words) => words.replaceAll(" ", "[_-]?")).join("|");
  return literal(`(?i)"(?:[^"]*/)?(?:user[:_])?(?:${key})"${GAP}(?:,${GAP}"value"${GAP})?:${GAP}"([^"]*)"`);
}

const PATTERNS = {
  ...Object.fromEntries(Object.entries(TAG_KEYS).map(([tag, keys]) => [`${tag}_tag`, tagPattern(keys)])),
  json_start: literal(String.raw`^(\[${GAP})?\{?${GAP}["}\]]`),
};

const typedLines = ({ name }: CloudFormat, lines: Sql): Sql =>
  sqlFile(`data/sources/cloud/${name}`, { lines });

/** `lines` has the format's columns and `source_file`. `fail` is the engine's function that raises an error. */
export function cloudSums(
  spec: SourceSpec,
  format: CloudFormat,
  lines: Sql,
  fail: "error" | "raise_error",
): Sql {
  return sqlFile("data/sources/cloud/sums", {
    ...PATTERNS,
    lines: typedLines(format, lines),
    with_clusters: raw(String(isAccountWide(spec))),
    fail: raw(fail),
  });
}

export const unknownTypes = (format: CloudFormat, lines: Sql): Sql =>
  sqlFile("data/sources/cloud/unknown_types", { lines: typedLines(format, lines) });

/** A cloud may bring in a new kind of usage at any time. `unknown` has the rows of `unknownTypes`. */
export async function unknownTypeWarnings(engine: Pick<Engine, "query">, unknown: Sql): Promise<string[]> {
  const rows = await engine.query(sqlFile("data/sources/cloud/unknown_totals", { unknown }));
  rows.sort((a, b) => byText(`${a.line_type} ${a.currency_code}`, `${b.line_type} ${b.currency_code}`));
  return rows.map(({ line_type, currency_code, source_file, file_count, line_count, cost }) => {
    const others = Number(file_count) - 1;
    const place = `${source_file}${others ? ` (with ${plural(others, "other export")})` : ""}`;
    const amount = cost ? `${formatAmount(cost)} ${currency_code ?? ""}`.trim() : "no stated cost";
    return `${place} has ${plural(Number(line_count), "line")} of the unknown type ${quoted(line_type ?? "")}, for ${amount}, which nobody is charged. If that is usage of machines, change the type to Usage.`;
  });
}

const SUMMED = [
  "warehouse_id",
  "cluster_id",
  "instance_pool_id",
  "cloud",
  "usage_date",
  "cost",
  "currency_code",
  "billing_period",
  "cloud_account",
  "machine_id",
  "is_amortized",
];

/** Sums in the columns of the source. The exports name neither account nor workspace. */
export function asSource({ columns }: SourceSpec, sums: Sql): Sql {
  const cells = columns.map((column) =>
    SUMMED.includes(column.name) ? identifier(column.name) : nullColumn(column),
  );
  return sql`(SELECT ${join(cells)}, source_file FROM (${sums}\n) AS cloud_sums)`;
}

/** Rows in Databricks' own shape. Where only warehouses are charged, the others must not pass for unmatched. */
export function inScope(spec: SourceSpec, rows: Sql): Sql {
  if (spec.name !== "cloud_cost" || isAccountWide(spec)) return rows;
  const cells = spec.columns.map(({ name }) =>
    name === "cost" ? raw("CASE WHEN warehouse_id <> '' THEN cost END AS cost") : identifier(name),
  );
  return sql`(SELECT ${join(cells)}, source_file FROM ${rows} AS cloud_rows)`;
}
