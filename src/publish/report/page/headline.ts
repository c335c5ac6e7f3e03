// The top of the page: what the report is, whether to trust it, and its main figures.
import { daysBetween } from "../../../base/values/day.js";
import { formatAmount, plural } from "../../../base/values/format.js";
import { dayCount } from "../../../base/values/ranges.js";
import { matchesBill, type ReportData, titleOf } from "../data.js";
import { costOf } from "../sums.js";
import { amount, changeCell } from "./cells.js";
import { type Child, h } from "./dom.js";
import { isInDoubt } from "./doubts.js";
import { isNamedRow } from "./names.js";
import type { Selection } from "./selection.js";
import { capital, dayName, money, percent, permille, rangeName, spoken } from "./wording.js";

/** A daily job leaves yesterday complete, or the day before where billing is late. */
const USUAL_LAG_DAYS = 3;

const badge = (id: string, look: string, text: string, title?: string): HTMLElement =>
  h("li", { id, class: `badge ${look}`, title }, text);

function billBadge({ bill, has_products }: ReportData, doubts: number): Child {
  const matches = matchesBill(bill);
  const count = (days: number): string => plural(days, has_products ? "daily total" : "warehouse-day");
  if (matches && doubts) return badge("bill", "at_risk", `Matches the bill, with ${plural(doubts, "doubt")}`);
  if (matches) return badge("bill", "within", "✓ Matches the bill", `To the cent, on ${count(bill.matches)}`);
  if (matches === false) return badge("bill", "over", `Differs from the bill on ${count(bill.differs)}`);
  return bill.unknown > 0 && badge("bill", "unknown", `No bill to check ${count(bill.unknown)} against`);
}

function freshness({ complete_through: through, made_on }: ReportData): Child {
  if (!through) return null;
  const age = daysBetween(through, made_on);
  const text = `Data complete to ${dayName(through)}`;
  return age > USUAL_LAG_DAYS
    ? badge("freshness", "at_risk", `${text}, ${age} days before this report`)
    : badge("freshness", "unknown", text);
}

/** `doubts` counts those of the chosen period. */
export const badges = (data: ReportData, doubts: number): HTMLElement =>
  h(
    "ul",
    { class: "badges" },
    data.synthetic && badge("synthetic", "synthetic", "Demo with synthetic data"),
    freshness(data),
    billBadge(data, doubts),
  );

export function masthead(data: ReportData): HTMLElement {
  const { entity, range } = data;
  return h(
    "header",
    { class: "masthead" },
    h(
      "div",
      {},
      h(
        "p",
        { class: "eyebrow" },
        entity ? `Chargeback report · ${capital(spoken(entity.name))}` : "Chargeback report",
      ),
      h("h1", { id: "title", tabindex: "-1" }, titleOf(data)),
      h("p", { id: "scope", "aria-live": "polite" }, range && rangeName(range)),
    ),
    badges(data, data.doubts.length),
  );
}

const tile = (id: string, label: string, figure: Child, ...notes: readonly Child[]): HTMLElement =>
  h(
    "div",
    { id, class: "tile" },
    h("dt", {}, label),
    h("dd", { class: "figure" }, figure),
    ...notes.map((note) => note && h("dd", { class: "note" }, note)),
  );

function changeTile({ comparison, overallChange: change, choice, data }: Selection): HTMLElement {
  if (!comparison) return tile("change", "Change", "–", "No earlier period to compare with");
  const { now, before, whole } = comparison;
  const [present, past] = [change.now, change.before].map((cents) => money(cents, choice.currency));
  return tile(
    "change",
    whole ? "Change" : `Change, last ${dayCount(now)} days`,
    changeCell(change.permille),
    whole ? `From ${past}` : `${present}, from ${past}`,
    `in ${rangeName(before)}${isInDoubt(data, before) ? ", which is in doubt" : ""}`,
  );
}

export function tiles(selection: Selection): HTMLElement {
  const { total, users, choice } = selection;
  const cost = costOf(total);
  const written = (cents: bigint | null): string => money(cents, choice.currency);
  const share = (part: bigint | null): Child => {
    const tenths = permille(part, cost);
    return tenths !== null && `${percent(tenths)} of the total`;
  };
  const people = users.filter(({ key }) => !isNamedRow(key));
  const nobody = selection.sum(selection.series.filter((series) => series.user_name === "(unattributed)"));
  return h(
    "dl",
    { class: "tiles" },
    tile(
      "total",
      "Total cost",
      amount(cost, choice.currency, { unpriced: total.unpriced !== null }),
      `Databricks (DBU) ${written(total.dbu_cost)}`,
      `Cloud provider ${written(total.cloud_cost)}`,
    ),
    changeTile(selection),
    tile("user-count", "Users", formatAmount(people.length), "People and service principals"),
    tile(
      "idle",
      "Idle cost",
      amount(total.idle_cost, choice.currency),
      share(total.idle_cost),
      selection.data.has_products ? "Unused warehouses and clusters" : "Running with no statement",
    ),
    tile(
      "unattributed",
      "Unattributed",
      amount(costOf(nobody), choice.currency, { unpriced: nobody.unpriced !== null }),
      share(costOf(nobody)),
      "No user to charge",
    ),
  );
}

export function notices({ total, choice }: Selection, currencies: readonly string[]): Child[] {
  const others = currencies
    .filter((currency) => currency !== choice.currency)
    .map((code) => code || "no currency");
  const notice = (id: string, text: string): HTMLElement => h("p", { id, class: "notice" }, text);
  return [
    others.length > 0 &&
      notice(
        "currencies",
        `This report also holds cost in ${others.join(" and ")}, which is not added to these figures. Choose the currency to see it.`,
      ),
    total.unpriced !== null &&
      notice(
        "unpriced",
        "* Some usage has no price. Its cost is unknown, so the amounts with a star do not include it.",
      ),
  ];
}

export function colophon({
  made_on,
  version,
  entity,
  range,
  held_from,
  has_products,
}: ReportData): HTMLElement {
  return h(
    "footer",
    {},
    h(
      "p",
      {},
      "Cost is the Databricks (DBU) cost after discounts, plus the cloud provider’s cost where that is known. " +
        `Idle cost is the part of the DBU cost on which ${has_products ? "a warehouse or all-purpose cluster ran nothing" : "no statement ran"}; ` +
        "it is inside the total, and can also be " +
        "unattributed. Filters only leave rows out: they never change what anyone is charged. Days are UTC.",
    ),
    entity &&
      h("p", {}, `This file holds only the cost charged to the ${spoken(entity.name)} ${entity.value}.`),
    range &&
      held_from < range.from &&
      h("p", {}, `To show changes, the file also holds the days from ${dayName(held_from)}.`),
    h("p", {}, `Made on ${dayName(made_on)} by warehouse-chargeback ${version}.`),
  );
}
