import { normalUserName, quickUserName, userName } from "../../base/names/user-name.js";
import { type Span, timeBounds } from "../../base/sql/bounds.js";
import { typedNull } from "../../base/sql/nulls.js";
import { identifier, join, literal, raw, type Sql, scratch, sql, sqlFile } from "../../base/sql/sql.js";
import type { Engine } from "../../data/engines/engine.js";
import { hashOf } from "../../data/engines/functions.js";
import { perform, type Step } from "../../data/engines/steps.js";
import { SYSTEM_HISTORY, sharedIdentities } from "../../data/settings/schema.js";
import { HISTORY_COLUMNS, labelColumn, tagColumn } from "../../data/sources/specs.js";
import type { Billed } from "./bills.js";
import { type Inputs, specOf } from "./inputs.js";
import { eachMetric } from "./metrics.js";
import { unionOf } from "./scans.js";

const BY_NAME = quickUserName(raw("executed_by"));
const AS_NAME = quickUserName(raw("executed_as"));

const SENT_BY = sql`coalesce(${BY_NAME}, ${AS_NAME})`;
const listOf = (principals: readonly string[]): Sql =>
  join(principals.map((principal) => literal(userName(principal))));

function chargedUser(principals: readonly string[], tag: Sql): Sql {
  if (principals.length === 0) return sql`coalesce(${SENT_BY}, '(unknown)')`;
  return sqlFile("charge/allocation/2_activity/parts/charged_user", {
    sender: SENT_BY,
    principals: listOf(principals),
    tagged: normalUserName(tag),
  });
}

/** What a row of `activity` stands for. */
const SENDER = [
  ...["account_id", "workspace_id", "warehouse_id", "end_day"],
  ...["executed_by", "executed_by_user_id", "executed_as", "executed_as_user_id"],
  ...["user_tag", "origin_type", "origin_id"],
];

/** The columns of history that those follow from. */
const TEXTS = [
  ...["account_id", "workspace_id", "warehouse_id"],
  ...["executed_by", "executed_by_user_id", "executed_as", "executed_as_user_id"],
  ...[
    "client_application",
    "dashboard_id",
    "legacy_dashboard_id",
    "job_id",
    "notebook_id",
    "genie_space_id",
    "alert_id",
  ],
];

/** The columns of history that say what a statement was for. */
const labelsOf = ({ queryTags = [], application }: Inputs): string[] => [
  ...["dbt_model", "airflow_dag", "airflow_task"],
  ...(application ? ["client_application"] : []),
  ...queryTags.map((_, n) => labelColumn(n)),
];

/** What to group by and to select for columns of text. DuckDB groups by their hash in two thirds of the time. */
function grouping(
  engine: Engine,
  columns: readonly string[],
  hash = hashOf(engine, columns),
): [by: Sql, selected: Sql] {
  if (engine.name !== "duckdb") return [raw(columns.join(", ")), raw(columns.join(", "))];
  return [hash, raw(columns.map((name) => `first(${name}) AS ${name}`).join(", "))];
}

/** The rows that start in the window or run into it, and then those that end in it with a reversed or missing start. */
function waysToLieIn(span: Span): Sql[] {
  const { since, until } = timeBounds(span);
  const starts = sql`start_time >= ${since} AND start_time < ${until}`;
  const ends = sql`end_time >= ${since} AND end_time < ${until}`;
  return [
    starts,
    sql`start_time < ${since} AND end_time >= ${since}`,
    sql`${ends} AND start_time >= ${until}`,
    sql`${ends} AND start_time IS NULL`,
  ];
}

/** What `statements` calls a column of history. */
export const inStatements = (column: string): string =>
  /^(start|end)_time$/.test(column) ? `${column}_ms` : column;

/** The rows of history that lie in the span, with their times in milliseconds. */
export function statementsIn({ engine, sources }: Inputs, span: Span, columns: readonly string[]): Sql {
  const read = columns.map((name) =>
    inStatements(name) === name ? identifier(name) : raw(`unix_millis(${name}) AS ${inStatements(name)}`),
  );
  const ways = waysToLieIn(span);
  // DuckDB skips no file by an OR, and Spark plans and lists files anew for each scan.
  return unionOf(
    (engine.name === "duckdb" ? ways : [join(ways, " OR ")]).map((in_window) =>
      sqlFile("charge/allocation/2_activity/1_statements", { ...sources, columns: join(read), in_window }),
    ),
  );
}

/** Keeps a sender's statements apart: one row of `activity` for each value of a column, or each statement of a user. */
export type Detail = { readonly column: string } | { readonly user: string };

/** A further column of the sittings: `of` each statement, gathered `by` an aggregate function, and then `finished`. */
export type Mark = Record<"name" | "of" | "by" | "finished", Sql>;

export interface Scan {
  readonly detail?: Detail;
  /** With the columns of history that they need. */
  readonly marks?: { readonly list: readonly Mark[]; readonly columns: readonly string[] };
}

const userTags = (billed: Billed): string[] =>
  sharedIdentities(billed.rules.allocation).map(({ tag }) => tagColumn(billed.userTags.indexOf(tag)));

