import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join as joinPath, resolve } from "node:path";
import { type DuckDBConnection, DuckDBInstance, type DuckDBResult, DuckDBTypeId } from "@duckdb/node-api";
import type { Column, Row } from "../../../base/sql/rows.js";
import {
  identifier,
  join,
  literal,
  raw,
  render,
  type Sql,
  scratch,
  sql,
  sqlFile,
  table,
  value,
} from "../../../base/sql/sql.js";
import type { DescribedColumn, Engine, EngineContext, Relation, StoreMode, Table } from "../engine.js";
import { duckDbDialect } from "./dialect.js";
import { explainFailure } from "./failures.js";
import { holdFile, prepareFile, storeExists } from "./store-file.js";

/** Past this DuckDB spills to disk, which keeps the whole process under 2 GB. */
const MEMORY_LIMIT = "1200MB";

/** A run rewrites the row groups that hold its days, so they are about as large as a day. Larger ones are written faster. */
const ROW_GROUP_SIZES = { warehouses: 8192, account: 122_880 };

const LOSSY_TYPES: ReadonlySet<DuckDBTypeId> = new Set([
  DuckDBTypeId.DECIMAL,
  DuckDBTypeId.DOUBLE,
  DuckDBTypeId.FLOAT,
  DuckDBTypeId.DATE,
  DuckDBTypeId.TIMESTAMP,
  DuckDBTypeId.TIMESTAMP_TZ,
]);

const declare = ({ name, type }: Column): Sql => sql`${identifier(name)} ${raw(type)}`;

/** An in-memory database that holds the scratch tables, with the store's file attached when needed. */
class DuckDbEngine implements Engine {
  readonly name = "duckdb";
  readonly dialect = duckDbDialect;
  readonly atomic = true;
  private attached: StoreMode | undefined;
  private releaseFile = (): void => {};
  private macrosStored = false;
  private inTransaction = false;
  private readonly views = new Map<string, Sql>();
  private readonly staged = new Set<string>();
  private readonly interrupt = (): void => this.connection.interrupt();

  constructor(
    private readonly instance: DuckDBInstance,
    private readonly connection: DuckDBConnection,
    readonly location: string,
    private readonly workFolder: string,
    private readonly context: EngineContext,
    private readonly rowGroupSize: number,
  ) {
    context.signal?.addEventListener("abort", this.interrupt);
  }

  async openStore(mode: StoreMode): Promise<void> {
    if (this.attached === "write" || this.attached === mode) return;
    const path = resolve(this.location);
    if (mode === "read" && !storeExists(path)) return;
    if (this.attached) await this.execute(sql`USE memory; DETACH store`);
    this.releaseFile();
    if (mode === "write") await this.attempt(async () => prepareFile(path, this.context.warn));
    this.releaseFile = holdFile(path, mode);
    const access = raw(mode === "read" ? ", READ_ONLY" : `, ROW_GROUP_SIZE ${this.rowGroupSize}`);
    await this.execute(sql`ATTACH ${literal(path)} AS store (TYPE duckdb${access}); USE store`);
    this.attached = mode;
  }

  async relations(): Promise<string[]> {
    const rows = await this.query<{ name: string }>(sql`
      SELECT table_name AS name FROM duckdb_tables() WHERE database_name = 'store' AND schema_name = 'main'
      UNION ALL
      SELECT view_name FROM duckdb_views() WHERE database_name = 'store' AND schema_name = 'main'`);
    return rows.map(({ name }) => name);
  }

  columns(name: string): Promise<{ name: string; type: string }[]> {
    return this.query(sql`
      SELECT column_name AS name, replace(replace(column_type, 'VARCHAR', 'STRING'), 'INTEGER', 'INT') AS type
      FROM (DESCRIBE ${table(name)})`);
  }

  async query<R extends Row>(query: Sql): Promise<R[]> {
    const chunks: R[][] = [];
    for await (const chunk of this.chunks<R>(await this.send("run", query))) chunks.push(chunk);
    return chunks.flat();
  }

  async queries(queries: readonly Sql[]): Promise<Row[][]> {
    const answers: Row[][] = [];
    for (const query of queries) answers.push(await this.query(query));
    return answers;
  }

  async *stream<R extends Row>(query: Sql): AsyncIterable<R[]> {
    yield* this.chunks<R>(await this.send("stream", query));
  }

  async execute(statement: Sql): Promise<void> {
    await this.send("run", statement);
  }

  // DuckDB lets neither a table nor a view replace the other.
  async stage(name: string, query: Sql): Promise<void> {
    if (this.views.delete(name)) await this.execute(sql`DROP VIEW IF EXISTS ${scratch(name)}`);
    this.staged.add(name);
    await this.execute(sql`CREATE OR REPLACE TEMP TABLE ${scratch(name)} AS ${query}`);
  }

  async define(name: string, query: Sql): Promise<void> {
    if (this.staged.delete(name)) await this.execute(sql`DROP TABLE IF EXISTS ${scratch(name)}`);
    this.views.set(name, query);
    await this.execute(sql`CREATE OR REPLACE TEMP VIEW ${scratch(name)} AS ${query}`);
  }

  load(name: string, columns: readonly Column[], rows: readonly Row[]): Promise<void> {
    const cells = JSON.stringify(rows.map((row) => columns.map((column) => row[column.name] ?? null)));
    const typed = columns.map(
      (column, n) => sql`CAST(${raw(`cells[${n + 1}] AS ${column.type}`)}) AS ${identifier(column.name)}`,
    );
    return this.stage(
      name,
      sql`SELECT ${join(typed)} FROM (SELECT unnest(from_json(${value(cells)}, '[["VARCHAR"]]')) AS cells)`,
    );
  }

