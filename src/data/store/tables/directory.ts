import type { Table } from "../../engines/engine.js";
import {
  chargedMembership,
  membership,
  RESOURCE_NAMES,
  userAlias,
  userDisplayName,
} from "../views/directory.js";
import { costEntityDay, costEntityUserDay } from "../views/payers.js";
import {
  BILLING_DATE,
  CLOUD,
  CLOUD_COST,
  CURRENCY_CODE,
  column,
  DBU,
  DBU_COST,
  ENTITY_NAME,
  ENTITY_VALUE,
  IDLE_COST,
  IDLE_DBU,
  PARENTS,
  USER_NAME,
  type View,
  WAREHOUSE_DAY,
} from "./columns.js";
import { COST_DAY } from "./resources.js";

const MEMBER = column("user_name", "STRING", "The e-mail address or service principal, in lower case.");
const SHARE = column("share_percent", "DECIMAL(7,4)", "The part of the user's cost that goes to this value.");
const AMOUNTS = [DBU, DBU_COST, CLOUD_COST, IDLE_DBU, IDLE_COST, CURRENCY_CODE];
const CHARGED_VALUE = column(
  ENTITY_VALUE.name,
  "STRING",
  "The entity charged, or (unassigned), (unattributed) or (idle).",
);

export const RESOURCE_COLUMNS: View["columns"] = RESOURCE_NAMES.flatMap((name) =>
  COST_DAY.columns.filter((known) => known.name === name),
);

export const USER_INFO: Table = {
  name: "user_info",
  description: "The entities that each user belongs to now. Rows may be written with plain SQL.",
  key: ["user_name", "organizational_entity_name"],
  columns: [
    column("user_name", "STRING", "The e-mail address or service principal, as in query history."),
    column("user_id", "STRING", "The user's id in the directory."),
    column("display_name", "STRING", "The name to show."),
    ENTITY_NAME,
    ENTITY_VALUE,
  ],
};

export const MEMBERSHIP_HISTORY: Table = {
  name: "membership_history",
  description:
    "Every recorded change of a user's entity. Commands write it; read the view membership instead.",
  // The value is part of what makes a row unique, but a key may hold no NULL.
  key: [],
  columns: [
    MEMBER,
    ENTITY_NAME,
    column("start_date", "DATE", "The first day; the row holds until the user's next start_date."),
    column(ENTITY_VALUE.name, "STRING", "The entity; NULL from the day on which the user left."),
    SHARE,
    column("display_name", "STRING", "The name to show once the user has left user_info."),
    column("source", "STRING", "Who said so: file, sql, entra, okta or databricks."),
    column("in_user_info", "BOOLEAN", "Whether user_info showed this row when a command last looked."),
  ],
};

export const OWNER_RULE: Table = {
  name: "owner_rule",
  description: "Who carries unattributed and idle cost: a copy of directory.owners in the settings.",
  key: ["warehouse_id", "user_name", "organizational_entity_name", "start_date"],
  columns: [
    column(
      "warehouse_id",
      "STRING",
      "The warehouse, or * for those without a rule of their own. Beyond warehouses, resource:ID, product:NAME or product:*.",
    ),
    column("user_name", "STRING", "(unattributed) or (idle)."),
    ENTITY_NAME,
    ENTITY_VALUE,
    column("start_date", "DATE", "The first day on which the rule applies."),
    column("end_date", "DATE", "The last day on which it applies."),
  ],
};

export const TAG_RULE: Table = {
  name: "tag_rule",
  description:
    "Which tags give entities: a copy of directory.tags in the settings. A row holds either a key or a mapped value.",
  key: [],
  columns: [
    ENTITY_NAME,
    column(
      "tag_key",
      "STRING",
      "A key that gives this entity, in lower case and without hyphens or underscores.",
    ),
    column("place", "INT", "The order in which the keys are tried, from 1."),
    column("tag_value", "STRING", "A value that is mapped, in lower case."),
    column(ENTITY_VALUE.name, "STRING", "The entity that it stands for."),
  ],
};

const CHARGED_NAME = column("user_name", "STRING", "A user_name of cost_day, in lower case.");
const PERIOD = [
  ENTITY_NAME,
  ENTITY_VALUE,
  SHARE,
  column("start_date", "DATE", "The first day; 2000-01-01 for a user's first known membership."),
  column("end_date", "DATE", "The last day; 9999-12-31 if no end is known."),
];

export const USER_ALIAS: View = {
  name: "user_alias",
  description: "For each name that has cost, all names of the same Databricks user, itself included.",
  columns: [
    CHARGED_NAME,
    column("known_as", "STRING", "A name of the same person."),
    column(
      "place",
      "INT",
      "The order in which the directory is searched: 1 for user_name itself, then newest first.",
    ),
  ],
  query: userAlias,
};

export const USER_DISPLAY_NAME: View = {
  name: "user_display_name",
  description: "The name to show for each user or service principal with cost, where the directory has one.",
  columns: [CHARGED_NAME, column("display_name", "STRING", "The name to show.")],
  query: userDisplayName,
};

export const CHARGED_MEMBERSHIP: View = {
  name: "charged_membership",
  description: "The rows of membership for the names that have cost. It stays quick in a large directory.",
  columns: [
    CHARGED_NAME,
    ...PERIOD,
    column("known_as", "STRING", "The name under which the directory has the row."),
  ],
  query: chargedMembership,
};

export const MEMBERSHIP: View = {
  name: "membership",
  description: "Who belonged to which entity and when, with rows written into user_info by SQL included.",
  columns: [MEMBER, ...PERIOD],
  query: membership,
};

export const COST_ENTITY_USER_DAY: View = {
  name: "cost_entity_user_day",
  description:
    "Each row of cost_day under each entity name. Filter on one name: each of them sums to the bill. warehouse_id and idle_dbu are NULL beyond the warehouses.",
  columns: [
    ...WAREHOUSE_DAY,
    CLOUD,
    USER_NAME,
    column("display_name", "STRING", "The name to show; user_name where the directory has none."),
    ENTITY_NAME,
    CHARGED_VALUE,
    ...AMOUNTS,
    ...RESOURCE_COLUMNS,
    PARENTS,
  ],
  query: costEntityUserDay,
};

export const COST_ENTITY_DAY: View = {
  name: "cost_entity_day",
  description:
    "The cost of each entity and day: one row for all warehouses, with no resource or basis, and one for each other resource and basis. Filter on one entity name: each of them sums to the bill.",
  columns: [BILLING_DATE, ENTITY_NAME, CHARGED_VALUE, ...AMOUNTS, ...RESOURCE_COLUMNS, PARENTS],
  query: costEntityDay,
};

export const DIRECTORY_TABLES: readonly Table[] = [MEMBERSHIP_HISTORY, OWNER_RULE, TAG_RULE];
export const DIRECTORY_VIEWS: readonly View[] = [
  USER_ALIAS,
  USER_DISPLAY_NAME,
  CHARGED_MEMBERSHIP,
  MEMBERSHIP,
  COST_ENTITY_USER_DAY,
  COST_ENTITY_DAY,
];
