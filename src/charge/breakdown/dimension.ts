// What cost can be broken down by.
import type { Row } from "../../base/sql/rows.js";
import type { Sql } from "../../base/sql/sql.js";

/** The value of cost that has no such tag, or that no rule took. */
export const NONE = "(none)";

/** One user, unit, workload or the like. */
export interface Value {
  /** Tells it from the others of its dimension, whatever it is called. */
  readonly key: string;
  /** What a row of the answer calls it. */
  readonly text: string;
  /** Whether `text` is a name, where the same value may be known by its id alone on other days. */
  readonly isNamed?: boolean;
  /** What may stand in angle brackets after a name, the shortest first. */
  readonly ids: readonly string[];
  /** All that people may call it. Where the first is one value's, it is not looked for among the others. */
  readonly spellings: readonly string[];
  /** What else a row of the answer says of it. */
  readonly details?: Row;
}

export interface Dimension {
  /** As --by takes it, and as the field of a row. */
  readonly name: string;
  /** The fields of `Value.details`. */
  readonly details?: readonly string[];
  /** The columns that tell its values apart, the one with the most values first. */
  readonly keys: readonly string[];
  /** The columns that only name them. */
  readonly naming?: readonly string[];
  /** For those of its columns that no view has: how they follow from billing_date. */
  readonly derived?: Readonly<Record<string, Sql>>;
  /** Whether only the views of workloads have its columns. */
  readonly needsWorkloads?: boolean;
  /** The entity name whose rows it is read from. Its key is then payer, rule or narrowed_by. */
  readonly entity?: string;
  /** Its values, where the store knows them without a look at the cost. */
  readonly listed?: readonly Row[];
  readonly read: (row: Row) => Value;
}

/** Keeps the cost of some values, given by the rows that they were read from. */
export interface Filter {
  readonly dimension: Dimension;
  readonly rows: readonly Row[];
}

export const plainValue = (text: string, ...others: readonly string[]): Value => ({
  key: text,
  text,
  ids: [text],
  spellings: [text, ...others],
});
