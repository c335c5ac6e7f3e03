// From the lines of a cloud's export to the rows of the source cloud_cost, on either engine.
import { nullColumn } from "../../../base/sql/nulls.js";
import { identifier, join, literal, raw, type Sql, sql, sqlFile } from "../../../base/sql/sql.js";
import type { SourceSpec, Sources } from "../source.js";
import { isAccountWide } from "../specs.js";
import { type CloudSpec, TAG_KEYS } from "./formats.js";

/** Spaces, also those that do not break. */
const GAP = String.raw`[\s\xA0]*`;

/** A tag's value in a JSON map or list of pairs, whatever the case, prefix and separators of its key. */
function tagValue(keys: readonly string[]): Sql {
  const key = `"(?:[^"]*/)?(?:user[:_])?(?:${keys.map((words) => words.replaceAll(" ", "[_-]?")).join("|")})"`;
  const value = `${GAP}:${GAP}"([^"]*)"`;
  const found = (pattern: string): Sql =>
    sql`nullif(regexp_extract(line_tags, ${literal(`(?i)${pattern}`)}, 1), '')`;
  const keyFirst = found(`${key}(?:${GAP},${GAP}"value")?${value}`);
  const valueFirst = found(`"value"${value}${GAP},${GAP}"key"${GAP}:${GAP}${key}`);
  return sql`coalesce(${keyFirst}, CASE WHEN line_tags LIKE '%]%' THEN ${valueFirst} END)`;
}

const CREDIT = String.raw`"amount"${GAP}:${GAP}"?(-?[\d.]+(?:[eE][-+]?\d+)?)"?${GAP}[,}]`;

const PATTERNS = {
  ...Object.fromEntries(Object.entries(TAG_KEYS).map(([tag, keys]) => [`${tag}_tag`, tagValue(keys)])),
  json_start: literal(String.raw`^(\[${GAP})?\{?${GAP}["}\]]`),
  sound_credits: literal(String.raw`${CREDIT}|^\W+(credits\W+)?$`),
};

/** What differs between files, on DuckDB, and tables, on Databricks. */
export interface Medium {
  /** The column that tells a line's file or table. */
  readonly origin: Sql;
  /** Whether a line may be delivered again without Databricks' tags. */
  readonly restates: boolean;
  /** The function that raises an error. */
  readonly fail: Sql;
  /** The sum of a list of numbers in text; 0 for none. */
  readonly total: (texts: Sql) => Sql;
}

export const FILES: Medium = {
  origin: raw("file"),
  restates: true,
  fail: raw("error"),
  total: (texts) => sql`coalesce(list_sum(CAST(${texts} AS DECIMAL(36,18)[])), 0)`,
};

export const TABLES: Medium = {
  origin: raw("source_file"),
  restates: false,
  fail: raw("raise_error"),
  total: (texts) =>
    sql`coalesce(aggregate(${texts}, CAST(0 AS DECIMAL(36,18)), (total, item) -> CAST(total + CAST(item AS DECIMAL(36,18)) AS DECIMAL(36,18))), 0)`,
};

function creditsIn({ total }: Medium): Record<string, Sql> {
  const sumIn = (text: Sql): Sql => total(sql`regexp_extract_all(${text}, ${literal(CREDIT)}, 1)`);
  const commitment = literal(String.raw`\{[^{}]*COMMITTED_USAGE_DISCOUNT[^{}]*\}`);
  return {
    credits: sumIn(raw("line_credits")),
    commitment_credits: sumIn(sql`CAST(regexp_extract_all(line_credits, ${commitment}, 0) AS STRING)`),
  };
}

const step = (name: string, bindings = {}): Sql => sqlFile(`data/sources/cloud/${name}`, bindings);

/** The columns of `lineSums`, beside the origin. */
export const SUM_COLUMNS =
  `usage_date billing_period cloud_account machine_id kind resource_id currency_code line_class
  line_type cloud line_count plain_cost net_cost usd_cost prepaid prepaid_count has_net lacks_tags is_amortized
  exported_at fault bad_tags cluster_tag`.split(/\s+/);

/** `lines` has the export's columns and the medium's origin. */
export function lineSums({ format, lacksTags }: CloudSpec, lines: Sql, medium: Medium): Sql {
  return step("sums", {
    ...PATTERNS,
    lines: step(format.name, { ...PATTERNS, ...creditsIn(medium), dollars: step("dollars"), lines }),
    origin: medium.origin,
    lacks_tags: raw(String(lacksTags)),
    names_others: raw(String(medium.restates)),
  });
}

/** Whether costs are kept in US dollars: by the setting, and else unless the prices are only in other currencies. */
export function isInDollars(currency: string | undefined, { prices }: Sources): Sql {
  if (currency || !prices) return raw(String((currency ?? "USD") === "USD"));
  return sql`(SELECT coalesce(bool_or(upper(currency_code) = 'USD'), true) FROM ${prices} AS all_prices)`;
}

const judged = (spec: SourceSpec, sums: Sql): Sql =>
  step("judged", { sums, with_clusters: raw(String(isAccountWide(spec))) });

/** `sums` has the rows of `lineSums`, with the `source_file` of their delivery or table. */
export const cloudRows = (spec: SourceSpec, sums: Sql, inDollars: Sql, { fail }: Medium): Sql =>
  step("rows", { judged: judged(spec, sums), in_dollars: inDollars, fail });

export const cloudRemarks = (spec: SourceSpec, sums: Sql): Sql =>
  step("remarks", { judged: judged(spec, sums) });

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
  "cluster_tag",
  "is_amortized",
];

/** The rows of `cloudRows` in the columns of the source. The exports name neither account nor workspace. */
export function asSource({ columns }: SourceSpec, rows: Sql): Sql {
  const cells = columns.map((column) =>
    SUMMED.includes(column.name) ? identifier(column.name) : nullColumn(column),
  );
  return sql`(SELECT ${join(cells)}, source_file FROM (${rows}\n) AS exported_rows)`;
}

/** Rows in Databricks' own shape. Where only warehouses are charged, the others must not pass for unmatched. */
export function inScope(spec: SourceSpec, rows: Sql): Sql {
  if (spec.name !== "cloud_cost" || isAccountWide(spec)) return rows;
  const cells = spec.columns.map(({ name }) =>
    name === "cost" ? raw("CASE WHEN warehouse_id <> '' THEN cost END AS cost") : identifier(name),
  );
  return sql`(SELECT ${join(cells)}, source_file FROM ${rows} AS cloud_rows)`;
}
