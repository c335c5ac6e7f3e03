// The workloads of stored days with labels that no run has stored yet, read from the sources.
import { dayBounds } from "../../../base/sql/bounds.js";
import { type Bindings, scratch, sql, sqlFile } from "../../../base/sql/sql.js";
import { type DayRange, daysOf } from "../../../base/values/day.js";
import { perform } from "../../../data/engines/steps.js";
import type { Session } from "../../../data/session.js";
import { labelsOf } from "../../../data/sources/specs.js";
import { batchDays, batchesOf } from "../../allocation/batches.js";
import { stageBills } from "../../allocation/bills.js";
import { openInputs } from "../../allocation/inputs.js";
import { freshName, WAREHOUSES, WORKLOADS } from "../../allocation/kinds.js";
import { measureBatch } from "../../allocation/measure.js";
import { weightSteps } from "../../allocation/methods.js";
import { filesOf } from "../../allocation/pipeline.js";
import { unionOf } from "../../allocation/scans.js";
import { warehouseWorkloads } from "../../allocation/workloads.js";

/** Bindings under which `workload_day` has them. The stored cost is split anew, so no total changes. */
export async function withFreshLabels(session: Session, range: DayRange): Promise<Bindings> {
  const { engine, settings } = session;
  const inputs = { ...(await openInputs(session)), ...labelsOf(settings) };
  const days = daysOf(range);
  const parts = [];
  for (const [n, part] of batchesOf(days, [], await batchDays(inputs, settings, days)).entries()) {
    const batch = await measureBatch(await stageBills(inputs, settings, part), part);
    await perform(engine, weightSteps(filesOf(batch), batch.rules.allocation.method));
    await perform(
      engine,
      await warehouseWorkloads(batch, {
        origins: sql`(${sqlFile("charge/payers/rules/stored_origins")})`,
        isLabelled: true,
      }),
    );
    await engine.stage(`relabelled_${n}`, sql`SELECT * FROM ${scratch(freshName(WAREHOUSES, WORKLOADS))}`);
    parts.push(sql`SELECT * FROM ${scratch(`relabelled_${n}`)}`);
  }
  const rows = sqlFile("charge/payers/rules/relabelled", { ...dayBounds(range), fresh: unionOf(parts) });
  return { "table.workload_day": sql`(${rows})` };
}
