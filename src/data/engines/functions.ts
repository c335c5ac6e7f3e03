// The few expressions that the engines have no common spelling for.
import { join, literal, raw, type Sql, sql } from "../../base/sql/sql.js";
import type { Engine } from "./engine.js";

type Named = Pick<Engine, "name">;

/** Spark's hash skips a NULL, and so could not tell which of two columns holds a value. */
export const hashOf = ({ name }: Named, columns: readonly string[]): Sql =>
  raw(
    name === "duckdb"
      ? `hash(${columns.join(", ")})`
      : `xxhash64(${columns.map((column) => `${column}, ${column} IS NULL`).join(", ")})`,
  );

/** A JSON object of texts, as a map. */
export const tagMap = ({ name }: Named, json: Sql): Sql =>
  name === "duckdb"
    ? sql`json_transform(${json}, '"MAP(VARCHAR, VARCHAR)"')`
    : sql`from_json(${json}, 'MAP<STRING,STRING>')`;

/** The tags of `own`, and those of `others` whose keys it lacks, as JSON with its keys in order. */
export function filledTags(engine: Named, own: Sql, others: Sql): Sql {
  const [first, second] = [tagMap(engine, own), tagMap(engine, others)];
  const rest =
    engine.name === "duckdb"
      ? second
      : sql`map_filter(${second}, (k, v) -> NOT map_contains_key(${first}, k))`;
  return sql`CAST(to_json(map_from_entries(array_sort(map_entries(map_concat(${rest}, ${first}))))) AS STRING)`;
}

/** A JSON object of the texts that are not NULL; NULL if all are. */
export function jsonOf({ name }: Named, pairs: readonly (readonly [key: string, text: Sql])[]): Sql {
  if (pairs.length === 0) return raw("CAST(NULL AS STRING)");
  const list = join(pairs.flatMap(([key, text]) => [literal(key), text]));
  const json =
    name === "duckdb"
      ? sql`json_merge_patch('{}', json_object(${list}))`
      : sql`to_json(named_struct(${list}))`;
  return sql`nullif(CAST(${json} AS STRING), '{}')`;
}
