// Assembles the directory's views from the files in sql/data/store/views/directory.

import {
  DEFAULT_ENTITY_NAME,
  normalEntityName,
  normalEntityValue,
  UNASSIGNED,
} from "../../../base/names/entity.js";
import { IDLE, normalUserName, quickUserName, UNATTRIBUTED } from "../../../base/names/user-name.js";
import { largestRemainder } from "../../../base/split/largest-remainder.js";
import {
  type Bindings,
  date,
  join,
  literal,
  numeric,
  raw,
  type Sql,
  sql,
  sqlFile,
} from "../../../base/sql/sql.js";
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

export const directoryRows = (chosen: Sql = raw("true"), tables: Bindings = {}): Sql =>
  view("directory_rows", { ...tables, ...SPELLING, chosen });

export const entityNames = (tables: Bindings = {}): Sql => view("entity_names", { ...tables, ...SPELLING });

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
  view("user_display_name", { ...tables, directory_rows: directoryRows(raw("true"), tables) });

const periods = (rows: Sql): Sql =>
  view("periods", {
    directory_rows: rows,
    unseen_edits: unseenEdits(raw("SELECT * FROM directory_rows")),
    first_day: date(FIRST_DAY),
    last_day: date(LAST_DAY),
  });

export const chargedMembership = (): Sql =>
  view("charged_membership", {
    periods: periods(directoryRows(raw("user_name IN (SELECT known_as FROM aliases)"))),
  });

export const membership = (): Sql => view("membership", { periods: periods(directoryRows()) });

/** The columns that say what a row of cost is for, and why its user carries it. */
export const RESOURCE_NAMES = ["product", "resource_type", "resource_id", "resource_name", "basis"] as const;

/** Holds for the rows of an entity view that come from cost_agg_day. */
export const OF_WAREHOUSE: Sql = raw("(warehouse_id IS NOT DISTINCT FROM resource_id)");

export const taggedEntities = (tables: Bindings = {}): Sql =>
  view("tagged_entities", {
    ...tables,
    tag_key: sql`replace(replace(${quickUserName(raw("tags.tag_key"))}, '-', ''), '_', '')`,
    tag_value: quickUserName(raw("offered.tag_value")),
    reserved: join([UNASSIGNED, UNATTRIBUTED, IDLE].map(literal)),
  });

const RESOURCE_DAY = ["billing_date", "account_id", "workspace_id", "resource_type", "resource_id"];

/** For a query that joins `costs` to `tags`. */
const taggedCharges = (): Bindings => ({
  charges: view("charges", {}),
  tagged_entities: taggedEntities(),
  same_resource: raw(RESOURCE_DAY.map((key) => `tags.${key} = costs.${key}`).join(" AND ")),
  person_decides: raw("(costs.basis = 'measured' OR tags.entity_value IS NULL)"),
});

function splitCosts(): Sql {
  const amongValues = {
    group: [
      "billing_date",
      "account_id",
      "workspace_id",
      "warehouse_id",
      "cloud",
      "user_name",
      "currency_code",
      "entity_name",
      ...RESOURCE_NAMES,
    ],
    tieBreak: "entity_value",
    spareWeight: "millionths",
  };
  const parts = largestRemainder({
    ...amongValues,
    parts: view("split_members", taggedCharges()),
    weightOf: { dbu: "millionths", dbu_cost: "millionths", cloud_cost: "millionths" },
  });
  // Idle amounts follow those parts rather than the percentages, which keeps each within its part.
  const weightOf = { idle_dbu: "abs(dbu_part)", idle_cost: "abs(dbu_cost_part)" };
  const split = largestRemainder({ ...amongValues, parts, weightOf });
  return sqlFile("data/store/views/directory/split_costs", { split });
}

export const costEntityUserDay = (): Sql =>
  sqlFile("data/store/views/directory/cost_entity_user_day", {
    ...taggedCharges(),
    entity_names: entityNames(),
    default_entity_name: literal(DEFAULT_ENTITY_NAME),
    named_rows: join([UNATTRIBUTED, IDLE].map(literal)),
    unassigned: literal(UNASSIGNED),
    split_costs: splitCosts(),
  });
