// What the reader has chosen. It lives in the address's fragment, so that Back undoes a filter.
import { type DayRange, earlier, isDay, later } from "../../../base/values/day.js";
import { byText } from "../../../base/values/grouping.js";
import type { ReportData } from "../data.js";

/** The filters that each match one key of a series. */
export const KEY_FILTERS = {
  user: "user_name",
  account: "account_id",
  workspace: "workspace_id",
  cloud: "cloud",
  warehouse: "warehouse_id",
  product: "product",
  resource: "resource",
  basis: "basis",
} as const;
export type KeyFilter = keyof typeof KEY_FILTERS;
export type Filter = KeyFilter | "entity";
export const FILTERS: readonly Filter[] = ["entity", ...(Object.keys(KEY_FILTERS) as KeyFilter[])];

const PRODUCT_FILTERS: readonly Filter[] = ["product", "resource", "basis"];

/** Those that this report has a use for. */
export const filtersOf = ({ entity, entity_names, has_products }: ReportData): Filter[] =>
  FILTERS.filter((filter) =>
    filter === "entity"
      ? !entity || entity_names.length > 1
      : has_products || !PRODUCT_FILTERS.includes(filter),
  );

/** A filter that is null lets everything through. */
export interface Choice extends DayRange, Readonly<Record<Filter, string | null>> {
  /** The entity name to group by. There is always exactly one, and one currency. */
  readonly by: string;
  readonly currency: string;
}

/** Applies a change; `focusOn` is the id of the element that should then have the focus. */
export type Choose = (change: Partial<Choice>, focusOn?: string) => void;

/** The most used comes first. */
export function currenciesOf({ costs }: ReportData): string[] {
  const rows = new Map<string, number>();
  for (const { currency_code, start, end } of costs.series)
    rows.set(currency_code, (rows.get(currency_code) ?? 0) + end - start);
  return [...rows].sort(([a, m], [b, n]) => n - m || byText(a, b)).map(([currency]) => currency);
}

export function readChoice(fragment: string, data: ReportData, range: DayRange): Choice {
  const given = new URLSearchParams(fragment.slice(1));
  const oneOf = (key: string, allowed: readonly string[]): string =>
    allowed.find((option) => option === given.get(key)) ?? allowed[0] ?? "";
  const day = (key: keyof DayRange) => {
    const text = given.get(key) ?? "";
    return isDay(text) ? earlier(later(text, range.from), range.to) : range[key];
  };
  return {
    ...(Object.fromEntries(FILTERS.map((key) => [key, given.get(key)])) as Record<Filter, string | null>),
    from: earlier(day("from"), day("to")),
    to: later(day("from"), day("to")),
    by: oneOf("by", data.entity_names),
    currency: oneOf("currency", currenciesOf(data)),
  };
}

export function writeChoice(choice: Choice, initial: Choice): string {
  const changed = Object.entries(choice).filter(([key, held]) => held !== initial[key as keyof Choice]);
  return `#${new URLSearchParams(changed)}`;
}
