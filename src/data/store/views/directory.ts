// Assembles the directory's views from the files in sql/data/store/views/directory.

import { normalEntityName, normalEntityValue } from "../../../base/names/entity.js";
import { normalUserName, quickUserName } from "../../../base/names/user-name.js";
import { type Bindings, date, numeric, raw, type Sql, sql, sqlFile } from "../../../base/sql/sql.js";
import { FIRST_DAY, LAST_DAY } from "../../../base/values/day.js";

/** The bindings that give a hand-written row's entity its stored spelling. */
export const ENTITY_SPELLING = {
  entity_name: normalEntityName(raw("organizational_entity_name")),
  entity_value: normalEntityValue(raw("organizational_entity_value")),
} as const;

/** An id under more names than this is a placeholder in adopted rows, and no person. */
const MOST_NAMES = 5;
/** A shorter id in user_info may be a staff number that equals someone's Databricks id by chance. */
export const SHORTEST_ID = 10;

const SPELLING = { ...ENTITY_SPELLING, user_name: quickUserName(raw("user_name")) };

const view = (name: string, bindings: Bindings): Sql =>
  sqlFile(`data/store/views/directory/${name}`, bindings);

export const userInfoRows = (tables: Bindings = {}): Sql =>
  view("user_info_rows", { ...tables, ...SPELLING });

export const directoryRows = (tables: Bindings = {}): Sql =>
  view("directory_rows", {
    ...tables,
    ...SPELLING,
    whose: raw("user_name AS charged_name, 1 AS alias_place"),
    chosen: raw(""),
  });

/** Those of the people who have cost, once for each name that they are charged under. */
const chargedRows = (tables: Bindings): Sql =>
  view("directory_rows", {
    ...tables,
    ...SPELLING,
    whose: raw("charged_name, alias_place"),
    chosen: sql`JOIN (
      SELECT user_name AS charged_name, known_as, place AS alias_place FROM ${tables["table.user_alias"] ?? sql`(${userAlias(tables)})`} AS a
    ) AS aliases ON aliases.known_as = everyone.user_name`,
  });

export const memberNames = (tables: Bindings = {}): Sql => view("member_names", { ...tables, ...SPELLING });

export const entityNames = (tables: Bindings = {}): Sql =>
  view("entity_names", { ...tables, member_names: memberNames(tables) });

export const unseenEdits = (rows: Sql = directoryRows()): Sql =>
  view("unseen_edits", { directory_rows: rows });

export const userAlias = (tables: Bindings = {}): Sql =>
  view("user_alias", {
    ...tables,
    other_name: normalUserName(raw("all_names.user_name")),
    most_names: numeric(MOST_NAMES),
    shortest_id: numeric(SHORTEST_ID),
    last_day: date(LAST_DAY),
  });

export const userDisplayName = (tables: Bindings = {}): Sql =>
  view("user_display_name", { directory_rows: chargedRows(tables) });

const periods = (rows: Sql, next_day: Sql = sql`(${view("next_day", {})})`): Sql =>
  view("periods", { directory_rows: rows, next_day, first_day: date(FIRST_DAY), last_day: date(LAST_DAY) });

export const chargedMembership = (): Sql =>
  view("charged_membership", { periods: periods(chargedRows({})), more: raw("") });

/** The same on the days that have cost, which no unrecorded change reaches, and with `is_unseen`. */
export const membershipOfCost = (tables: Bindings = {}): Sql =>
  view("charged_membership", {
    periods: periods(chargedRows(tables), date(LAST_DAY)),
    more: raw(", is_unseen"),
  });

export const membership = (): Sql => view("membership", { periods: periods(directoryRows()) });

/** The columns that say what a row of cost is for, and why its user carries it. */
export const RESOURCE_NAMES = ["product", "resource_type", "resource_id", "resource_name", "basis"] as const;

/** Holds for the rows of an entity view that come from cost_agg_day. */
export const OF_WAREHOUSE: Sql = raw("(warehouse_id IS NOT DISTINCT FROM resource_id)");
