import { type Sql, sqlFile } from "../../../base/sql/sql.js";

export const costWorkloadDay = (): Sql => sqlFile("data/store/views/workloads/cost_workload_day");
