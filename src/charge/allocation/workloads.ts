// The last split: each row of cost by what the work was for, and by its labels.
import { largestRemainder } from "../../base/split/largest-remainder.js";
import { nullColumn, typedNull } from "../../base/sql/nulls.js";
import type { ColumnType } from "../../base/sql/rows.js";
import { type Bindings, identifier, join, raw, type Sql, scratch, sql, term } from "../../base/sql/sql.js";
import { filledTags, hashOf, jsonOf } from "../../data/engines/functions.js";
import { perform, type Step, withPrefix } from "../../data/engines/steps.js";
import { labelColumn } from "../../data/sources/specs.js";
import { COST_ROW_NAMES } from "../../data/store/views/workloads.js";
import type { Batch } from "./batch.js";
import type { ClusterPass } from "./clusters.js";
import { readsTags } from "./inputs.js";
import { freshName, type Kind, PRODUCTS, WAREHOUSES, WORKLOADS } from "./kinds.js";
import { weightSteps } from "./methods.js";
import { timeOf } from "./metrics.js";
import { filesOf } from "./pipeline.js";
import { anyLabelled, byLabel } from "./statements.js";

const PLACE = ["billing_date", "account_id", "workspace_id", "resource_id"];
const WORK_KEY = [...PLACE, "user_name", "origin_type", "origin_id"];
const USAGE_KEY = [...PLACE, "product", "resource_type", "identity_name"];
const LABELS = ["workload_type", "workload_id", "application", "query_tags", "custom_tags"];
const AMOUNTS = { amounts: [{ amount: raw("dbu") }, { amount: raw("cost") }] };

function noRows(texts: readonly string[], numbers: readonly string[] = []): Sql {
  const typeOf = (name: string): ColumnType =>
    name === "billing_date" ? "DATE" : texts.includes(name) ? "STRING" : "BIGINT";
  return sql`SELECT ${join([...texts, ...numbers].map((name) => nullColumn({ name, type: typeOf(name) })))} WHERE false`;
}

/** What a kind of bill knows of its rows of cost, of the work behind them, and of their usage and jobs. */
type Known = Record<"rows" | "work" | "has_work" | "usage" | "job_tags", Sql>;

function splitSteps(batch: Batch, kind: Kind, known: Known): Step[] {
  const [file, { engine }, parts] = [filesOf(batch), batch, `${kind.name}_parts`];
  const shared = {
    ...known,
    parts: scratch(parts),
    cost_row: raw(COST_ROW_NAMES.join(", ")),
    kept: raw(
      [...COST_ROW_NAMES, "origin_type", "origin_id", ...LABELS, "statement_count", "task_duration_ms"].join(
        ", ",
      ),
    ),
    row_key: hashOf(engine, [...new Set([...WORK_KEY, ...USAGE_KEY, "basis"])]),
    work_key: hashOf(engine, WORK_KEY),
    usage_key: hashOf(engine, USAGE_KEY),
  };
  const split = largestRemainder({
    parts: file("workloads/5_to_split", shared),
    group: ["row_key"],
    tieBreak: LABELS.join(" NULLS LAST, "),
    weightOf: { row_dbu: "dbu_weight", row_cost: "cost_weight", row_cloud_cost: "dbu_weight" },
    spareWeight: "spare_weight",
  });
  const rows = file("workloads/8_workload_day", {
    ...shared,
    split: file("workloads/6_split", { ...shared, split }),
    filled: filledTags(engine, raw("own_tags"), raw("other_tags")),
    of_job: filledTags(engine, raw("other_tags"), raw("other_tags")),
  });
  return [
    ["stage", parts, file("workloads/4_parts", shared, AMOUNTS)],
    ["stage", freshName(kind, WORKLOADS), rows],
  ];
}

function statementWork(batch: Batch, task_time: Sql, isLabelled = false): Sql {
  const { engine, queryTags = [], application } = batch;
  const labels = {
    workload_type: term("@tagged_workload_type"),
    workload_id: term("@tagged_workload_id"),
    ...(application && { application: raw("nullif(client_application, '')") }),
    query_tags: jsonOf(
      engine,
      queryTags.map((key, n) => [key, sql`nullif(${identifier(labelColumn(n))}, '')`]),
    ),
  };
  return filesOf(batch)("workloads/2_statements", {
    ...Object.fromEntries(LABELS.map((name) => [name, typedNull("STRING")])),
    ...(isLabelled && labels),
    task_time,
  });
}

