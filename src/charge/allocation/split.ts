import { largestRemainder } from "../../base/split/largest-remainder.js";
import { sqlFile } from "../../base/sql/sql.js";
import { stageIfFree } from "../../data/engines/engine.js";
import type { Method } from "../../data/settings/schema.js";
import type { Batch } from "./batch.js";
import { stageWeights } from "./methods.js";

/** Stages `weights`, `shares` and `charges`: what each user pays under the method. */
export async function chargeBatch(batch: Batch, method: Method): Promise<void> {
  await stageWeights(batch, batch.bindings, method);
  await splitBatch(batch);
}

/** Stages `shares` and `charges` from the staged `weights`. */
export async function splitBatch({ engine, bindings }: Batch): Promise<void> {
  await stageIfFree(engine, "shares", sqlFile("charge/allocation/5_split/1_user_shares", bindings));
  const split = largestRemainder({
    parts: sqlFile("charge/allocation/5_split/2_user_parts", bindings),
    group: ["day_key"],
    tieBreak: "user_key",
    weightOf: {
      day_dbu: "dbu_weight",
      day_cost: "cost_weight",
      day_cloud_cost: "share_weight",
      day_percent: "share_weight",
      day_idle_dbu: "idle_dbu_weight",
      day_idle_cost: "idle_cost_weight",
    },
    spareWeight: "dbu_weight",
  });
  await engine.stage("charges", sqlFile("charge/allocation/5_split/3_charges", { ...bindings, split }));
}
