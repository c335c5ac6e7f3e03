import type { Doubt } from "../../charge/doubts/doubt.js";
import type { Conversion, Forced } from "./books.js";
import type { StatementLine, StatementTotal } from "./lines.js";

/** An entity's place in the tree. */
export interface Standing {
  /** The unit's name, else its value. For the (unassigned) of a unit above, such as "Sales, no cost center". */
  readonly display_name: string;
  /** For each level above, the unit there. Of a unit that has moved, the latest. */
  readonly parents: Readonly<Record<string, string>>;
  /** Only for a unit that has moved: how much of its amount counts towards which parents. */
  readonly by_parents?: readonly (Pick<Standing, "parents"> &
    Pick<StatementTotal, "amount" | "reporting_amount">)[];
}

/** It has its standing where the entity name is a level of the tree. */
export interface EntityStatement extends StatementTotal, Partial<Standing> {
  readonly entity_value: string;
  readonly lines: readonly StatementLine[];
}

export interface StatementResult {
  readonly month: string;
  /** An open month is "incomplete" until it is fully processed. */
  readonly status: "incomplete" | "open" | "closed";
  readonly closed_at: string | null;
  readonly entity_name: string;
  /** The currency and rate of every `reporting_amount`, where there is one. */
  readonly reporting?: Conversion;
  /** One for each entity and currency. */
  readonly entities: readonly EntityStatement[];
  /** One for each currency. */
  readonly totals: readonly StatementTotal[];
  /** Those of the whole month as they stand now, whichever entity is asked for. */
  readonly doubts: readonly Doubt[];
  readonly forced: Forced | null;
}
