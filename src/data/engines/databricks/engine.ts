import { InputError, messageOf } from "../../../base/errors.js";
import type { Column, Row } from "../../../base/sql/rows.js";
import { type Dialect, identifier, type Rendered, type Sql, sql, table } from "../../../base/sql/sql.js";
import type { DatabricksSettings } from "../../settings/databricks.js";
import type {
  Catalog,
  DescribedColumn,
  Engine,
  EngineContext,
  Privilege,
  Relation,
  StoreMode,
  Table,
} from "../engine.js";
import { Connection } from "./connection.js";
import * as ddl from "./ddl.js";
import { databricksDialect, renderWithinLimits } from "./dialect.js";
import { failedAs } from "./failures.js";
import { describe } from "./fields.js";
import { askAtOnce } from "./gathering.js";
import { AccessError, type StoreAction, storeNeeds } from "./grants.js";
import { isScratch, isStale, ScratchSpace } from "./scratch.js";
import { type StoreName, storeName } from "./target.js";

const REPEATABLE = { repeatable: true };

/** A SQL warehouse, with the store's Delta tables in one schema. */
class DatabricksEngine implements Engine {
  readonly name = "databricks";
  readonly atomic = false;
  readonly location: string;
  readonly dialect: Dialect;
  readonly catalog: Catalog = {
    query: (query) => this.ask(query),
    queries: (queries) => askAtOnce((query) => this.ask(query), queries),
    refusal: (problem, privileges) => this.refusal(problem, privileges),
  };
  private readonly schema: Sql;
  private mode: StoreMode = "read";
  private takesKeys = true;
  /** Whether the schema was made only to hold a reader's scratch tables. */
  private ownsSchema = false;
  private readonly scratch = new ScratchSpace((statement) => this.sendScratch(statement));
  /** What opening the store found, for the call of `relations` that follows. */
  private justListed: string[] | undefined;
  private stale: readonly string[] = [];

  constructor(
    private readonly connection: Connection,
    private readonly store: StoreName,
    private readonly context: EngineContext,
  ) {
    this.location = `${store.catalog}.${store.schema}`;
    this.schema = identifier(store.catalog, store.schema);
    this.dialect = databricksDialect(store, this.scratch.prefix);
  }

  async openStore(mode: StoreMode): Promise<void> {
    if (mode === "read" || this.mode === "write") return;
    this.mode = "write";
    this.ownsSchema = false;
    // Looked for first: even with IF NOT EXISTS, creating takes a right on the whole catalog.
    const tables = await this.listTables();
    if (!tables) await this.createSchema();
    this.justListed = tables;
  }

  async relations(): Promise<string[]> {
    const tables = this.justListed ?? (await this.listTables()) ?? [];
    this.justListed = undefined;
    return tables.filter((name) => !isScratch(name));
  }

  async columns(name: string): Promise<{ name: string; type: string }[]> {
    const [fields = []] = await describe(this, table(name));
    return fields.map((field) => ({ name: field.name, type: field.type.toUpperCase() }));
  }

  query<R extends Row>(query: Sql): Promise<R[]> {
    return this.ask<R>(query).catch((error: unknown) => this.explain(error));
  }

  queries(queries: readonly Sql[]): Promise<Row[][]> {
    return askAtOnce((query) => this.query(query), queries);
  }

  async *stream<R extends Row>(query: Sql): AsyncIterable<R[]> {
    try {
      yield* this.connection.stream<R>(this.render(query));
    } catch (error) {
      await this.explain(error);
    }
  }

  execute(statement: Sql, { repeatable = false } = {}): Promise<void> {
    this.justListed = undefined;
    return this.connection
      .execute(this.render(statement), repeatable)
      .catch((error: unknown) => this.explain(error));
  }

  stage(name: string, query: Sql): Promise<void> {
    return this.scratch
      .stage(name, query, this.mode === "read")
      .catch((error: unknown) => this.explain(error, "stage"));
  }

  async define(name: string, query: Sql): Promise<void> {
    this.scratch.define(name, query);
  }

  load(name: string, columns: readonly Column[], rows: readonly Row[]): Promise<void> {
    return this.scratch
      .load(name, columns, rows, this.mode === "read")
      .catch((error: unknown) => this.explain(error, "stage"));
  }

  replace(name: string, where: Sql, query: Sql): Promise<void> {
    return this.execute(
      sql`INSERT INTO ${table(name)} REPLACE WHERE (${where})\nSELECT * FROM (\n${query}\n) AS replacement`,
      REPEATABLE,
    );
  }

