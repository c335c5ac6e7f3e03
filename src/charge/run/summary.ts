// The figures of a run's result.
import { IDLE, UNATTRIBUTED } from "../../base/names/user-name.js";
import { type Bindings, raw, type Sql, sqlFile } from "../../base/sql/sql.js";
import type { DayRange } from "../../base/values/day.js";
import { byText, groupBy } from "../../base/values/grouping.js";
import { Money, sum, sumKnown } from "../../base/values/money.js";
import type { Engine } from "../../data/engines/engine.js";
import { type Amounts, addAmounts, totalCost } from "../allocation/amounts.js";
import {
  type BillDay,
  byKey,
  forResult,
  isProduct,
  loadKeys,
  PRODUCT_PREFIX,
  type WarehouseDay,
} from "../allocation/bill-day.js";
import { within } from "../allocation/scans.js";
import type { Note } from "./notes.js";
import type { Decision } from "./verdict.js";
import { isVacated, type KeptDay, verdictOf } from "./verdict.js";

/** The figures of the due bills that a run wrote, or found as it would have written them. */
export interface RunFigures {
  readonly days: number;
  readonly first_day: string | null;
  readonly last_day: string | null;
  readonly warehouse_days: number;
  readonly product_days: number;
  /** What of `billed` is not the warehouses', the costliest first. */
  readonly products: readonly ({ readonly product: string } & Amounts)[];
  readonly billed: Amounts;
  /** The sum of all rows written, named rows included. */
  readonly allocated: Amounts;
  readonly idle: Omit<Amounts, "cloud_cost">;
  readonly unattributed: Amounts;
  readonly unpriced_dbu: string;
  /** Cloud cost in other currencies, which is never added. */
  readonly foreign_cloud_cost: readonly { readonly currency_code: string; readonly amount: string }[];
  readonly top_spenders: readonly ({ readonly user_name: string } & Amounts)[];
}

/** A row of sql/charge/run/summary.sql. `place` begins with its day. */
export type SummaryRow = { kind: "bill" | "user" | "unpriced"; name: string } & Record<
  "place" | "bill_id" | "dbu" | "dbu_cost" | "cloud_cost" | "idle_dbu" | "idle_cost" | "unpriced_dbu",
  string | null
>;

const TOP_SPENDERS = 5;

/** The query for the summary of some days. `bills` are those of `billsIn`. */
export async function summaryOf(
  engine: Engine,
  bills: Bindings,
  ranges: readonly DayRange[],
  leftOut: readonly BillDay[],
): Promise<Sql> {
  await loadKeys(engine, "left_out", leftOut);
  return sqlFile("charge/run/summary", {
    ...bills,
    is_wanted: within(raw("billing_date"), ranges),
    none_left_out: raw(String(leftOut.length === 0)),
  });
}

export const readSummary = async (...asked: Parameters<typeof summaryOf>): Promise<SummaryRow[]> =>
  asked[0].query<SummaryRow>(await summaryOf(...asked));

const dayOf = ({ place }: SummaryRow): string => place?.slice(0, 10) ?? "";
const isOfProduct = ({ bill_id }: SummaryRow): boolean => isProduct(bill_id ?? "");

