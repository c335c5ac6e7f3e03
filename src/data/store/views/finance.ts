// Assembles the statements' queries from the files in sql/data/store/views/finance.

import { largestRemainder } from "../../../base/split/largest-remainder.js";
import { type Bindings, raw, type Sql, sqlFile } from "../../../base/sql/sql.js";
import { byName, levels, NOBODY, paid } from "./payers.js";
import { charges } from "./workloads.js";

const file = (name: string, bindings: Bindings): Sql =>
  sqlFile(`data/store/views/finance/${name}`, { ...NOBODY, ...bindings });

const levelsOfBooks = (): Sql => levels({}, file("closed_names", {}));

/** Every text is a column of, or an expression over, `parts`. */
interface Product {
  readonly parts: Sql;
  readonly group: readonly string[];
  readonly tieBreak: string;
  /** Each part's own cents, of either sign. */
  readonly cents: string;
  readonly factor: string;
  /** The whole that the parts must add up to. Default: their sum times the factor, rounded once. */
  readonly total?: string;
  /** Each row gains `<name>_part`. */
  readonly name: string;
}

/** Multiplies parts of either sign by a factor, so that they add up exactly. */
export function multiplied({ parts, group, tieBreak, cents, factor, total, name }: Product): Sql {
  const names = { group: group.join(", "), cents, factor, name, total: total ?? "NULL" };
  const bindings = Object.fromEntries(Object.entries(names).map(([key, text]) => [key, raw(text)]));
  return largestRemainder({
    parts: file("sides", { ...bindings, parts }),
    group: [...group, `${name}_is_credit`],
    tieBreak,
    weightOf: { [name]: `abs(${cents})` },
    spareWeight: "0",
  });
}

/** The steps that lead from usage to what is added, each of which splits something among a month's entities. */
export function additions(): Sql {
  const among = { group: ["usage_month", "dimension", "currency_code"], tieBreak: "payer" };
  return file("additions", {
    levels: levelsOfBooks(),
    spread_split: largestRemainder({
      ...among,
      parts: raw("SELECT * FROM pools"),
      weightOf: { pool: "own_weight", dbu_pool: "own_weight" },
      spareWeight: "0",
    }),
    true_up_split: largestRemainder({
      ...among,
      parts: raw("SELECT * FROM gaps"),
      weightOf: { gap: "dbu_weight" },
      spareWeight: "last_resort",
    }),
    markup_split: multiplied({
      ...among,
      parts: raw("SELECT * FROM trued_up"),
      cents: "subtotal",
      factor: "markup_percent * 0.01",
      name: "markup",
    }),
  });
}

/** A view of its own, for the same reason as `payerMembers`. */
export function payerMonths(): Sql {
  const columns = ["billing_date", "user_name", "product", "currency_code", "dbu", "dbu_cost", "cloud_cost"];
  return file("payer_month", { paid: paid(charges(), columns, levelsOfBooks()) });
}

export const statementLines = (): Sql =>
  file("statement_line", {
    levels: levelsOfBooks(),
    by_name: byName(raw("SELECT * FROM whole_usage"), raw("SELECT * FROM levels")),
  });
