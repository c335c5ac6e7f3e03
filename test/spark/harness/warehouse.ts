// A SQL warehouse for one test or benchmark: its own endpoint, `system` catalog and schema, on a shared Spark.
import { randomBytes } from "node:crypto";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { join, resolve } from "node:path";
import { json } from "node:stream/consumers";
import { type Answer, type Statement, startEndpoint } from "../../data/engines/databricks/endpoint.js";
import { HISTORY_COPY, type SourceRows } from "../../support/backend.js";
import { SYSTEM_TABLES } from "./system-tables.js";

// Not fetch, which gives up on an answer after five minutes.
function post(url: string, body: object): Promise<Answer> {
  return new Promise((done, fail) => {
    request(url, { method: "POST", agent: false }, (response) => done(json(response) as Promise<Answer>))
      .on("error", fail)
      .end(JSON.stringify(body));
  });
}

export async function sparkWarehouse(sparkUrl: string, parent: string) {
  let quick = !process.env.CHARGEBACK_SPARK_DELTA_SCRATCH;
  const folder = resolve(parent, "system");
  const schema = `store_${randomBytes(6).toString("hex")}`;
  const run = async ({ id, configuration, text, parameters }: Partial<Statement>) => {
    const started = performance.now();
    const answer = await post(`${sparkUrl}/run`, { id, folder, configuration, text, parameters, quick });
    if (process.env.CHARGEBACK_SPARK_TRACE) {
      const head = text
        .replace(/--.*|`spark_catalog`.`\w+`./g, "")
        .replace(/\s+/g, " ")
        .slice(0, 110);
      process.stderr.write(
        `${Math.round(performance.now() - started)} ms ${head} ${answer.error?.slice(0, 80) ?? ""}\n`,
      );
    }
    return answer;
  };
  const endpoint = await startEndpoint({
    run,
    answersDirectly: true,
    cancel: (id) => post(`${sparkUrl}/cancel`, { id }),
  });

  /** Sends SQL straight to the Spark session that the engine uses, past the engine and the endpoint. */
  const direct = async (text: string, parameters: Record<string, string> = {}) => {
    const answer = await run({
      id: schema,
      configuration: { TIMEZONE: "UTC", ANSI_MODE: "true" },
      text,
      parameters,
    });
    if (answer.error) throw new Error(answer.error);
    return answer.rows;
  };

  /** Makes `system.<name>` read a file, folder or glob. Without `columns`, the data's own are used. */
  const setTable = (name: string, format: "json" | "parquet", path: string, columns = "") => {
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, name), `${format}\n${resolve(path)}\n${columns.replace(/\s+/g, " ")}\n`);
  };

  /** Serves JSON Lines or Parquet as a source (usage, prices, history...). JSON gets the table's true types. */
  const setSourceFile = (source: string, path: string) => {
    const { name, columns } = SYSTEM_TABLES[source];
    for (const each of source === "history" ? [name, HISTORY_COPY.replace("system.", "")] : [name]) {
      if (path.endsWith(".parquet")) setTable(each, "parquet", path);
      else setTable(each, "json", path, columns);
    }
  };

  return {
    endpoint,
    schema,
    /** With these a command uses this warehouse, and needs no settings file. */
    env: { ...endpoint.env, CHARGEBACK_CATALOG: "spark_catalog", CHARGEBACK_SCHEMA: schema },
    settings: { engine: "databricks" },
    direct,
    setTable,
    /** On a Spark tuned for a few rows, scratch tables are held in memory until this is called. */
    useDeltaScratch() {
      quick = false;
    },
    setSourceFile,
    async setSources(sources: SourceRows) {
      rmSync(folder, { recursive: true, force: true });
      mkdirSync(folder, { recursive: true });
      for (const [source, rows] of Object.entries(sources)) {
        const path = join(folder, `${source}-${randomBytes(4).toString("hex")}.jsonl`);
        writeFileSync(path, rows.map((row) => `${JSON.stringify(row)}\n`).join(""));
        setSourceFile(source, path);
      }
    },
    async dispose() {
      await endpoint.stop();
      await direct(`DROP SCHEMA IF EXISTS ${schema} CASCADE`);
    },
  };
}

export type SparkWarehouse = Awaited<ReturnType<typeof sparkWarehouse>>;
