import { randomBytes } from "node:crypto";
import type { Column, Row } from "../../../base/sql/rows.js";
import { join, Sql, scratch, sql } from "../../../base/sql/sql.js";
import { MOST_PARAMETER_BYTES } from "./dialect.js";
import { failedAs } from "./failures.js";
import { jsonChunks, rowsOfJson } from "./json-rows.js";

const SCRATCH_NAME = /^_scratch_(\d+)_[0-9a-f]{8}_/;
/** Far longer than any run lasts, so that a live run never loses a table. */
const STALE_AFTER_SECONDS = 7 * 86_400;
/** Rows up to this size travel with each statement that reads them, which is quicker than a table. */
const SMALL_LOAD_BYTES = 32_000;
/** Steps that each read the last several times grow exponentially when written out in place of tables. */
const LONGEST_STAND_IN = 50_000;

/** Gathering statistics, and consulting them, costs a scratch table more than skipping files saves it. */
const NO_STATISTICS = sql`TBLPROPERTIES ('delta.dataSkippingNumIndexedCols' = '0')`;

const nowSeconds = (): number => Math.floor(Date.now() / 1000);
const textLength = ({ parts }: Sql): number =>
  parts.filter((part) => typeof part === "string").join("").length;

export const isScratch = (table: string): boolean => SCRATCH_NAME.test(table);

export function isStale(table: string): boolean {
  return Number(SCRATCH_NAME.exec(table)?.[1]) < nowSeconds() - STALE_AFTER_SECONDS;
}

/**
 * One run's scratch relations. Staged ones are Delta tables under a prefix of its own. Defined ones are
 * subqueries, written into each statement that uses them, so that they cost no statement and outlive a session.
 */
export class ScratchSpace {
  readonly prefix: string = `_scratch_${nowSeconds()}_${randomBytes(4).toString("hex")}_`;
  private readonly definitions = new Map<string, Sql>();
  private readonly tables = new Set<string>();
  private denial: unknown;

  /** `send` takes a statement that is safe to repeat. */
  constructor(private readonly send: (statement: Sql) => Promise<void>) {}

  /** The statement with every defined name written out. */
  expand(statement: Sql): Sql {
    return new Sql(
      statement.parts.flatMap((part) => {
        const query = typeof part !== "string" && part.kind === "scratch" && this.definitions.get(part.text);
        return query ? sql`(${this.expand(query)}\n)`.parts : [part];
      }),
    );
  }

  define(name: string, query: Sql): void {
    this.definitions.set(name, query);
  }

  /** For a reader who may not create tables, a short query is computed at each use instead. */
  async stage(name: string, query: Sql, isReader: boolean): Promise<void> {
    const expanded = this.expand(query);
    this.definitions.delete(name);
    if (!this.denial || !isReader) {
      // Noted first, since a statement whose answer is lost may have made the table.
      this.tables.add(name);
      try {
        return await this.send(
          sql`CREATE OR REPLACE TABLE ${scratch(name)} USING DELTA ${NO_STATISTICS} AS\n${expanded}`,
        );
      } catch (error) {
        if (!failedAs(error, "denied")) throw error;
        this.tables.delete(name);
        if (!isReader) throw error;
        this.denial = error;
      }
    }
    if (textLength(expanded) > LONGEST_STAND_IN) throw this.denial;
    this.define(name, expanded);
  }

  async load(
    name: string,
    columns: readonly Column[],
    rows: readonly Row[],
    isReader: boolean,
  ): Promise<void> {
    const [first = "[]", ...rest] = jsonChunks(columns, rows, MOST_PARAMETER_BYTES);
    if (!rest.length) {
      const query = rowsOfJson(columns, first);
      return Buffer.byteLength(first) <= SMALL_LOAD_BYTES
        ? this.define(name, query)
        : this.stage(name, query, isReader);
    }
    // A table for each chunk, because an INSERT could not be sent again.
    const parts: Sql[] = [];
    for (const [n, json] of [first, ...rest].entries()) {
      await this.stage(`${name}_part_${n}`, rowsOfJson(columns, json), isReader);
      parts.push(sql`SELECT * FROM ${scratch(`${name}_part_${n}`)}`);
    }
    this.define(name, join(parts, " UNION ALL "));
  }

  /** In one script, or else table by table. */
  async drop(): Promise<void> {
    this.definitions.clear();
    const drops = [...this.tables].map((name) => sql`DROP TABLE IF EXISTS ${scratch(name)}`);
    try {
      if (drops.length > 1) return await this.send(sql`BEGIN\n${join(drops, ";\n")};\nEND`);
    } catch (error) {
      if (!failedAs(error, "refused")) throw error;
    }
    for (const drop of drops) await this.send(drop);
  }
}