/** Labels get weights of their own, by the same method, so that they move no cent between users or origins. */
async function labelledWork(batch: Batch, isLabelled: boolean): Promise<Sql> {
  const work = statementWork(batch, timeOf(batch.rules), isLabelled);
  if (!isLabelled) return work;
  const parts = byLabel(batch);
  const read: Step[] = [
    ["define", "work", parts.work],
    ["define", "sittings", parts.sittings],
  ];
  const made: Step[] = [
    ["stage", "activity", parts.activity],
    ...weightSteps(filesOf(batch), batch.rules.allocation.method),
  ];
  const own = (query: Sql): Sql => withPrefix("labelled_", [...read, ...made], query);
  await perform(batch.engine, [
    ...read.map(([how, name, query]): Step => [how, `labelled_${name}`, query]),
    ...made.map(([how, name, query]): Step => [how, `labelled_${name}`, own(query)]),
  ]);
  return own(work);
}

const storedWork = (batch: Batch, { owns }: Kind, tables: Bindings): Sql =>
  filesOf(batch)("workloads/2_stored", { ...tables, is_of_kind: owns });

interface Choice {
  /** Set to go by the stored workloads in place of work that is gone. */
  readonly stored?: Bindings;
}

/** Queries that each give a row if there is more to say of the warehouses' cost than its origins. */
export const labelChecks = (batch: Batch): Record<"labelled" | "retagged", Sql | undefined> => ({
  labelled: anyLabelled(batch),
  retagged: readsTags(batch)
    ? sql`SELECT resource_id FROM (${filesOf(batch)("workloads/3_warehouse_usage")}) AS sets LIMIT 1`
    : undefined,
});

/** What `labelChecks` have found. */
export type Found = Partial<Readonly<Record<"isLabelled" | "isRetagged", boolean>>>;

/** `origins` stands in for the staged `origin_rows`. */
export async function warehouseWorkloads(
  batch: Batch,
  { stored, origins, isLabelled = false, isRetagged }: Choice & Found & { origins?: Sql },
): Promise<Step[]> {
  const file = filesOf(batch);
  const rows = file("workloads/1_warehouse_rows", { origins: origins ?? scratch("origin_rows") });
  if (!stored && !isLabelled && !isRetagged)
    return [
      [
        "define",
        freshName(WAREHOUSES, WORKLOADS),
        file("workloads/plain", { rows, cost_row: raw(COST_ROW_NAMES.join(", ")) }),
      ],
    ];
  return splitSteps(batch, WAREHOUSES, {
    rows,
    work: stored ? storedWork(batch, WAREHOUSES, stored) : await labelledWork(batch, isLabelled),
    has_work: raw("true"),
    usage: readsTags(batch)
      ? file("workloads/3_warehouse_usage")
      : noRows([...USAGE_KEY, "data_object", "custom_tags"], ["dbu", "cost"]),
    job_tags: noRows(["billing_date", "workspace_id", "workload_type", "workload_id", "job_tags"]),
  });
}

export function productWorkloads(
  batch: Batch,
  { stored, clusters }: Choice & { clusters?: ClusterPass },
): Step[] {
  const file = filesOf(batch);
  const measured = clusters
    ? file("workloads/2_commands", {
        statements: clusters.own(
          statementWork(clusters.batch, timeOf(clusters.batch.rules, "execution_duration_ms")),
        ),
      })
    : noRows([...WORK_KEY, ...LABELS], ["statement_count", "task_duration_ms", "dbu_weight", "cost_weight"]);
  return splitSteps(batch, PRODUCTS, {
    rows: file("workloads/1_product_rows"),
    work: stored ? storedWork(batch, PRODUCTS, stored) : measured,
    has_work: raw("basis = 'measured'"),
    usage: file("workloads/3_product_usage"),
    job_tags: file("workloads/7_job_tags"),
  });
}
