// The lines of a month's statements, and their totals.

import { literal, sql, table } from "../../base/sql/sql.js";
import type { Month } from "../../base/values/day.js";
import { byText, groupBy } from "../../base/values/grouping.js";
import { sum } from "../../base/values/money.js";
import type { Engine } from "../../data/engines/engine.js";
import { selectAsText } from "../../data/store/select.js";
import { STATEMENT_LINE } from "../../data/store/tables/finance.js";

/** In the order in which they are applied. */
export const COMPONENTS = ["usage", "spread", "true_up", "markup", "transfer"] as const;
type Addition = Exclude<(typeof COMPONENTS)[number], "usage">;

export interface StatementLine {
  readonly line_type: "charge" | Addition | "adjustment";
  /** On an adjustment, the closed month that it corrects. */
  readonly usage_month: string;
  readonly user_name: string;
  readonly display_name: string;
  readonly dbu: string | null;
  readonly dbu_cost: string | null;
  readonly cloud_cost: string | null;
  readonly amount: string;
  /** These three come with `scope: account`, or once anything is recorded or set under finance. */
  readonly product?: string | null;
  readonly component?: "usage" | Addition;
  readonly note?: string | null;
  /** With a reporting currency. */
  readonly reporting_amount?: string;
}

export interface StatementTotal {
  /** Null only for adopted rows that name no currency. */
  readonly currency_code: string | null;
  /** The month's own usage. */
  readonly charges: string;
  /** The month's own spread, true-up, markup and transfers, where it has any. */
  readonly additions?: string;
  readonly adjustments: string;
  readonly amount: string;
  /** With a reporting currency. */
  readonly reporting_amount?: string;
}

export interface StoredLine extends StatementLine {
  readonly organizational_entity_name: string;
  readonly organizational_entity_value: string;
  readonly currency_code: string | null;
  readonly parents: string | null;
}

/** Under one entity name or else all, sorted by entity, month of usage and user. */
export async function readLines(engine: Engine, month: Month, name?: string): Promise<StoredLine[]> {
  const ofName = name === undefined ? sql`` : sql` AND organizational_entity_name = ${literal(name)}`;
  const rows = sql`SELECT * FROM ${table(STATEMENT_LINE.name)} WHERE month = ${literal(month)}${ofName}`;
  const chunks: unknown[][] = [];
  for await (const chunk of selectAsText(STATEMENT_LINE.columns, rows, []).read(engine)) chunks.push(chunk);
  return chunks.flat() as StoredLine[];
}

const isAdded = ({ line_type }: StatementLine): boolean =>
  line_type !== "charge" && line_type !== "adjustment";

/** One for each currency: amounts in two are never added. */
export function totalsOf(lines: readonly StoredLine[]): StatementTotal[] {
  const total = (some: readonly StoredLine[]): string => sum(some.map(({ amount }) => amount)).toFixed(2);
  return [...groupBy(lines, (line) => line.currency_code)]
    .sort(([a], [b]) => byText(a ?? "", b ?? ""))
    .map(([currency_code, all]) => ({
      currency_code,
      charges: total(all.filter(({ line_type }) => line_type === "charge")),
      ...(all.some(isAdded) && { additions: total(all.filter(isAdded)) }),
      adjustments: total(all.filter(({ line_type }) => line_type === "adjustment")),
      amount: total(all),
      ...(all[0].reporting_amount && {
        reporting_amount: sum(all.map((line) => line.reporting_amount ?? null)).toFixed(2),
      }),
    }));
}

/** The part of a month's statements that no entity of one name pays. */
export interface Unowned {
  readonly entity_name: string;
  readonly currency_code: string | null;
  /** Of users who are in no entity, at this level or any above. */
  readonly unassigned: string;
  /** Of no user. */
  readonly unattributed: string;
}
