// Every statement has a fixed cost on a warehouse, so queries that do not depend on each other go as one.
import { setImmediate } from "node:timers/promises";
import type { Row } from "../../../base/sql/rows.js";
import { join, numeric, type Sql, sql } from "../../../base/sql/sql.js";
import { failedAs } from "./failures.js";
import { rowOfJson } from "./results.js";

type Send = (query: Sql) => Promise<Row[]>;

/** The rows of each query; nothing where the warehouse objects to any of them. */
async function askAtOnce(send: Send, queries: readonly Sql[]): Promise<Row[][] | undefined> {
  const parts = queries.map(
    (query, n) =>
      sql`SELECT ${numeric(n)} AS part, to_json(struct(*), map('ignoreNullFields', 'false')) AS cells FROM (\n${query}\n) AS asked`,
  );
  try {
    const answers = queries.map((): Row[] => []);
    for (const { part, cells } of await send(join(parts, "\nUNION ALL\n")))
      answers[Number(part)]?.push(rowOfJson(cells ?? ""));
    return answers;
  } catch (error) {
    if (failedAs(error, "denied", "no-catalog", "no-schema", "no-table", "too-much", "refused"))
      return undefined;
    throw error;
  }
}

export class Gathering {
  private depth = 0;
  private waiting: { queries: Sql[]; answers: Promise<Row[][] | undefined> } | undefined;
  private turn: Promise<unknown> = Promise.resolve();

  constructor(private readonly send: Send) {}

  /** Lets every read end before it throws the first one's error, so that none outlives the engine. */
  async together(reads: readonly (() => Promise<unknown>)[]): Promise<unknown[]> {
    this.depth++;
    const outcomes = await Promise.allSettled(reads.map(async (read) => read()));
    this.depth--;
    return outcomes.map((outcome) => {
      if (outcome.status === "rejected") throw outcome.reason;
      return outcome.value;
    });
  }

  async query(query: Sql): Promise<Row[]> {
    if (this.depth === 0) return this.send(query);
    this.waiting ??= this.open();
    const { queries, answers } = this.waiting;
    const place = queries.push(query) - 1;
    // Asked again alone, a query gets the error that is its own.
    return (await answers)?.[place] ?? this.inTurn(() => this.send(query));
  }

  private open(): NonNullable<Gathering["waiting"]> {
    const queries: Sql[] = [];
    const answers = setImmediate().then(() => {
      this.waiting = undefined;
      return queries.length > 1 ? this.inTurn(() => askAtOnce(this.send, queries)) : undefined;
    });
    return { queries, answers };
  }

  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.turn.then(work);
    this.turn = result.catch(() => {});
    return result;
  }
}
