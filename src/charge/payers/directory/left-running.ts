import { dayBounds } from "../../../base/sql/bounds.js";
import { sqlFile } from "../../../base/sql/sql.js";
import type { DayRange } from "../../../base/values/day.js";
import type { Engine } from "../../../data/engines/engine.js";

/** A workload that ran under the name of someone who had left. */
export type LeftRunning = {
  readonly user_name: string;
  readonly display_name: string;
  /** The first day on which the directory gives them no entity at all. */
  readonly left_on: string;
  readonly workspace_id: string | null;
  readonly workload_type: string;
  readonly workload_id: string | null;
  readonly workload_name: string | null;
  /** DBU and cloud cost since then, whoever pays it. */
  readonly cost: string;
  readonly currency_code: string | null;
  readonly first_date: string;
  readonly last_date: string;
};

/** Costliest first. */
export const leftRunning = (engine: Engine, range: DayRange): Promise<LeftRunning[]> =>
  engine.query<LeftRunning>(sqlFile("charge/payers/directory/left_running", dayBounds(range)));
