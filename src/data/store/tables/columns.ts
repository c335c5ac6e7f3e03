import type { ColumnType } from "../../../base/sql/rows.js";
import type { Sql } from "../../../base/sql/sql.js";
import type { DescribedColumn, Relation } from "../../engines/engine.js";

export interface View extends Relation {
  readonly query: () => Sql;
}

export function column(name: string, type: ColumnType, description: string): DescribedColumn {
  return { name, type, description };
}

export const CENTS = "DECIMAL(38,2)";
export const EXACT = "DECIMAL(38,18)";

// Columns that mean the same wherever they stand.
export const USER_NAME = column(
  "user_name",
  "STRING",
  "Who is charged: an e-mail address or service principal in lower case, or (unattributed), (idle) or (unknown).",
);
export const BILLING_DATE = column("billing_date", "DATE", "The UTC day of the usage.");
export const ACCOUNT_ID = column("account_id", "STRING", "The Databricks account.");
export const WORKSPACE_ID = column("workspace_id", "STRING", "The workspace that holds the warehouse.");
export const WAREHOUSE_ID = column("warehouse_id", "STRING", "The SQL warehouse.");
export const CLOUD = column("cloud", "STRING", "AWS, AZURE or GCP.");
export const CURRENCY_CODE = column("currency_code", "STRING", "The currency of the amounts in the row.");
export const DBU = column("dbu", CENTS, "DBUs, idle and unpriced ones included.");
export const DBU_COST = column(
  "dbu_cost",
  CENTS,
  "The cost of the priced DBUs, after discounts; NULL if none has a price.",
);
export const CLOUD_COST = column("cloud_cost", CENTS, "The cloud provider's cost; NULL if unknown.");
export const IDLE_DBU = column(
  "idle_dbu",
  CENTS,
  "The part of dbu on which no statement ran; NULL if unobserved.",
);
export const IDLE_COST = column(
  "idle_cost",
  CENTS,
  "The part of dbu_cost on which no statement ran; NULL if unobserved or unpriced.",
);
export const ENTITY_NAME = column(
  "organizational_entity_name",
  "STRING",
  "The kind of entity, such as department or cost_center.",
);
export const ENTITY_VALUE = column(
  "organizational_entity_value",
  "STRING",
  "The entity itself, such as Sales.",
);

export const PARENTS = column(
  "parents",
  "STRING",
  'The units above it in the tree, as JSON such as {"division":"Commercial"}; NULL at the top and outside the tree.',
);

export const WAREHOUSE_DAY = [BILLING_DATE, ACCOUNT_ID, WORKSPACE_ID, WAREHOUSE_ID];
export const WAREHOUSE_DAY_KEY: readonly string[] = WAREHOUSE_DAY.map(({ name }) => name);
