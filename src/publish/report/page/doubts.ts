// Where the sources cannot support the figures. Only the dates filter these: what is missing may be anyone's.
import { type Day, type DayRange, earlier, later } from "../../../base/values/day.js";
import { formatAmount, plural } from "../../../base/values/format.js";
import type { Doubt, DoubtKind } from "../../../charge/doubts/doubt.js";
import { doubtsByCause } from "../../../control/finance/wording.js";
import type { ReportData } from "../data.js";
import { type Child, h } from "./dom.js";
import { dayName, rangeName } from "./wording.js";

/** More causes would push the figures off a phone's screen. */
const SHOWN = 3;

const TITLES: Readonly<Record<DoubtKind, string>> = {
  missing_usage: "Bill missing",
  partial_day: "Day billed in part",
  kept: "Earlier figures kept",
  missing_cloud_cost: "Cloud cost missing",
  unplaced_cloud_cost: "Cloud cost left out",
  gap: "Days missing",
  missing_history: "Query history missing",
  mixed_settings: "Rules changed",
  missing_labels: "Query tags missing",
  unknown_unit: "Not in the tree",
  unpriced: "Price missing",
  other_currency: "Another currency",
  other_unit: "Another unit",
  implausible: "Implausible data",
};

const daysOf = ({ first_day, last_day }: Doubt): DayRange => ({
  from: first_day as Day,
  to: last_day as Day,
});
const overlap = (a: DayRange, b: DayRange): boolean => a.from <= b.to && a.to >= b.from;

/** A doubt beyond the days that can be chosen goes with the nearest of them. */
export function doubtsOf({ doubts, range }: ReportData, chosen: DayRange): readonly Doubt[] {
  const nearest = (day: Day): Day => (range ? earlier(later(day, range.from), range.to) : day);
  return doubts.filter((doubt) => {
    const { from, to } = daysOf(doubt);
    return overlap({ from: nearest(from), to: nearest(to) }, chosen);
  });
}

export const isInDoubt = ({ doubts, earlier_doubts }: ReportData, period: DayRange): boolean =>
  [...earlier_doubts, ...doubts].some((doubt) => overlap(daysOf(doubt), period));

export function doubtNotice({ entity, warehouse_names }: ReportData, doubts: readonly Doubt[]): Child {
  if (!doubts.length) return null;
  const names = new Map(warehouse_names);
  const facts = (doubt: Doubt, resource?: string | null): string =>
    [rangeName(daysOf(doubt)), resource, doubt.amount && `${formatAmount(doubt.amount)} in doubt`]
      .filter(Boolean)
      .join(" · ");
  const item = ([first, ...again]: readonly [Doubt, ...Doubt[]]): HTMLElement => {
    const { kind, resource_id: warehouse, message } = first;
    const last = again.at(-1);
    return h(
      "li",
      {},
      h(
        "p",
        {},
        h("strong", {}, TITLES[kind] ?? kind),
        ` · ${facts(first, warehouse && (names.get(warehouse) ?? warehouse))}`,
      ),
      h("p", {}, message),
      last &&
        h(
          "details",
          { class: "periods" },
          h("summary", {}, `${plural(again.length, "more period")}, up to ${dayName(daysOf(last).to)}`),
          h("div", {}, ...again.map((doubt) => h("p", {}, facts(doubt)))),
        ),
    );
  };
  const causes = doubtsByCause(doubts);
  const list = (some: typeof causes): HTMLElement => h("ul", {}, ...some.map(item));
  const rest = causes.slice(SHOWN);
  return h(
    "section",
    { id: "doubts", class: "notice", "aria-labelledby": "doubts-title" },
    h("h2", { id: "doubts-title" }, `${plural(doubts.length, "doubt")} about these figures`),
    entity &&
      h(
        "p",
        {},
        "Each concerns the whole bill, and may touch this part of it. The report’s sender has the details.",
      ),
    list(causes.slice(0, SHOWN)),
    rest.length > 0 &&
      h("details", {}, h("summary", {}, `${formatAmount(rest.flat().length)} more`), list(rest)),
  );
}
