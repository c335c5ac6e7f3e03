import driver from "@databricks/sql";
import type { Row } from "../../../base/sql/rows.js";

export type Operation = Awaited<ReturnType<InstanceType<typeof driver.DBSQLSession>["executeStatement"]>>;

const { TTypeId } = driver.thrift.TCLIService_types;
const LOSSY_TYPES = [
  TTypeId.DECIMAL_TYPE,
  TTypeId.DOUBLE_TYPE,
  TTypeId.FLOAT_TYPE,
  TTypeId.DATE_TYPE,
  TTypeId.TIMESTAMP_TYPE,
];
/** The driver makes several copies of each row, so this decides how much memory a stream takes. */
export const CHUNK_ROWS = 10_000;

const refusal = (column: string): Error => new Error(`The column ${column} must be CAST AS STRING`);

function asText(column: string, cell: unknown): string | null {
  if (cell === null || cell === undefined) return null;
  // Outside Arrow results the driver gives a BIGINT as a number, rounded if it is large.
  if (typeof cell === "object" || (typeof cell === "number" && !Number.isSafeInteger(cell)))
    throw refusal(column);
  return String(cell);
}

/** A row that the warehouse has written as a JSON object. */
export function rowOfJson(text: string): Row {
  const cells = Object.entries(JSON.parse(text) as Record<string, unknown>);
  return Object.fromEntries(cells.map(([name, cell]) => [name, asText(name, cell)]));
}

/** The rows of a finished statement. Every call that may reach the warehouse goes through `request`. */
export async function* textRows<R extends Row>(
  operation: Operation,
  request: <T>(send: () => Promise<T>) => Promise<T>,
): AsyncIterable<R[]> {
  const columns = (await request(() => operation.getSchema()))?.columns ?? [];
  for (const { columnName, typeDesc } of columns) {
    const type = typeDesc.types[0]?.primitiveEntry?.type;
    if (type !== undefined && LOSSY_TYPES.includes(type)) throw refusal(columnName);
  }
  const names = columns.map(({ columnName }) => columnName);
  if (!names.length) return;
  do {
    const chunk = await request(() => operation.fetchChunk({ maxRows: CHUNK_ROWS, disableBuffering: true }));
    const rows = chunk.map((row) => names.map((name) => [name, asText(name, Reflect.get(row, name))]));
    if (rows.length) yield rows.map((cells) => Object.fromEntries(cells) as R);
  } while (await request(() => operation.hasMoreRows()));
}
