// DuckDB's driver spends far longer on handing over a cell than on its text, so each row travels as one cell.
import type { Column, Row } from "../../base/sql/rows.js";
import { identifier, join, raw, type Sql, sql } from "../../base/sql/sql.js";
import type { Engine } from "../../data/engines/engine.js";

/** Two control characters. ESCAPE alone is NULL; followed by 0 or 1, it is one of the two in somebody's text. */
const [ESCAPE, BETWEEN] = ["\x1e", "\x1f"];

/** Few enough that rows are written before the garbage collector has to move them. */
const ROWS_AT_ONCE = 256;

/** Text that holds no BETWEEN, so that it can be joined by it. */
export const escaped = (text: Sql): Sql =>
  sql`replace(replace(${text}, chr(30), chr(30) || '0'), chr(31), chr(30) || '1')`;

function packed({ name, type }: Column): Sql {
  const cell = sql`CAST(${identifier(name)} AS ${raw(type)})`;
  const text = sql`CAST(${cell} AS STRING)`;
  if (type === "STRING") return sql`coalesce(${escaped(text)}, chr(30))`;
  // A decimal of up to 18 digits is written several times faster than a wider one.
  const narrow = type.replace(/^DECIMAL\(\d+/, "DECIMAL(18");
  return sql`coalesce(CAST(TRY_CAST(${cell} AS ${raw(narrow)}) AS STRING), ${text}, chr(30))`;
}

function unpacked(cell: string): string | null {
  if (!cell.includes(ESCAPE)) return cell;
  return cell === ESCAPE ? null : cell.replaceAll(`${ESCAPE}1`, BETWEEN).replaceAll(`${ESCAPE}0`, ESCAPE);
}

export const unpackedAll = (cells: string): (string | null)[] => cells.split(BETWEEN).map(unpacked);

/** The rows as text, sorted by their columns from the left. */
export async function* readPacked(
  engine: Engine,
  columns: readonly Column[],
  rows: Sql,
): AsyncIterable<Row[]> {
  const order = columns.map(({ name, type }) => sql`CAST(${identifier(name)} AS ${raw(type)}) NULLS FIRST`);
  const query = sql`SELECT concat_ws(chr(31), ${join(columns.map(packed))}) AS cells
    FROM (\n${rows}\n) AS chosen ORDER BY ${join(order)}`;
  const empty = Object.fromEntries(columns.map(({ name }) => [name, null]));
  const names = columns.map(({ name }) => name);
  const rowOf = (cells: string): Row => {
    const row: Record<string, string | null> = { ...empty };
    const texts = cells.split(BETWEEN);
    for (let n = 0; n < names.length; n++) row[names[n] as string] = unpacked(texts[n] ?? "");
    return row;
  };
  for await (const chunk of engine.stream<{ cells: string }>(query)) {
    for (let start = 0; start < chunk.length; start += ROWS_AT_ONCE)
      yield chunk.slice(start, start + ROWS_AT_ONCE).map(({ cells }) => rowOf(cells));
  }
}
