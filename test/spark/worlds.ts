import { withSession } from "../../src/data/session.js";
import type { SourceRows } from "../support/backend.js";
import { useWorlds, type World } from "../support/world.js";
import type { SparkWarehouse } from "./harness/warehouse.js";

/** What a run stores that must not depend on the engine, or on how the run went. */
const RESULTS = [
  "cost_agg_day",
  "cost_origin_day",
  "workload_day",
  "bill_line",
  "warehouse_day",
  "checkpoint",
  "computed_range",
  "doubt",
];

export async function resultsOf(world: World) {
  const results: Record<string, Record<string, string | null>[]> = {};
  for (const name of RESULTS) results[name] = await world.rows(name);
  return results;
}

/** Worlds on Spark that give access to their warehouse, and embedded twins to hold them against. */
export function useSparkWorlds() {
  const { newWorld, newFolder } = useWorlds();
  return {
    newFolder,
    newTwin: (sources: SourceRows = {}, settings: object = {}) =>
      newWorld(sources, settings, { embeddedOnly: true }),
    async newWorld(sources: SourceRows = {}, settings: object = {}) {
      const world = await newWorld(sources, settings);
      const warehouse: SparkWarehouse = globalThis.chargebackTestWarehouses.get(world.folder);
      return {
        ...world,
        warehouse,
        endpoint: warehouse.endpoint,
        withEngine: <T>(work: (engine) => Promise<T>) =>
          withSession(world.options, ({ engine }) => work(engine)),
        tableNames: async () =>
          (await warehouse.direct(`SHOW TABLES IN ${warehouse.schema}`)).map(([, name]) => name),
      };
    },
  };
}

/** The store's table that a statement replaces rows of. */
export const replacedBy = (text: string) => /^INSERT INTO \S+`(\w+)` REPLACE WHERE/.exec(text)?.[1];

/** A fault hook's way to hold a request until a second one with the same key has come. */
export function rendezvous() {
  const waiting = new Map<string, () => void>();
  return (key: string) =>
    new Promise<undefined>((resolve) => {
      if (!waiting.has(key)) return void waiting.set(key, () => resolve(undefined));
      waiting.get(key)();
      resolve(undefined);
    });
}
