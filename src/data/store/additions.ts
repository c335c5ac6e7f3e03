// The view payer_addition works out what is added to usage only once a store has something to add,
// since planning those splits would slow every reader of statement_line.
import { sql, table } from "../../base/sql/sql.js";
import type { Engine } from "../engines/engine.js";
import { FINANCE_ENTRY, PAYER_ADDITION } from "./tables/finance.js";
import { additions } from "./views/finance.js";

/** Whether an entry of this kind adds lines. The others only convert them. */
export const addsLines = (kind: string): boolean => kind !== "currency" && kind !== "rate";

export async function hasAdditions(engine: Engine): Promise<boolean> {
  const kinds = await engine.query<{ kind: string }>(
    sql`SELECT DISTINCT kind FROM ${table(FINANCE_ENTRY.name)}`,
  );
  return kinds.some(({ kind }) => addsLines(kind));
}

/** Call it before the first entry is written, so that a stop between the two changes no figure. */
export const showAdditions = (engine: Engine): Promise<void> =>
  engine.createView(PAYER_ADDITION, additions());
