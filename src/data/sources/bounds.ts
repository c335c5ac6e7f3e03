// Amounts that no bill holds, and that the arithmetic cannot carry. They are refused by the query that reads them.
import { identifier, join, literal, numeric, type Sql, sql } from "../../base/sql/sql.js";
import type { SourceName } from "./source.js";

interface Bound {
  readonly columns: readonly string[];
  readonly below: number;
  /** What comes before the amount in a message. */
  readonly subject: Sql;
}

const BOUNDS: Partial<Record<SourceName, Bound>> = {
  prices: {
    columns: ["default_price", "effective_price"],
    below: 1_000_000,
    subject: sql`', ', sku_name, ': the price '`,
  },
  cloud_cost: {
    columns: ["cost"],
    below: 9_000_000_000,
    subject: sql`', ', CAST(usage_date AS STRING), ': the cloud cost '`,
  },
};

export const TOO_LARGE =
  " is more than any bill holds. A spreadsheet may have dropped its decimal point: mend it, or export it again.";

/** A test that every sound row of the source passes, and that raises an error at any other. */
export function withinBounds(source: SourceName): Sql[] {
  const bound = BOUNDS[source];
  if (!bound) return [];
  const cases = bound.columns
    .map((name) => identifier(name))
    .map(
      (amount) => sql`WHEN abs(${amount}) >= ${numeric(bound.below)} THEN raise_error(concat(
      source_file, ${bound.subject}, CAST(CAST(${amount} AS DECIMAL(38,0)) AS STRING), ${literal(TOO_LARGE)}))`,
    );
  return [sql`CASE ${join(cases, " ")} ELSE true END`];
}
