// The small sources are remembered whole, and are read together with the present exports.
import { spanOf, timeBounds } from "../../base/sql/bounds.js";
import type { Row } from "../../base/sql/rows.js";
import { type Bindings, identifier, join, raw, type Sql, scratch, sql, sqlFile } from "../../base/sql/sql.js";
import { addDays, type DayRange, earlier, later } from "../../base/values/day.js";
import type { SourceName, SourceSpec } from "../../data/sources/source.js";
import { PRODUCT_PREFIX } from "../allocation/bill-day.js";
import { hasCloudCost } from "../allocation/cloud-records.js";
import { type Inputs, specOf } from "../allocation/inputs.js";
import { within } from "../allocation/scans.js";
import { CLOUD_MEMORY, cloudCostToRemember, rememberedCloudCost } from "./cloud-cost.js";
import { Memory, type MemoryTable, seen } from "./memory.js";

/** The sources that bear on shares and names, each with what its rows are about. */
const CONTEXT: Partial<Record<SourceName, string>> = {
  events: "warehouse_id",
  warehouses: "warehouse_id",
  clusters: "cluster_id",
  jobs: "job_id",
  pipelines: "pipeline_id",
  commands: "''",
  task_runs: "''",
};

const rememberedOf = ({ specs }: Inputs): SourceName[] =>
  specs
    .map(({ name }) => name)
    .filter((name) => name in CONTEXT || name === "usage" || name === "cloud_cost");

/** Where `--force` has the sources alone believed. */
export interface Forgetting {
  /** On these days, for every warehouse. */
  readonly wholly: readonly DayRange[];
  /** On these, for the warehouses that the present exports bill. */
  readonly whereBilled: readonly DayRange[];
}

/** Sources that also hold the remembered rows. `delivered` has them as the exports alone give them. */
export interface Recalled extends Inputs {
  readonly delivered: Inputs["sources"];
  readonly memory?: Memory;
}

function tableOf(inputs: Inputs, name: SourceName): MemoryTable & Pick<SourceSpec, "timeColumn"> {
  if (name === "cloud_cost") return CLOUD_MEMORY;
  const { columns, timeColumn } = specOf(inputs, name);
  const description = `The rows of ${name} that exports have held, so that later ones add to them.`;
  return { name, description, timeColumn, columns };
}

const namesOf = ({ columns, timeColumn }: ReturnType<typeof tableOf>): Bindings => ({
  columns: join(columns.map(({ name }) => identifier(name))),
  time_column: identifier(timeColumn),
});

/** Whether a row that is dated by `time` is no longer to be believed. */
export function isForgotten({ usage }: Inputs["sources"], time: string, forgetting?: Forgetting): Sql {
  if (!forgetting) return raw("false");
  const day = sql`CAST(seen.${identifier(time)} AS DATE)`;
  return sql`${within(day, forgetting.wholly)} OR ${within(day, forgetting.whereBilled)} AND EXISTS (
    SELECT 1 FROM ${usage} AS u WHERE u.usage_date = ${day} AND u.warehouse_id = seen.warehouse_id)`;
}

export const isWhollyForgotten = (time: string, forgetting?: Forgetting): Sql =>
  within(sql`CAST(seen.${identifier(time)} AS DATE)`, forgetting?.wholly ?? []);

/** Adds what the open store remembers to sources that are files. Tables are left as they are. */
export async function recall(inputs: Inputs): Promise<Recalled> {
  return withMemory(inputs, inputs.files && (await Memory.open(inputs.engine)));
}

export function withMemory(inputs: Inputs, memory: Memory | undefined, forgetting?: Forgetting): Recalled {
  const delivered = inputs.sources;
  if (!memory) return { ...inputs, delivered };
  const sources = { ...delivered };
  const earlierCloudCost: Sql[] = [];
  for (const name of rememberedOf(inputs)) {
    const table = tableOf(inputs, name);
    if (!memory.has(table)) continue;
    const forgotten = table.columns.some((column) => column.name === "warehouse_id")
      ? isForgotten(delivered, table.timeColumn, name === "warehouses" ? undefined : forgetting)
      : isWhollyForgotten(table.timeColumn, table.timeColumn === "change_time" ? undefined : forgetting);
    if (name === "cloud_cost") {
      if (memory.wasFilled(table)) earlierCloudCost.push(rememberedCloudCost(inputs, memory, forgotten));
      continue;
    }
    // Beside rows without an id, a remembered one could count twice.
    const unknowable = sql` OR EXISTS (SELECT 1 FROM ${delivered.usage} AS u
      WHERE u.record_id IS NULL AND u.usage_date = seen.usage_date
        AND coalesce(u.warehouse_id, '') = coalesce(seen.warehouse_id, ''))`;
    const remembered = sqlFile("charge/intake/remembered", {
      ...namesOf(table),
      seen: memory.read(table),
      source: delivered[name],
      forgotten: name === "usage" ? sql`${forgotten}${unknowable}` : forgotten,
    });
    sources[name] = sql`(SELECT * FROM ${delivered[name]} AS source_rows UNION ALL BY NAME ${remembered})`;
  }
  return { ...inputs, sources, earlierCloudCost, delivered, memory };
}

