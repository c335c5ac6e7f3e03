// What the ledger and the memory keep of cloud cost.
import { raw, type Sql, scratch, sql, sqlFile } from "../../base/sql/sql.js";
import { CLOUD_ROW, deliveredCloudCost } from "../allocation/cloud-records.js";
import type { Inputs } from "../allocation/inputs.js";
import type { Memory, MemoryTable } from "./memory.js";

export const CLOUD_MEMORY = {
  name: "cloud_cost",
  description: "The rows of cloud_cost that exports have held, so that later ones add to them.",
  timeColumn: "usage_date",
  columns: CLOUD_ROW,
} as const satisfies MemoryTable & { timeColumn: string };

export const rememberedCloudCost = ({ accountDays }: Inputs, memory: Memory, forgotten: Sql): Sql =>
  sqlFile("charge/intake/remembered_cloud_cost", {
    seen: memory.read(CLOUD_MEMORY),
    with_clusters: raw(String(Boolean(accountDays))),
    forgotten,
  });

/** The staged records, without the stored sums that stood in for them. */
export const cloudCostToRemember = (): Sql =>
  sql`SELECT * FROM ${scratch("cloud_records")} WHERE export_reach >= usage_date`;

/** The rows that the ledger takes, and what else than the source's columns decides whether they count. */
export function cloudMarks(inputs: Inputs, in_range: Sql): { rows: Sql; more: string[] } {
  if (!inputs.files) {
    const rows = sql`SELECT * FROM ${inputs.sources.cloud_cost} AS source_rows WHERE ${in_range} AND cost IS NOT NULL`;
    return { rows, more: [] };
  }
  return {
    rows: sqlFile("charge/intake/cloud_marks", { delivered: deliveredCloudCost(inputs), in_range }),
    more: ["delivery", "delivery_place"],
  };
}
