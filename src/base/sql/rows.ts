/**
 * Every value comes back as text: integers as digits, booleans as "true" or "false". A query must CAST its
 * decimals, dates and timestamps AS STRING, since drivers round or shift them; engines refuse the rest.
 */
export type Row = Readonly<Record<string, string | null>>;

export type ColumnType =
  "STRING" | "BOOLEAN" | "INT" | "BIGINT" | "DATE" | "TIMESTAMP" | `DECIMAL(${number},${number})`;

export interface Column {
  readonly name: string;
  readonly type: ColumnType;
}

/** Whether two lists hold the same rows in these columns, in whatever order. */
export function areSameRows(
  columns: readonly Column[],
  some: readonly Row[],
  others: readonly Row[],
): boolean {
  const asText = (rows: readonly Row[]): string =>
    rows
      .map((row) => JSON.stringify(columns.map(({ name }) => row[name])))
      .sort()
      .join();
  return asText(some) === asText(others);
}
