// Who pays: the rules and the tree, and what they make of each row of cost.
import type { DescribedColumn, Table } from "../../engines/engine.js";
import { costEntityWorkloadDay, payerMembers } from "../views/payers.js";
import {
  CLOUD_COST,
  column,
  DBU,
  DBU_COST,
  ENTITY_NAME,
  ENTITY_VALUE,
  IDLE_COST,
  IDLE_DBU,
  PARENTS,
  type View,
} from "./columns.js";
import { COST_ROW, LABELS, ORIGIN, WORKLOAD, WORKLOAD_NAME_COLUMN } from "./workloads.js";

const PERIOD = [column("start_date", "DATE", "The first day."), column("end_date", "DATE", "The last day.")];
export const DIMENSION = column(
  "dimension",
  "STRING",
  "An entity name that stands alone, or (tree) for all levels of the tree.",
);

export const PAYER_BOOK: Table = {
  name: "payer_book",
  description: "The rules and the tree: today's, and those that closed months keep. Commands write it.",
  key: [],
  columns: [
    column(
      "through_month",
      "STRING",
      "The last closed month that keeps this version, YYYY-MM; NULL for today's.",
    ),
    column("kind", "STRING", "levels, unit or rule."),
    column("place", "INT", "Its order."),
    column("content", "STRING", "The levels, the unit's period or the rule, as JSON."),
  ],
};

export const ENTITY_LEVEL: Table = {
  name: "entity_level",
  description:
    "The entity names that the tree, rules, owners and tags give, and when each is a level of the tree.",
  key: [],
  columns: [
    ENTITY_NAME,
    DIMENSION,
    column("depth", "INT", "1 for the top of the tree, and for a name that stands alone."),
    ...PERIOD,
  ],
};

export const ORG_UNIT: Table = {
  name: "org_unit",
  description:
    "The tree that holds on each day: for each unit and period, one row for every level, with the unit that it counts towards there.",
  key: [],
  columns: [
    column("unit_level", "STRING", "The unit's own level, such as cost_center."),
    column("unit", "STRING", "The unit, such as 0410."),
    column("unit_depth", "INT", "The number of its level, from 1 at the top."),
    ...PERIOD,
    column("path", "STRING", "The unit and those above it, as JSON."),
    column("display_name", "STRING", "The unit's name to show; NULL if it has none."),
    column("owner", "STRING", "Its owner's e-mail address."),
    column("account", "STRING", "Its account in the general ledger."),
    column(ENTITY_NAME.name, "STRING", "A level. It is unit_level on the unit's own row."),
    column(
      ENTITY_VALUE.name,
      "STRING",
      "The unit itself, the one above it at that level, or (unassigned) below it.",
    ),
    PARENTS,
  ],
};

const RULES: readonly DescribedColumn[] = [
  column(
    "rule",
    "STRING",
    "What assigned it: a rule's name, or (owner), (tag) or (person); NULL if nothing did.",
  ),
  column("narrowed_by", "STRING", "What then gave it to a unit further down the tree, if anything."),
];

export const PAYER_DAY: Table = {
  name: "payer_day",
  description:
    "The rows of cost_workload_day with who pays them, wherever more than a person's own entity decides. Read the view cost_entity_workload_day instead.",
  key: [],
  clusterBy: ["billing_date"],
  columns: [
    ...COST_ROW,
    ...ORIGIN,
    ...WORKLOAD,
    ...LABELS,
    DIMENSION,
    column("payer", "STRING", "The entity, or in the tree its path; NULL if there is none."),
    ...RULES,
    column(
      "person_within",
      "STRING",
      "How the path must start of a unit that is written into user_info later, for it to count; NULL if none can.",
    ),
    column("passed_over", "STRING", "A value that was offered and is no unit of the tree, as NAME=VALUE."),
    column("is_shared", "BOOLEAN", "Whether a rule would share it, so that it counts towards no share."),
    ...[DBU, DBU_COST, CLOUD_COST, IDLE_DBU, IDLE_COST].map((one) => ({
      ...one,
      type: "DECIMAL(18,2)" as const,
    })),
    column("stamp", "STRING", "Stands for the rules, tree and directory that the day was matched with."),
  ],
};

export const PAYER_MEMBER: View = {
  name: "payer_member",
  description: "The periods in which a name with cost is wholly one entity's, as the entity views read them.",
  columns: [
    column("user_name", "STRING", "The name that has cost, in lower case."),
    DIMENSION,
    column("payer", "STRING", "The entity, or in the tree its path."),
    ...PERIOD,
    column(
      "is_unseen",
      "BOOLEAN",
      "Whether it is from an edit of user_info that no command has recorded yet.",
    ),
  ],
  query: payerMembers,
};

export const COST_ENTITY_WORKLOAD_DAY: View = {
  name: "cost_entity_workload_day",
  description:
    "Each row of cost_workload_day under each entity name, with the rule that put it there. Filter on one name: each of them sums to the bill.",
  columns: [
    ...COST_ROW,
    ...ORIGIN,
    ...WORKLOAD,
    WORKLOAD_NAME_COLUMN,
    ...LABELS,
    ENTITY_NAME,
    column(ENTITY_VALUE.name, "STRING", "The entity charged, or (unassigned), (unattributed) or (idle)."),
    PARENTS,
    ...RULES,
    DBU,
    DBU_COST,
    CLOUD_COST,
  ],
  query: costEntityWorkloadDay,
};

export const PAYER_TABLES: readonly Table[] = [PAYER_BOOK, ENTITY_LEVEL, ORG_UNIT, PAYER_DAY];
