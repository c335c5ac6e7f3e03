import { type Sql, sqlFile } from "../../../base/sql/sql.js";

export const costEntityWorkloadDay = (): Sql => sqlFile("data/store/views/payers/cost_entity_workload_day");
