import type { Column, Row } from "../../base/sql/rows.js";
import type { Dialect, Sql } from "../../base/sql/sql.js";

export interface DescribedColumn extends Column {
  readonly description: string;
}

/** A table or view of the store. The descriptions become its comments and its page in the docs. */
export interface Relation {
  readonly name: string;
  readonly description: string;
  readonly columns: readonly DescribedColumn[];
}

export interface Table extends Relation {
  /** What makes a row unique. No engine enforces it: writers keep it, and the audit checks it. */
  readonly key: readonly string[];
  readonly clusterBy?: readonly string[];
}

export type StoreMode = "read" | "write";

/** A privilege that is missing, as a GRANT statement less its principal. */
export type Privilege = string;

export interface Catalog extends Pick<Engine, "query" | "queries"> {
  /** The error that says which grants would mend a problem. Its queries pass a refusal on as it came. */
  refusal(problem: string, privileges: readonly Privilege[]): Promise<Error>;
}

/** What the product needs of a database. One engine serves one command, one statement at a time. */
export interface Engine {
  readonly name: "duckdb" | "databricks";
  /** The store's file or schema, for messages. */
  readonly location: string;
  readonly dialect: Dialect;
  /** Whether `transaction` is all or nothing. Where it is not, writers order their writes to be healed. */
  readonly atomic: boolean;
  /** Set on an engine that has tables outside the store. It works before the store is opened. */
  readonly catalog?: Catalog;

  /** "write" creates the file or schema if need be; "read" creates nothing. May be called again. */
  openStore(mode: StoreMode): Promise<void>;
  /** The names of the store's tables and views; none where there is no store. */
  relations(): Promise<string[]>;
  /** The columns of a table that exists, in order, with types in upper case. */
  columns(table: string): Promise<{ readonly name: string; readonly type: string }[]>;

  query<R extends Row = Row>(query: Sql): Promise<R[]>;
  /** The rows of each query. They may go as one statement, whose rows keep no order. */
  queries(queries: readonly Sql[]): Promise<Row[][]>;
  /** The same rows in chunks, for results too large to hold. */
  stream<R extends Row = Row>(query: Sql): AsyncIterable<R[]>;
  /** After a lost connection the statement is sent again only if it is `repeatable`. */
  execute(statement: Sql, options?: { readonly repeatable?: boolean }): Promise<void>;

  /** Computes a query into `scratch(name)`, which no other run sees and which `close` drops. */
  stage(name: string, query: Sql): Promise<void>;
  /** Names a query `scratch(name)` without computing it. It may hold no bound value. */
  define(name: string, query: Sql): Promise<void>;
  /** Stages rows from TypeScript, as bound values cast to the columns' types. */
  load(name: string, columns: readonly Column[], rows: readonly Row[]): Promise<void>;

  /**
   * Replaces the rows that match `where` with those of `query`, in one commit. The query gives the
   * table's columns in order, may read the table itself, and must only give rows that match. It may be
   * sent twice, so it must give the same result then. `where` may hold no bound value and no subquery,
   * and must compare bare columns: Spark silently drops the side of an OR that has a cast or a function.
   */
  replace(table: string, where: Sql, query: Sql): Promise<void>;
  transaction<T>(work: () => Promise<T>): Promise<T>;

  /** Does nothing where the table exists. */
  createTable(table: Table): Promise<void>;
  addColumns(table: string, columns: readonly DescribedColumn[]): Promise<void>;
  /** Creates or replaces. The query gives the view's columns in order. */
  createView(view: Relation, query: Sql): Promise<void>;

  close(): Promise<void>;
}

/** What an engine needs from whoever opens it. */
export interface EngineContext {
  readonly env: Readonly<Record<string, string | undefined>>;
  /** Something that the user should know, which does not stop the work. */
  readonly warn: (message: string) => void;
  /** Aborting cancels the running statement. */
  readonly signal?: AbortSignal;
}
