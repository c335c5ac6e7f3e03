// Where a test's sources and store live. The Spark suite puts its own backend in place of the embedded one.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { settingsSchema } from "../../src/data/settings/schema.js";
import { reviewSpecs } from "../../src/data/sources/specs.js";

/** Rows by source name, as under `sources` in the settings. */
export type SourceRows = Record<string, object[]>;

/** A second name for history. Unlike the system table, a copy may hold a statement twice. */
export const HISTORY_COPY = "system.query.history_copy";

export interface Backend {
  /** Merged into the test's chargeback.yml. */
  settings: object;
  env: Record<string, string>;
  /** Replaces all sources; one that is left out does not exist afterwards. */
  setSources(sources: SourceRows): Promise<void>;
  dispose(): Promise<void>;
}

function headerOf(source: string): string {
  const spec = reviewSpecs(settingsSchema.parse({ scope: "account" })).find(({ name }) => name === source);
  return [...new Set(spec.columns.map(({ path }) => path.join(".")))].join(",");
}

export function writeExports(folder: string, sources: SourceRows): void {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  for (const [name, rows] of Object.entries(sources)) {
    // JSON Lines cannot say which columns an empty table has.
    if (rows.length === 0) writeFileSync(join(folder, `${name}.csv`), `${headerOf(name)}\n`);
    else writeFileSync(join(folder, `${name}.jsonl`), rows.map((row) => `${JSON.stringify(row)}\n`).join(""));
  }
}

async function embedded(folder: string): Promise<Backend> {
  return {
    settings: {},
    // Test files already run side by side, and a few rows gain nothing from more threads.
    env: { CHARGEBACK_THREADS: "1" },
    setSources: async (sources) => writeExports(join(folder, "exports"), sources),
    dispose: async () => {},
  };
}

export function createBackend(folder: string, { embeddedOnly = false } = {}): Promise<Backend> {
  return ((!embeddedOnly && globalThis.chargebackTestBackend) || embedded)(folder);
}
