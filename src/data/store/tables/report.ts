import type { Table } from "../../engines/engine.js";
import { costEntityOriginDay } from "../views/payers.js";
import {
  CLOUD,
  CLOUD_COST,
  CURRENCY_CODE,
  column,
  DBU_COST,
  ENTITY_NAME,
  ENTITY_VALUE,
  PARENTS,
  USER_NAME,
  type View,
  WAREHOUSE_DAY,
} from "./columns.js";
import { RESOURCE_COLUMNS } from "./directory.js";

export const COST_ENTITY_ORIGIN_DAY: View = {
  name: "cost_entity_origin_day",
  description:
    "Each row of cost_entity_user_day split by origin. Filter on one entity name: each of them sums to the bill.",
  columns: [
    ...WAREHOUSE_DAY,
    CLOUD,
    USER_NAME,
    ENTITY_NAME,
    ENTITY_VALUE,
    column(
      "origin_type",
      "STRING",
      "As in cost_origin_day; unknown for rows adopted from another tool. Beyond the warehouses, resource_type.",
    ),
    column(
      "origin_id",
      "STRING",
      "As in cost_origin_day; (unknown) for adopted rows. Beyond the warehouses, resource_id.",
    ),
    DBU_COST,
    CLOUD_COST,
    CURRENCY_CODE,
    ...RESOURCE_COLUMNS,
    PARENTS,
  ],
  query: costEntityOriginDay,
};

export const REPORT_TABLES: readonly Table[] = [];
export const REPORT_VIEWS: readonly View[] = [COST_ENTITY_ORIGIN_DAY];
