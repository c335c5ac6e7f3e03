import { type Sql, sql, sqlFile } from "../../base/sql/sql.js";
import { OF_WAREHOUSE } from "../../data/store/views/directory.js";

/** The origins that the report and the dashboard show, to stand after FROM. */
export const workloadOrigins = (): Sql =>
  sql`(\n${sqlFile("publish/report/workload_origins", { of_warehouse: OF_WAREHOUSE })}\n)`;
