// What a doubt is, for every place that shows one.
import { dayBounds } from "../../base/sql/bounds.js";
import { type Bindings, raw, type Sql, scratch, sql, sqlFile } from "../../base/sql/sql.js";
import { type DayRange, FIRST_DAY, LAST_DAY } from "../../base/values/day.js";
import type { Engine } from "../../data/engines/engine.js";
import { DOUBT } from "../../data/store/tables/runs.js";

export type DoubtKind =
  | "missing_usage"
  | "partial_day"
  | "kept"
  | "missing_cloud_cost"
  | "unplaced_cloud_cost"
  | "gap"
  | "missing_history"
  | "mixed_settings"
  | "missing_labels"
  | "unknown_unit"
  | "unpriced"
  | "other_currency"
  | "other_unit"
  | "implausible";

/** A row of the table `doubt`. Its message names neither its days nor its resource. */
export type Doubt = {
  readonly kind: DoubtKind;
  readonly first_day: string;
  readonly last_day: string;
  readonly account_id: string | null;
  readonly workspace_id: string | null;
  readonly resource_id: string | null;
  readonly amount: string | null;
  readonly message: string;
};

export const stopsClose = ({ kind }: Doubt): boolean =>
  ["missing_usage", "partial_day", "kept", "missing_cloud_cost"].includes(kind);

export const doubtsIn = (period: DayRange = { from: FIRST_DAY, to: LAST_DAY }, tables: Bindings = {}): Sql =>
  sqlFile("charge/doubts/read_doubts", { ...tables, ...dayBounds(period) });

/** The stored doubts that touch the period, oldest first. */
export const readDoubts = (engine: Engine, period?: DayRange, tables?: Bindings): Promise<Doubt[]> =>
  engine.query<Doubt>(doubtsIn(period, tables));

/** These follow from matching, which other commands do too. The rest are a run's. */
export const isOfPayers = ({ kind }: Doubt): boolean => kind === "unknown_unit";

export async function writeDoubts(engine: Engine, doubts: readonly Doubt[], ofPayers = false): Promise<void> {
  await engine.load("doubts", DOUBT.columns, doubts);
  await engine.replace(
    DOUBT.name,
    raw(`kind ${ofPayers ? "=" : "<>"} 'unknown_unit'`),
    sql`SELECT * FROM ${scratch("doubts")}`,
  );
}
