import type { Table } from "../engines/engine.js";
import { ACCESS_TABLES } from "./tables/access.js";
import { BILL_LINE, COST_AGG_DAY, COST_ORIGIN_DAY, WAREHOUSE_DAY_TABLE } from "./tables/allocation.js";
import { BUDGET, BUDGET_TABLES, BUDGET_VIEWS } from "./tables/budgets.js";
import type { View } from "./tables/columns.js";
import { DIRECTORY_TABLES, DIRECTORY_VIEWS, USER_INFO } from "./tables/directory.js";
import { CLOSED_STATEMENT_LINE, FINANCE_TABLES, FINANCE_VIEWS } from "./tables/finance.js";
import { GOVERNANCE_TABLES } from "./tables/governance.js";
import { COST_ENTITY_WORKLOAD_DAY, PAYER_MEMBER, PAYER_TABLES } from "./tables/payers.js";
import { REPORT_TABLES, REPORT_VIEWS } from "./tables/report.js";
import { COST_DAY, RESOURCE_TABLES } from "./tables/resources.js";
import {
  CHECKPOINT,
  COMPUTED_RANGE,
  DOUBT,
  RUN_LOG,
  RUN_NOTE,
  SCHEMA_VERSION,
  SOURCE_DAY,
} from "./tables/runs.js";
import { SAVINGS_TABLES } from "./tables/savings.js";
import { COST_WORKLOAD_DAY, WORKLOAD_TABLES } from "./tables/workloads.js";

/** New rows for a table. Its query must give the same rows when it is applied again. */
export interface Rewrite {
  readonly name: string;
  readonly file: string;
  /** A store that is older has no rows for it. */
  readonly since: number;
}

export interface Migration {
  readonly version: number;
  /** Created, or given the columns that they lack, so that applying a migration twice does no harm. */
  readonly tables: readonly Table[];
  readonly rewrites?: readonly Rewrite[];
}

/** Add to the end only. To add a column, list its table again; to change a view, add an empty migration. */
export const MIGRATIONS: readonly Migration[] = [
  {
    version: 1,
    tables: [
      SCHEMA_VERSION,
      COST_AGG_DAY,
      WAREHOUSE_DAY_TABLE,
      BILL_LINE,
      COST_ORIGIN_DAY,
      CHECKPOINT,
      COMPUTED_RANGE,
      RUN_LOG,
      USER_INFO,
      BUDGET,
    ],
  },
  { version: 2, tables: [...DIRECTORY_TABLES, ...BUDGET_TABLES] },
  { version: 3, tables: [...FINANCE_TABLES, ...REPORT_TABLES] },
  { version: 4, tables: ACCESS_TABLES },
  {
    version: 5,
    tables: [
      WAREHOUSE_DAY_TABLE,
      DOUBT,
      RUN_NOTE,
      ...RESOURCE_TABLES,
      ...DIRECTORY_TABLES,
      ...BUDGET_TABLES,
      ...FINANCE_TABLES,
      ...SAVINGS_TABLES,
      ...GOVERNANCE_TABLES,
    ],
  },
  {
    version: 6,
    tables: [SOURCE_DAY, RUN_NOTE],
    rewrites: [SOURCE_DAY, RUN_NOTE].map(({ name }) => ({
      name,
      file: `data/store/version_6/${name}`,
      since: 5,
    })),
  },
  { version: 7, tables: [...WORKLOAD_TABLES, ...PAYER_TABLES, CLOSED_STATEMENT_LINE] },
];

export const CURRENT_VERSION: number = Math.max(...MIGRATIONS.map(({ version }) => version));
export const TABLES: readonly Table[] = [...new Set(MIGRATIONS.flatMap(({ tables }) => tables))];
/** A view may read those before it. All are made anew by every migration. */
export const VIEWS: readonly View[] = [
  COST_DAY,
  PAYER_MEMBER,
  ...DIRECTORY_VIEWS,
  ...BUDGET_VIEWS,
  ...FINANCE_VIEWS,
  ...REPORT_VIEWS,
  COST_WORKLOAD_DAY,
  COST_ENTITY_WORKLOAD_DAY,
];