  transaction<T>(work: () => Promise<T>): Promise<T> {
    return work();
  }

  async createTable(definition: Table): Promise<void> {
    const withKey = this.takesKeys && definition.key.length > 0;
    try {
      await this.execute(ddl.createTable(definition, withKey), REPEATABLE);
    } catch (error) {
      if (!withKey || !failedAs(error, "refused")) throw error;
      await this.execute(ddl.createTable(definition, false), REPEATABLE);
      this.takesKeys = false;
    }
  }

  async addColumns(name: string, columns: readonly DescribedColumn[]): Promise<void> {
    try {
      await this.execute(ddl.addColumns(name, columns), REPEATABLE);
    } catch (error) {
      // They are there if another run came first, or if only the answer was lost.
      const present = failedAs(error, "refused")
        ? (await this.columns(name)).map((column) => column.name)
        : [];
      if (!columns.every((column) => present.includes(column.name))) throw error;
    }
  }

  createView(view: Relation, query: Sql): Promise<void> {
    return this.execute(ddl.createView(view, query), REPEATABLE);
  }

  async close(): Promise<void> {
    this.connection.beginClosing();
    const sweeps = this.mode === "write" && !this.context.signal?.aborted;
    try {
      await this.scratch.drop();
      for (const name of sweeps ? this.stale : [])
        await this.dropIfAllowed(sql`TABLE IF EXISTS ${table(name)}`);
      if (this.ownsSchema) await this.dropIfAllowed(sql`SCHEMA IF EXISTS ${this.schema} RESTRICT`);
    } catch (error) {
      this.context.warn(
        `Scratch tables are left in ${this.location} for a later run to drop. ${messageOf(error)}`,
      );
    }
    await this.connection.close();
  }

  private ask<R extends Row>(query: Sql): Promise<R[]> {
    return this.connection.query<R>(this.render(query));
  }

  private render(statement: Sql): Rendered {
    return renderWithinLimits(this.scratch.expand(statement), this.dialect);
  }

  private send(statement: Sql): Promise<void> {
    return this.connection.execute(this.render(statement), true);
  }

  /** A dry run may come before there is any schema. */
  private async sendScratch(statement: Sql): Promise<void> {
    try {
      await this.send(statement);
    } catch (error) {
      if (this.mode === "write" || !failedAs(error, "no-schema")) throw error;
      await this.createSchema();
      this.ownsSchema = true;
      await this.send(statement);
    }
  }

  private createSchema(): Promise<void> {
    return this.send(sql`CREATE SCHEMA IF NOT EXISTS ${this.schema}`).catch((error: unknown) =>
      this.explain(error, "create"),
    );
  }

  /** It may belong to someone else, or have been put to use meanwhile. */
  private dropIfAllowed(what: Sql): Promise<void> {
    return this.send(sql`DROP ${what}`).catch((error: unknown) => {
      if (!failedAs(error, "denied", "refused")) throw error;
    });
  }

  /** Undefined where the schema does not exist. */
  private async listTables(): Promise<string[] | undefined> {
    try {
      const rows = await this.query<{ tableName: string }>(sql`SHOW TABLES IN ${this.schema}`);
      const names = rows.map(({ tableName }) => tableName);
      this.stale = names.filter(isStale);
      return names;
    } catch (error) {
      if (failedAs(error, "no-schema")) return undefined;
      if (!failedAs(error, "no-catalog")) throw error;
      throw new InputError(
        `The catalog ${this.store.catalog} does not exist. Name one that does in databricks.catalog or CHARGEBACK_CATALOG.`,
      );
    }
  }

  private async explain(error: unknown, action: StoreAction = this.mode): Promise<never> {
    if (!failedAs(error, "denied")) throw error;
    const { problem, privileges } = storeNeeds(
      this.store,
      this.mode === "write" && action === "stage" ? "write" : action,
    );
    throw await this.refusal(`${problem} ${error.message}`, privileges);
  }

  private async refusal(problem: string, privileges: readonly Privilege[]): Promise<Error> {
    const [me] = await this.connection.query(this.render(sql`SELECT current_user() AS name`)).catch(() => []);
    return new AccessError(problem, privileges, me?.name ?? "<principal>");
  }
}

export async function openDatabricks(settings: DatabricksSettings, context: EngineContext): Promise<Engine> {
  context.signal?.throwIfAborted();
  const store = storeName(settings, context.env);
  const connection = new Connection(settings, context);
  await connection.prepare();
  return new DatabricksEngine(connection, store, context);
}
