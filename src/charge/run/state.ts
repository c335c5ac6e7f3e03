// What the store says before a run or a check begins.
import { type Bindings, sqlFile } from "../../base/sql/sql.js";
import { addDays, FIRST_DAY, LAST_DAY, later } from "../../base/values/day.js";
import type { Engine } from "../../data/engines/engine.js";
import type { Session } from "../../data/session.js";
import type { Rules } from "../../data/settings/schema.js";
import { readProgress } from "./checkpoint.js";
import { readStored, type Stored } from "./facts.js";
import { type Note, ofKind, rangeOf, readNotes } from "./notes.js";
import type { Calendar } from "./plan.js";

export interface State {
  /** Under these, `sqlFile` sees the store at the current schema. */
  readonly tables: Bindings;
  readonly calendar: Calendar;
  readonly notes: readonly Note[];
  /** Oldest first. */
  readonly stored: readonly Stored[];
}

/** How many runs may have left the tables of a day at odds. A run that is in the log counts itself. */
export async function countTroubledRuns(engine: Engine, tables: Bindings): Promise<number> {
  if (engine.atomic) return 0;
  const [row] = await engine.query(sqlFile("charge/run/troubled_runs", tables));
  return row?.any_succeeded === "true" ? Number(row.troubled_count) : Number.POSITIVE_INFINITY;
}

export async function readState({ engine, today, settings }: Session, tables: Bindings): Promise<State> {
  const [progress, notes, stored] = await engine.together(
    () => readProgress(engine, tables),
    () => readNotes(engine, tables),
    () => readStored(engine, { from: FIRST_DAY, to: LAST_DAY }, tables),
  );
  // A checkpoint behind where runs left it was set back by hand. A store without that note cannot tell.
  const reached = ofKind(notes, "reached")[0]?.last_day ?? stored.at(-1)?.billing_date;
  const from = progress.checkpoint ? addDays(progress.checkpoint, 1) : FIRST_DAY;
  const setBack = reached && reached >= from && reached > FIRST_DAY ? [{ from, to: reached }] : [];
  // A reset of the checkpoint ends where that is moved forward again.
  const asked = ofKind(notes, "reset").map((note) => ({
    ...rangeOf(note),
    ...(note.detail && { from: later(from, note.first_day) }),
  }));
  const resets = [...asked, ...setBack].filter((range) => range.from <= range.to);
  return {
    tables,
    notes,
    stored,
    calendar: { ...progress, today, lookbackDays: settings.lookback_days, resets },
  };
}

/** A store keeps its currency until the settings name another. */
export function withStoreCurrency(rules: Rules, { stored }: State): Rules {
  const currency =
    rules.pricing.currency ?? stored.findLast(({ pricedRows }) => pricedRows > 0)?.currency ?? undefined;
  return { scope: rules.scope, allocation: rules.allocation, pricing: { ...rules.pricing, currency } };
}
