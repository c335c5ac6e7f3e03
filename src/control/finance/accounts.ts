// A month's lines under one entity name, gathered by who owes them.
import { byText, groupBy, groupsOf } from "../../base/values/grouping.js";
import { sum, sumKnown } from "../../base/values/money.js";
import type { StoredLine } from "./lines.js";
import { holderOf, type Placed } from "./parents.js";

type Lines = readonly [StoredLine, ...StoredLine[]];

/** What an entity owes under one set of parents. */
export interface Branch extends Placed {
  readonly currency_code: string | null;
  readonly amount: string;
  readonly reporting_amount?: string;
}

/** What one entity owes in one currency. The (unassigned) of each unit above is an entity of its own. */
export interface Account {
  /** Several for a unit that has moved. */
  readonly branches: readonly [Branch, ...Branch[]];
  /** Those that differ only in their parents are one. */
  readonly lines: Lines;
}

const totalOf = (lines: Lines): string => sum(lines.map(({ amount }) => amount)).toFixed(2);

function merged(lines: Lines): StoredLine {
  if (lines.length === 1) return lines[0];
  const all = (part: "dbu" | "dbu_cost" | "cloud_cost"): string | null =>
    sumKnown(lines.map((line) => line[part]));
  const parts = { dbu: all("dbu"), dbu_cost: all("dbu_cost"), cloud_cost: all("cloud_cost") };
  return { ...lines[0], ...parts, amount: totalOf(lines) };
}

function accountOf(lines: Lines): Account {
  const { organizational_entity_value, currency_code } = lines[0];
  const branches = [...groupBy(lines, (line) => line.parents)]
    .sort(([a], [b]) => byText(a ?? "", b ?? ""))
    .map(([parents, own]) => ({ organizational_entity_value, parents, currency_code, amount: totalOf(own) }));
  const alike = groupsOf(lines, ({ line_type, usage_month, user_name, product, component, note }) =>
    JSON.stringify([line_type, usage_month, user_name, product, component, note]),
  );
  return { branches: branches as [Branch], lines: alike.map(merged) as [StoredLine] };
}

/** `lines` are sorted by entity, and so is the result. */
export const accountsOf = (lines: readonly StoredLine[]): Account[] =>
  groupsOf(lines, (line) => line.organizational_entity_value).flatMap((own) =>
    [...groupBy(own, (line) => [...(holderOf(line) ?? ["", ""]), line.currency_code].join("\0"))]
      .sort(([a], [b]) => byText(a, b))
      .map(([, some]) => accountOf(some)),
  );

/** False for what is left of a correction that only moved a line from one parent to another. */
export const isShown = (line: StoredLine): boolean =>
  line.line_type === "charge" ||
  [line.dbu, line.dbu_cost, line.cloud_cost, line.amount, line.reporting_amount].some((figure) =>
    /[1-9]/.test(figure ?? ""),
  );