/** The usage that is remembered so far. */
export const rememberedUsage = (inputs: Recalled): Sql | undefined =>
  inputs.memory?.read(tableOf(inputs, "usage"));

/** The usage of every day, with any copies, for a quick look at what it names. */
export function anyUsage(inputs: Recalled): Sql {
  const remembered = rememberedUsage(inputs);
  return remembered
    ? sql`(FROM ${inputs.delivered.usage} UNION ALL BY NAME FROM ${remembered})`
    : inputs.delivered.usage;
}

/** The days of a warehouse, or with `PRODUCT_PREFIX` of all products. */
export type BillSpan = DayRange & { readonly bill_id: string };

/** A command is logged at its end, and keeps its cluster awake for a while after. */
const ofProducts = (spans: readonly BillSpan[]): BillSpan => ({
  bill_id: PRODUCT_PREFIX,
  from: addDays(spans.map(({ from }) => from).reduce(earlier), -1),
  to: spans.map(({ to }) => to).reduce(later),
});

export const isContext = (source: SourceName): boolean => source in CONTEXT;

/** Spans of a source's rows as the bills that they bear on. */
export const onBills = (source: SourceName, spans: readonly BillSpan[]): readonly BillSpan[] =>
  CONTEXT[source] === "warehouse_id" || spans.length === 0 ? spans : [ofProducts(spans)];

/** Whether a row is on one of the days. Its time is compared bare, so that the store can skip the others. */
function isOn(time: string, ranges: readonly DayRange[]): Sql {
  const tests = ranges
    .map((range) => timeBounds(spanOf(range)))
    .map(({ since, until }) => sql`${identifier(time)} >= ${since} AND ${identifier(time)} < ${until}`);
  return sql`(${join([raw("false"), ...tests], " OR ")})`;
}

/** Where rows of a source of context have come, on the changed days, that earlier runs did not have. */
export async function newContext(
  inputs: Recalled,
  memory: Memory,
  source: SourceName,
  changed: readonly DayRange[],
): Promise<readonly BillSpan[]> {
  const table = tableOf(inputs, source);
  if (!memory.has(table)) return [];
  const query = sqlFile("charge/intake/new_context", {
    ...namesOf(table),
    seen: memory.read(table),
    source: inputs.delivered[source],
    id: raw(CONTEXT[source] ?? ""),
    is_changed: isOn(table.timeColumn, changed),
  });
  return onBills(source, await inputs.engine.query<BillSpan & Row>(query));
}

async function remember(
  inputs: Recalled,
  source: SourceName,
  rows: Sql,
  ranges: readonly DayRange[],
): Promise<void> {
  const table = tableOf(inputs, source);
  const bindings = { ...namesOf(table), rows, seen: seen(table), is_wanted: isOn(table.timeColumn, ranges) };
  await inputs.engine.execute(sqlFile("charge/intake/remember", bindings));
}

/** Remembers the staged records of usage and cloud cost. */
export async function rememberRecords(inputs: Recalled, memory: Memory, range: DayRange): Promise<void> {
  const staged = {
    usage: sql`SELECT * FROM ${scratch("usage_records")} WHERE record_id IS NOT NULL`,
    cloud_cost: cloudCostToRemember(),
  };
  for (const source of ["usage", "cloud_cost"] as const) {
    if (source === "cloud_cost" && !hasCloudCost(inputs)) continue;
    await memory.prepare(tableOf(inputs, source));
    await remember(inputs, source, staged[source], [range]);
  }
}

/** Remembers the sources that bear on shares and names, on the days that `changed` gives for each. */
export async function rememberContext(
  inputs: Recalled,
  memory: Memory,
  changed: (source: SourceName) => readonly DayRange[],
): Promise<void> {
  for (const source of rememberedOf(inputs).filter(isContext)) {
    const [table, ranges] = [tableOf(inputs, source), changed(source)];
    await memory.prepare(table);
    if (ranges.length === 0) continue;
    // Staged, since these rows read the table that is about to change.
    await inputs.engine.stage(
      "to_remember",
      sql`SELECT DISTINCT ${namesOf(table).columns as Sql} FROM ${inputs.sources[source]} AS source_rows
        WHERE ${isOn(table.timeColumn, ranges)} ORDER BY ${identifier(table.timeColumn)}`,
    );
    await remember(inputs, source, sql`FROM ${scratch("to_remember")}`, ranges);
  }
}
