import { type Bindings, identifier, join, literal, numeric, raw, type Sql, sql } from "../../base/sql/sql.js";
import { Money } from "../../base/values/money.js";
import type { Rules } from "../../data/settings/schema.js";

/** The list for `{{each metrics}}`. Names come from a fixed list, so they can be written out. */
export function eachMetric({ allocation }: Rules): Record<"metrics", Bindings[]> {
  const metrics = Object.entries(allocation.weights).map(([metric, weight]) => ({
    metric: raw(metric),
    weight: sql`CAST(${literal(weight)} AS DOUBLE)`,
    weight_as_fraction: numeric(new Money(weight).times("1e18").toFixed()),
  }));
  return { metrics };
}

const TASK_TIME = "total_task_duration_ms";

/** The time that a row `a` of activity took, where that metric is read. */
export const timeOf = ({ allocation }: Rules, metric: string = TASK_TIME): Sql =>
  raw(metric in allocation.weights ? `a.sum_${metric}` : "CAST(NULL AS BIGINT)");

/** Whether a statement took any work, by the best of the metrics that are read. */
export function didWork(metrics: readonly string[]): Sql {
  const measures = metrics.includes(TASK_TIME) ? [TASK_TIME] : metrics;
  return sql`(${join(
    measures.map((metric) => sql`${identifier(metric)} > 0`),
    " OR ",
  )})`;
}