/** Of several, each counts only from its own principals. One alone is tested after the grouping, which is quicker. */
function userTag(billed: Billed): Sql {
  const tags = userTags(billed).map((column) => identifier(column));
  if (tags.length < 2) return tags[0] ?? typedNull("STRING");
  const offered = sharedIdentities(billed.rules.allocation).map(
    ({ principals }, n) =>
      sql`CASE WHEN ${SENT_BY} IN (${listOf(principals)}) THEN ${normalUserName(tags[n] as Sql)} END`,
  );
  return sql`coalesce(${join(offered)})`;
}

const columnsOf = (billed: Billed, { detail, marks }: Scan): string[] => [
  ...new Set([
    ...HISTORY_COLUMNS,
    ...Object.keys(billed.rules.allocation.weights),
    ...userTags(billed),
    ...labelsOf(billed),
    ...(detail && "column" in detail ? [detail.column] : []),
    ...(marks?.columns ?? []),
  ]),
];

function fileOf(
  billed: Billed,
  name: string,
  { detail, marks }: Scan = {},
  { statements = "statements", keepsLabels = false } = {},
): Sql {
  const tag = userTag(billed);
  const texts = [...new Set([...TEXTS, ...labelsOf(billed)])];
  const sender = [...SENDER, ...labelsOf(billed)];
  const principals = sharedIdentities(billed.rules.allocation).flatMap((shared) => shared.principals);
  const detailId = (): Sql => {
    if (!detail) return typedNull("INT");
    if ("column" in detail) return identifier(detail.column);
    return sql`CASE WHEN ${chargedUser(principals, tag)} = ${literal(detail.user)} THEN statement_id END`;
  };
  const list = marks?.list ?? [];
  const [by_texts, texts_of_group] = grouping(billed.engine, [...texts, "user_tag"]);
  const [by_sender, sender_of_group] = grouping(
    billed.engine,
    keepsLabels ? sender : SENDER,
    raw("sender_key"),
  );
  const bindings = {
    ...{ by_texts, texts_of_group, by_sender, sender_of_group },
    finished_marks: join(
      list.map(({ name, finished }) => sql`${finished} AS ${name}, `),
      "",
    ),
    statements: scratch(statements),
    user_tag: tag,
    detail_id: detailId(),
    sender_key: hashOf(billed.engine, SENDER),
    label_key: hashOf(billed.engine, labelsOf(billed)),
    charged_user: chargedUser(principals, raw("user_tag")),
    by_name: BY_NAME,
    as_name: AS_NAME,
    marks: join(
      list.map(({ name, of }) => sql`${of} AS ${name}, `),
      "",
    ),
    gathered_marks: join(
      list.map(({ name, by }) => sql`${by}(${name}) AS ${name}, `),
      "",
    ),
  };
  return sqlFile(`charge/allocation/2_activity/${name}`, bindings, {
    ...eachMetric(billed.rules),
    texts: texts.map((column) => ({ name: raw(column) })),
    sender: sender.map((column) => ({ name: raw(column) })),
    kept: columnsOf(billed, { detail, marks }).map((column) => ({ name: identifier(inStatements(column)) })),
  });
}

const sittingSteps = (billed: Billed, scan: Scan, statements: string, sittings: string): Step[] => [
  ["define", "work", fileOf(billed, "4_work", scan, { statements })],
  ["stage", sittings, fileOf(billed, "5_sittings", scan)],
  ["define", "sittings", sql`SELECT * FROM ${scratch(sittings)}`],
];

/** The one pass over history. It names the statements `work` and their sums `sittings`, which with copies are `delivered`. */
export const scanSteps = (billed: Billed, span: Span, scan: Scan = {}): Step[] => [
  ["define", "statements", statementsIn(billed, span, columnsOf(billed, scan))],
  ...sittingSteps(billed, scan, "statements", "delivered"),
];

/** Where a statement stands twice, makes `work` and `sittings` again from its fullest copy. */
export async function dropCopies(billed: Billed, scan: Scan = {}): Promise<void> {
  // The system table itself holds each statement once.
  if (!billed.files && specOf(billed, "history").table === SYSTEM_HISTORY) return;
  const [check] = await billed.engine.query(fileOf(billed, "2_has_copies"));
  if (check?.has_copies !== "true") return;
  await perform(billed.engine, [
    ["stage", "clean_statements", fileOf(billed, "3_clean_statements", scan)],
    ...sittingSteps(billed, scan, "clean_statements", "clean_sittings"),
  ]);
}

export const activityOf = (billed: Billed): Sql => fileOf(billed, "6_activity");

/** Gives a row if any statement of the sittings has a label. */
export const anyLabelled = (billed: Billed): Sql =>
  sql`SELECT end_day FROM ${scratch("sittings")} WHERE coalesce(${raw(labelsOf(billed).join(", "))}) IS NOT NULL LIMIT 1`;

/** `work`, `sittings` and `activity` once more, with a row of activity for each set of labels. */
export const byLabel = (billed: Billed): Record<"work" | "sittings" | "activity", Sql> => ({
  work: fileOf(billed, "parts/work_by_label"),
  sittings: fileOf(billed, "parts/sittings_by_label"),
  activity: fileOf(billed, "6_activity", {}, { keepsLabels: true }),
});
