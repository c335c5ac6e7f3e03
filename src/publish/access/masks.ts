// What stands in place of a name, for a reader who may see a row's cost but not whose it is.
import { IDLE, UNATTRIBUTED, UNKNOWN } from "../../base/names/user-name.js";
import { identifier, join, literal, raw, type Sql, sql } from "../../base/sql/sql.js";
import {
  PERSON_COLUMNS,
  RESOURCE_COLUMNS,
  RULE_COLUMNS,
  TAG_COLUMNS,
  WORKLOAD_COLUMNS,
} from "./catalogue.js";

export const MASKED = "(masked)";

const NOBODY = [UNATTRIBUTED, IDLE, UNKNOWN, "(spread)", "(true_up)", "(markup)", "(transfer)"];

/** Without the secret there is no pseudonym, rather than one that a list of names could undo. */
function pseudonym(prefix: string, text: string): Sql {
  const digest = sql`sha2(salt || ${literal(prefix)} || ${raw(text)}, 256)`;
  return sql`coalesce(${literal(prefix)} || substr(${digest}, 1, 16), ${literal(MASKED)})`;
}

/** For a row that has `salt`, and `named`, which says whether the reader may know whose it is. */
export function maskedColumn(name: string): Sql {
  const column = identifier(name);
  const unless = (isHarmless: string, standIn: Sql): Sql =>
    sql`CASE WHEN named OR ${raw(isHarmless)} THEN ${column}\n    WHEN ${column} IS NOT NULL THEN ${standIn} END`;
  // The reason for a transfer may name people.
  if (name === "note") return sql`CASE WHEN named OR component <> 'transfer' THEN note END`;
  if (TAG_COLUMNS.includes(name)) return sql`CASE WHEN named THEN ${column} END`;
  if (RULE_COLUMNS.includes(name)) return unless(`${name} LIKE '(%'`, literal(MASKED));
  if (RESOURCE_COLUMNS.includes(name))
    return unless("resource_type IN ('warehouse', 'product')", pseudonym("resource-", "resource_id"));
  if (name === "application") return unless("false", pseudonym("application-", name));
  if (WORKLOAD_COLUMNS.includes(name))
    return unless("workload_type IN ('warehouse', 'product')", pseudonym("workload-", "workload_id"));
  if (!PERSON_COLUMNS.includes(name)) return column;
  const text = sql`CAST(${column} AS STRING)`;
  const shown = sql`WHEN named OR ${text} IN (${join(NOBODY.map(literal))}) THEN ${text}`;
  return name === "origin_id"
    ? sql`CASE ${shown}\n    WHEN origin_id IS NOT NULL THEN ${pseudonym("origin-", name)} END`
    : sql`CASE ${shown}\n    ELSE ${pseudonym("user-", "lower(user_name)")} END`;
}
