import { normalUserName, userName } from "../../base/names/user-name.js";
import { type Span, timeBounds } from "../../base/sql/bounds.js";
import { typedNull } from "../../base/sql/nulls.js";
import {
  type Bindings,
  identifier,
  join,
  literal,
  raw,
  type Sql,
  scratch,
  sql,
  sqlFile,
} from "../../base/sql/sql.js";
import { type Day, daysOf, timeOfMs } from "../../base/values/day.js";
import { stageIfFree } from "../../data/engines/engine.js";
import { SYSTEM_HISTORY } from "../../data/settings/schema.js";
import { HISTORY_COLUMNS, tagColumn } from "../../data/sources/specs.js";
import type { Billed } from "./bills.js";
import { type Inputs, tableOf } from "./inputs.js";
import { eachMetric } from "./metrics.js";
import { unionOf } from "./scans.js";

const NO_TEXT = typedNull("STRING");
const BY_NAME = normalUserName(raw("executed_by"));
const AS_NAME = normalUserName(raw("executed_as"));

function chargedUser(principals: readonly string[], tag: Sql): Sql {
  const sender = sql`coalesce(${BY_NAME}, ${AS_NAME})`;
  if (principals.length === 0) return sql`coalesce(${sender}, '(unknown)')`;
  return sqlFile("charge/allocation/2_activity/parts/charged_user", {
    sender,
    principals: join(principals.map((principal) => literal(userName(principal)))),
    tagged: normalUserName(tag),
  });
}

/** What a row of `activity` stands for. */
const SENDER = [
  ...["account_id", "workspace_id", "warehouse_id", "end_day"],
  ...["executed_by", "executed_by_user_id", "executed_as", "executed_as_user_id"],
  ...["user_tag", "origin_type", "origin_id"],
];

/** Spark's hash skips a NULL, and so could not tell which of two columns holds a value. */
const SENDER_KEY = {
  duckdb: raw(`hash(${SENDER.join(", ")})`),
  databricks: raw(`xxhash64(${SENDER.map((name) => `${name}, ${name} IS NULL`).join(", ")})`),
};

/** The rows that overlap the window, and then those that start or end in it with a reversed or missing time. */
function waysToLieIn(span: Span): Sql[] {
  const { since, until } = timeBounds(span);
  const starts = sql`start_time >= ${since} AND start_time < ${until}`;
  const ends = sql`end_time >= ${since} AND end_time < ${until}`;
  return [
    sql`end_time >= ${since} AND start_time < ${until}`,
    sql`${starts} AND end_time < ${since}`,
    sql`${starts} AND end_time IS NULL`,
    sql`${ends} AND start_time >= ${until}`,
    sql`${ends} AND start_time IS NULL`,
  ];
}

/** Names the rows of history in the window `statements`, and gives their columns. */
export async function defineStatements(
  { engine, sources }: Inputs,
  span: Span,
  more: readonly string[] = [],
  hasSoundTimes = false,
): Promise<Bindings[]> {
  const read = [...HISTORY_COLUMNS, ...more].map((column) => {
    const isTime = column.endsWith("_time");
    const name = identifier(isTime ? `${column}_ms` : column);
    return { name, value: isTime ? sql`unix_millis(${identifier(column)}) AS ${name}` : name };
  });
  const columns = join(read.map(({ value }) => value));
  const ways = waysToLieIn(span).slice(0, hasSoundTimes ? 1 : undefined);
  // DuckDB skips no file by an OR, and Spark plans and lists files anew for each scan.
  const scans = (engine.name === "duckdb" ? ways : [join(ways, " OR ")]).map((in_window) =>
    sqlFile("charge/allocation/2_activity/1_statements", { ...sources, columns, in_window }),
  );
  await engine.define("statements", unionOf(scans));
  return read;
}

function isKnownClean({ cleanDays }: Inputs, { since, until }: Span): boolean {
  const dayOf = (ms: number): Day => timeOfMs(ms).slice(0, 10) as Day;
  return daysOf({ from: dayOf(since), to: dayOf(until - 1) }).every((day) => cleanDays?.has(day));
}

/** The system table itself holds each statement once. */
export const mayHoldCopies = (inputs: Inputs): boolean =>
  inputs.historyFiles !== undefined || tableOf(inputs, "history") !== SYSTEM_HISTORY;

async function hasCopies(inputs: Inputs): Promise<boolean> {
  if (!mayHoldCopies(inputs)) return false;
  const [check] = await inputs.engine.query(sqlFile("charge/allocation/2_activity/2_has_copies"));
  return check?.has_copies === "true";
}

/** Keeps a sender's statements apart: one row of `activity` for each value of a column, or each statement of a user. */
export type Detail = { readonly column: string } | { readonly user: string };

/** Names the window's statements `work`, and from one pass over them gives `sittings`, `activity` and `busy_hours`. */
export async function stageStatements(billed: Billed, span: Span, detail?: Detail): Promise<void> {
  const { engine, userTags } = billed;
  const { weights, shared_identities: shared } = billed.rules.allocation;
  const tags = shared ? [tagColumn(userTags.indexOf(shared.tag))] : [];
  const tag = tags[0] ? identifier(tags[0]) : NO_TEXT;
  const principals = shared?.principals ?? [];
  const more = [...Object.keys(weights), ...tags, ...(detail && "column" in detail ? [detail.column] : [])];
  const isClean = isKnownClean(billed, span);
  const kept = await defineStatements(billed, span, more, isClean);
  const cleaned = !isClean && (await hasCopies(billed));
  const step = (name: string): string => `charge/allocation/2_activity/${name}`;
  if (cleaned) await engine.stage("clean_statements", sqlFile(step("3_clean_statements"), {}, { kept }));

  const detailId = (): Sql => {
    if (!detail) return typedNull("INT");
    if ("column" in detail) return identifier(detail.column);
    return sql`CASE WHEN ${chargedUser(principals, tag)} = ${literal(detail.user)} THEN statement_id END`;
  };
  const bindings = {
    statements: scratch(cleaned ? "clean_statements" : "statements"),
    user_tag: tag,
    detail_id: detailId(),
    sender_key: SENDER_KEY[engine.name],
    charged_user: chargedUser(principals, raw("user_tag")),
    by_name: BY_NAME,
    as_name: AS_NAME,
  };
  const lists = { ...eachMetric(billed.rules), sender: SENDER.map((name) => ({ name: raw(name) })) };
  await engine.define("work", sqlFile(step("4_work"), bindings, lists));
  await engine.stage("sittings", sqlFile(step("5_sittings"), bindings, lists));
  await engine.stage("activity", sqlFile(step("6_activity"), bindings, lists));
  await stageIfFree(
    engine,
    "busy_hours",
    sqlFile("charge/allocation/3_minutes/2_busy_hours", timeBounds(span)),
  );
}