  replace(name: string, where: Sql, query: Sql): Promise<void> {
    return this.transaction(async () => {
      // A query that may read the rows that are about to go is staged first.
      const isStaged = this.readsStore(query);
      if (isStaged) await this.stage("replacement", query);
      await this.execute(sql`DELETE FROM ${table(name)} WHERE ${where}`);
      await this.execute(
        sql`INSERT INTO ${table(name)} ${isStaged ? sql`FROM ${scratch("replacement")}` : query}`,
      );
    });
  }

  async transaction<T>(work: () => Promise<T>): Promise<T> {
    if (this.inTransaction) return work();
    await this.execute(sql`BEGIN`);
    this.inTransaction = true;
    try {
      const result = await work();
      await this.execute(sql`COMMIT`);
      return result;
    } catch (error) {
      // A failed commit has rolled back already.
      await this.connection.run("ROLLBACK").catch(() => {});
      throw error;
    } finally {
      this.inTransaction = false;
    }
  }

  async createTable(definition: Table): Promise<void> {
    const columns = join(definition.columns.map(declare));
    await this.execute(sql`CREATE TABLE IF NOT EXISTS ${table(definition.name)} (${columns})`);
    await this.describe("TABLE", definition);
  }

  async addColumns(name: string, columns: readonly DescribedColumn[]): Promise<void> {
    const added = columns.map((column) => sql`ALTER TABLE ${table(name)} ADD COLUMN ${declare(column)}`);
    await this.execute(join([...added, ...this.columnComments(name, columns)], ";\n"));
  }

  async createView(view: Relation, query: Sql): Promise<void> {
    // Stored too, so that the view works in any DuckDB client.
    if (!this.macrosStored) await this.execute(sqlFile("data/engines/duckdb_macros", { lifetime: raw("") }));
    this.macrosStored = true;
    const names = join(view.columns.map(({ name }) => identifier(name)));
    await this.execute(sql`CREATE OR REPLACE VIEW ${table(view.name)} (${names}) AS ${query}`);
    await this.describe("VIEW", view);
  }

  async close(): Promise<void> {
    this.context.signal?.removeEventListener("abort", this.interrupt);
    this.connection.closeSync();
    this.instance.closeSync();
    this.releaseFile();
    rmSync(this.workFolder, { recursive: true, force: true });
  }

  private readsStore({ parts }: Sql): boolean {
    return parts.some((part) => {
      if (typeof part === "string") return false;
      const view = part.kind === "scratch" && this.views.get(part.text);
      return view ? this.readsStore(view) : part.kind === "table";
    });
  }

  private columnComments(name: string, columns: readonly DescribedColumn[]): Sql[] {
    return columns.map(
      (column) => sql`COMMENT ON COLUMN ${identifier(name, column.name)} IS ${literal(column.description)}`,
    );
  }

  private describe(kind: "TABLE" | "VIEW", { name, description, columns }: Relation): Promise<void> {
    const comment = sql`COMMENT ON ${raw(kind)} ${table(name)} IS ${literal(description)}`;
    return this.execute(join([comment, ...this.columnComments(name, columns)], ";\n"));
  }

  private send(how: "run" | "stream", statement: Sql): Promise<DuckDBResult> {
    const { text, parameters } = render(statement, this.dialect);
    const values = Object.keys(parameters).length ? parameters : undefined;
    return this.attempt<DuckDBResult>(() => this.connection[how](text, values));
  }

  private async *chunks<R extends Row>(result: DuckDBResult): AsyncIterable<R[]> {
    const names = result.columnNames();
    const lossy = names.find((_, n) => LOSSY_TYPES.has(result.columnTypeId(n)));
    // DuckDB could give these exactly, but the same query must be safe on Databricks.
    if (lossy) throw new Error(`The column ${lossy} must be CAST AS STRING`);
    for (;;) {
      const chunk = await this.attempt(() => result.fetchChunk());
      if (!chunk?.rowCount) return;
      yield chunk
        .getRows()
        .map(
          (cells) => Object.fromEntries(names.map((name, n) => [name, cells[n]?.toString() ?? null])) as R,
        );
    }
  }

  private async attempt<T>(work: () => Promise<T>): Promise<T> {
    this.context.signal?.throwIfAborted();
    try {
      return await work();
    } catch (error) {
      this.context.signal?.throwIfAborted();
      throw explainFailure(error, this.location);
    }
  }
}

export async function openDuckDb(
  db: string,
  context: EngineContext,
  scope: keyof typeof ROW_GROUP_SIZES = "warehouses",
): Promise<Engine> {
  context.signal?.throwIfAborted();
  const workFolder = mkdtempSync(joinPath(tmpdir(), "chargeback-"));
  const instance = await DuckDBInstance.create(":memory:", {
    memory_limit: context.env.CHARGEBACK_MEMORY_LIMIT || MEMORY_LIMIT,
    temp_directory: joinPath(workFolder, "spill"),
    autoinstall_known_extensions: "false",
    preserve_insertion_order: "false",
    ...(context.env.CHARGEBACK_THREADS ? { threads: context.env.CHARGEBACK_THREADS } : {}),
  });
  const engine = new DuckDbEngine(
    instance,
    await instance.connect(),
    db,
    workFolder,
    context,
    ROW_GROUP_SIZES[scope],
  );
  await engine.execute(
    sql`${sqlFile("data/engines/duckdb_settings")}${sqlFile("data/engines/duckdb_macros", { lifetime: raw("TEMP") })}`,
  );
  return engine;
}