export function figuresOf(rows: readonly SummaryRow[], foreign: readonly Note[]): RunFigures {
  const ofKind = (wanted: SummaryRow["kind"]): SummaryRow[] => rows.filter(({ kind }) => kind === wanted);
  const [bills, charges] = [ofKind("bill"), ofKind("user")];
  const days = [...new Set(bills.map(dayOf))].sort();
  const billed = addAmounts(bills);
  const amounts = (part: readonly SummaryRow[]): Amounts => ({
    dbu: sum(part.map(({ dbu }) => dbu)).toFixed(2),
    dbu_cost: billed.dbu_cost && sum(part.map(({ dbu_cost }) => dbu_cost)).toFixed(2),
    cloud_cost: billed.cloud_cost && sum(part.map(({ cloud_cost }) => cloud_cost)).toFixed(2),
  });
  const users = groupBy(charges, ({ name }) => name);
  const ranked = [...users]
    .filter(([name]) => name !== UNATTRIBUTED && name !== IDLE)
    .map(([user_name, part]) => ({ user_name, ...amounts(part) }))
    .map((spender) => ({ spender, cost: totalCost(spender) }))
    .sort(
      (a, b) =>
        b.cost.comparedTo(a.cost) ||
        new Money(b.spender.dbu).comparedTo(a.spender.dbu) ||
        byText(a.spender.user_name, b.spender.user_name),
    );
  const products = bills.filter(isOfProduct);
  // The products' unpriced usage is rounded by the day.
  const unpriced = [
    ...groupBy(
      rows.filter((row) => row.unpriced_dbu),
      (row) => `${dayOf(row)} ${row.kind}`,
    ).values(),
  ];
  return {
    days: days.length,
    first_day: days[0] ?? null,
    last_day: days.at(-1) ?? null,
    warehouse_days: bills.length - products.length,
    product_days: products.length,
    products: [...groupBy(products, ({ bill_id }) => bill_id?.slice(PRODUCT_PREFIX.length) ?? "")]
      .map(([product, part]) => ({ product, ...addAmounts(part) }))
      .sort((a, b) => totalCost(b).comparedTo(totalCost(a)) || byText(a.product, b.product)),
    billed,
    allocated: amounts(charges),
    idle: {
      dbu: sum(bills.map(({ idle_dbu }) => idle_dbu)).toFixed(2),
      dbu_cost: sumKnown(rows.map(({ idle_cost }) => idle_cost)),
    },
    unattributed: amounts(users.get(UNATTRIBUTED) ?? []),
    unpriced_dbu: sum(
      unpriced.map((part) => sum(part.map(({ unpriced_dbu }) => unpriced_dbu)).toFixed(2)),
    ).toFixed(2),
    foreign_cloud_cost: [...groupBy(foreign, ({ detail }) => detail ?? "")]
      .map(([currency_code, part]) => ({
        currency_code,
        amount: sum(part.map(({ amount }) => amount)).toFixed(2),
      }))
      .sort((a, b) => byText(a.currency_code, b.currency_code)),
    top_spenders: ranked.slice(0, TOP_SPENDERS).map(({ spender }) => spender),
  };
}

/** A stored warehouse-day that only `force` replaced, or removed. */
export type ForcedDay = WarehouseDay & {
  readonly stored: Amounts;
  /** Null where it is removed. */
  readonly replaced_by: Amounts | null;
};

const amountsOf = ({ dbu, dbu_cost, cloud_cost }: Amounts): Amounts => ({ dbu, dbu_cost, cloud_cost });

function wasForced({ facts, now, verdict }: Decision): boolean {
  const { stored } = facts;
  if (!stored || verdict.action === "keep" || isVacated(facts)) return false;
  const hasLess =
    (now?.usageRows ?? 0) < stored.usageRows ||
    (now?.context ?? 0) < stored.context ||
    (stored.cloud_cost !== null && now?.cloud_cost === null);
  return hasLess || verdictOf(facts, now, false, false).action !== verdict.action;
}

/** The bills that were not simply replaced. */
export function exceptionsOf(
  decisions: readonly Decision[],
  force: boolean,
): { kept: KeptDay[]; reshared: WarehouseDay[]; forced: ForcedDay[] } {
  const sorted = decisions.toSorted((a, b) => byKey(a.facts, b.facts));
  return {
    kept: sorted.flatMap(({ facts, verdict }) =>
      verdict.action === "keep" ? { ...forResult(facts), lacks: verdict.lacks } : [],
    ),
    reshared: sorted.flatMap(({ facts, verdict }) => (verdict.action === "reshare" ? forResult(facts) : [])),
    forced: sorted.flatMap((decision) => {
      const { facts, now } = decision;
      if (!force || !facts.stored || !wasForced(decision)) return [];
      return {
        ...forResult(facts),
        stored: amountsOf(facts.stored.rows ?? facts.stored),
        replaced_by: now ? amountsOf(now) : null,
      };
    }),
  };
}
