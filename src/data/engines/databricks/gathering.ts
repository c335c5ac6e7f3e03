// Every statement has a fixed cost on a warehouse, so queries that are asked together go as one.
import type { Row } from "../../../base/sql/rows.js";
import { join, numeric, type Sql, sql } from "../../../base/sql/sql.js";
import { rowOfJson } from "./results.js";

export async function askAtOnce(
  send: (query: Sql) => Promise<Row[]>,
  queries: readonly Sql[],
): Promise<Row[][]> {
  if (queries.length < 2) return Promise.all(queries.map(send));
  const parts = queries.map(
    (query, n) =>
      sql`SELECT ${numeric(n)} AS part, to_json(struct(*), map('ignoreNullFields', 'false')) AS cells FROM (\n${query}\n) AS asked`,
  );
  const answers = queries.map((): Row[] => []);
  for (const { part, cells } of await send(join(parts, "\nUNION ALL\n")))
    answers[Number(part)]?.push(rowOfJson(cells ?? ""));
  return answers;
}
