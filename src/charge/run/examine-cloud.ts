// What a look at some days asks about their cloud cost.
import { type Bindings, raw, type Sql, scratch, sql, sqlFile } from "../../base/sql/sql.js";
import type { BillDay } from "../allocation/bill-day.js";
import { hasCloudCost, storedCloudCost } from "../allocation/cloud-records.js";
import type { Inputs } from "../allocation/inputs.js";
import { isForgotten, type Recalled } from "../intake/records.js";
import type { Cover } from "./facts.js";
import type { Job } from "./job.js";
import type { Note } from "./notes.js";
import { hasHeldCloudCost } from "./state.js";

/** Stored cloud cost stands in where the sources have none. */
export function withStoredCloudCost({ state, forgetting }: Job, inputs: Recalled): Recalled {
  if (!hasHeldCloudCost(state)) return inputs;
  const stored = storedCloudCost(state.tables, isForgotten(inputs.delivered, "billing_date", forgetting));
  return { ...inputs, earlierCloudCost: [...(inputs.earlierCloudCost ?? []), stored] };
}

export type CloudRows = { unplaced: Note; classic: Cover; replaced: BillDay };

export function cloudReads(inputs: Inputs, bindings: Bindings): Record<keyof CloudRows, Sql | undefined> {
  if (!hasCloudCost(inputs)) return { unplaced: undefined, classic: undefined, replaced: undefined };
  // A cluster that is only known by its workspace is charged, but may yet find its usage.
  const machines = inputs.accountDays
    ? sql`UNION ALL SELECT usage_date, currency_code, resource_id, CASE WHEN bill_id IS NULL THEN cost END
      FROM ${scratch("cloud_places")} WHERE bill_id IS NULL OR (bill_id = 'product:CLOUD' AND resource_type = 'cluster')`
    : raw("");
  return {
    unplaced: sqlFile("charge/run/unplaced", { ...bindings, machines }),
    classic: sqlFile("charge/run/classic_days"),
    replaced: inputs.accountDays && sqlFile("charge/run/moved_cloud_cost", bindings),
  };
}
