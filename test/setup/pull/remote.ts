// One table's pull, with an embedded engine in the warehouse's place. The queries are the same on both.
import { mkdirSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { afterAll } from "vitest";
import { raw, render, scratch, sql } from "../../../src/base/sql/sql.js";
import { openDuckDb } from "../../../src/data/engines/duckdb/engine.js";
import { settingsSchema } from "../../../src/data/settings/schema.js";
import { sourceSpecs } from "../../../src/data/sources/specs.js";
import { TableFiles } from "../../../src/setup/pull/files.js";
import { PLANS } from "../../../src/setup/pull/plans.js";
import { pullTable } from "../../../src/setup/pull/table.js";
import { useWorlds } from "../../support/world.js";

export async function useRemoteTables() {
  const { newFolder } = useWorlds();
  const engine = await openDuckDb("unused", { env: { CHARGEBACK_THREADS: "1" }, warn() {} });
  afterAll(() => engine.close());

  return (source: string) => {
    const [workFolder, folder] = [newFolder(), join(newFolder(), "files")];
    mkdirSync(folder);
    const plan = PLANS[source];
    const table = {
      folder,
      rows: [] as Record<string, string | null>[],
      notes: undefined,
      warnings: [] as string[],
      /** The queries of the last pull. */
      sent: [] as string[],
      /** May throw in the warehouse's place. */
      fault: (_text: string): void => {},
      /** Changes what a fetch gives. */
      onChunk: (rows: object[]) => rows,
      /** Called before and after the notes are saved. At most one file is written between two saves. */
      onWrite: (): void => {},
      async pull({
        today = "2026-03-20",
        from = "2026-03-01",
        to = today,
        settings: given = {},
        ...flags
      } = {}) {
        const settings = settingsSchema.parse(given);
        const spec = sourceSpecs(settings).find(({ name }) => name === source);
        const columns = spec.columns.filter(({ name }) => name !== "ingestion_date");
        await engine.load("remote", [...columns, { name: "ingestion_date", type: "DATE" }], table.rows);
        table.sent = [];
        const send = (query) => {
          table.sent.push(render(query, engine.dialect).text);
          table.fault(table.sent.at(-1));
          return engine.query(query);
        };
        const remote = {
          query: send,
          async *stream(query) {
            yield table.onChunk(await send(query));
          },
        };
        return pullTable({
          ...{ settings, today, period: { from, to }, thorough: false, force: false, ...flags },
          table: { engine: remote, spec, plan, relation: scratch("remote") },
          files: new TableFiles({ engine, workFolder }, folder, spec, plan),
          title: spec.table,
          notes: structuredClone(table.notes),
          save: async (notes) => {
            table.onWrite();
            table.notes = structuredClone(notes);
            table.onWrite();
          },
          warn: (text) => table.warnings.push(text),
          progress() {},
        });
      },
      /** Each row of the files, as the given columns with spaces between. */
      async held(columns: string) {
        const rows = await engine.query(
          sql`SELECT concat_ws(' ', ${raw(columns)}) AS line FROM read_parquet('${raw(folder)}/part-*') ORDER BY 1`,
        );
        return rows.map(({ line }) => line);
      },
      files: () =>
        Object.fromEntries(readdirSync(folder).map((name) => [name, statSync(join(folder, name)).ino])),
    };
    return table;
  };
}
