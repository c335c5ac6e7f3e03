// The filter bar. It is built once, so that a control keeps the focus while the page redraws around it.
import {
  addDays,
  type DayRange,
  earlier,
  holds,
  isDay,
  later,
  monthRange,
} from "../../../base/values/day.js";
import { monthsOf } from "../../../base/values/ranges.js";
import type { ReportData } from "../data.js";
import { type Choice, type Choose, currenciesOf, type Filter, filtersOf, KEY_FILTERS } from "./choice.js";
import { h } from "./dom.js";
import { alphabetically, type NameOf } from "./names.js";
import { type CostSeries, isOfWarehouse } from "./selection.js";
import { capital, monthName, spoken } from "./wording.js";

interface Control {
  readonly element: HTMLElement;
  readonly show: (choice: Choice) => void;
}

type Option<V> = readonly [label: string, value: V];

const field = (label: Node | string, control: HTMLElement): HTMLElement =>
  h("div", { class: "field" }, h("label", { for: control.id }, label), control);

function picker<V>(id: string, pick: (value: V) => void) {
  let options: readonly Option<V>[] = [];
  const select = h("select", {
    id: `filter-${id}`,
    onchange: () => pick((options[select.selectedIndex] as Option<V>)[1]),
  });
  const offer = (next: readonly Option<V>[], isChosen: (value: V) => boolean): void => {
    if (JSON.stringify(next) !== JSON.stringify(options))
      select.replaceChildren(...next.map(([label]) => h("option", {}, label)));
    options = next;
    select.selectedIndex = next.findIndex(([, value]) => isChosen(value));
  };
  return { select, offer };
}

function periodControl(range: DayRange, choose: Choose): Control {
  const lastDays = [7, 30, 90].map(
    (days): Option<DayRange> => [`Last ${days} days`, { from: addDays(range.to, 1 - days), to: range.to }],
  );
  const months = monthsOf(range).map((month): Option<DayRange> => {
    const { from, to } = monthRange(month);
    return [monthName(month), { from: later(from, range.from), to: earlier(to, range.to) }];
  });
  const presets: Option<DayRange>[] = [
    ["All days", range],
    ...months.reverse(),
    ...lastDays.filter(([, days]) => days.from > range.from),
  ];
  let picked: DayRange | undefined;
  const { select, offer } = picker<DayRange>("period", (days) => {
    picked = days;
    choose(days);
  });
  const show = ({ from, to }: Choice): void => {
    // Two presets can be the same days: the one picked stays, or the arrow keys could not pass it.
    const same = [picked, ...presets.map(([, days]) => days)].find(
      (days) => days?.from === from && days.to === to,
    );
    const custom = { from, to };
    const known = presets.some(([, days]) => days === same);
    offer(known ? presets : [...presets, ["Custom", custom]], (days) => days === (known ? same : custom));
  };
  return { element: field("Period", select), show };
}

function dayControl(end: keyof DayRange, range: DayRange, choose: Choose): Control {
  let present = range;
  const input = h("input", {
    id: `filter-${end}`,
    type: "date",
    min: range.from,
    max: range.to,
    required: true,
  });
  // A date that is half typed is outside the range, and waits.
  input.addEventListener("change", () => {
    const day = input.value;
    if (!isDay(day) || !holds(range, day)) return;
    choose(
      end === "from"
        ? { from: day, to: later(day, present.to) }
        : { from: earlier(day, present.from), to: day },
    );
  });
  input.addEventListener("blur", () => {
    input.value = present[end];
  });
  const show = (choice: Choice): void => {
    present = choice;
    if (input.value !== choice[end]) input.value = choice[end];
  };
  return { element: field(capital(end), input), show };
}

/** Not shown where there is nothing to choose between. */
function switchControl(
  key: "by" | "currency",
  label: string,
  options: readonly Option<string>[],
  choose: Choose,
): Control[] {
  const { select, offer } = picker<string>(key, (value) =>
    choose(key === "by" ? { by: value, entity: null } : { currency: value }),
  );
  const show = (choice: Choice): void => offer(options, (value) => value === choice[key]);
  return options.length > 1 ? [{ element: field(label, select), show }] : [];
}

export const filterLabel = (filter: Filter, { by }: Choice): string =>
  capital(filter === "entity" ? spoken(by) : filter);

/** The long lists are cut down by the filter before them. */
function isOffered(filter: Filter, series: CostSeries, entity: string | null, choice: Choice): boolean {
  if (filter === "user") return choice.entity === null || entity === choice.entity;
  if (filter === "resource") return choice.product === null || series.product === choice.product;
  return filter !== "warehouse" || isOfWarehouse(series);
}

function filterControl(filter: Filter, data: ReportData, nameOf: NameOf, choose: Choose): Control {
  const { select, offer } = picker<string | null>(filter, (value) => choose({ [filter]: value }));
  const label = document.createTextNode("");
  const show = (choice: Choice): void => {
    const by = data.entity_names.indexOf(choice.by);
    const values = new Set<string | null>([choice[filter]]);
    for (const series of data.costs.series) {
      const entity = series.entities[by] ?? null;
      if (filter === "entity") values.add(entity);
      else if (isOffered(filter, series, entity, choice)) values.add(series[KEY_FILTERS[filter]]);
    }
    const options = [...values]
      .filter((value) => value !== null)
      .map((value): Option<string> => [nameOf(filter, value), value])
      .sort(([a], [b]) => alphabetically(a, b));
    offer([["All", null], ...options], (value) => value === choice[filter]);
    label.data = filterLabel(filter, choice);
    select.classList.toggle("active", choice[filter] !== null);
  };
  return { element: field(label, select), show };
}

export function filterBar(data: ReportData, initial: Choice, nameOf: NameOf, choose: Choose): Control {
  const range = { from: initial.from, to: initial.to };
  const controls = [
    periodControl(range, choose),
    dayControl("from", range, choose),
    dayControl("to", range, choose),
    ...switchControl(
      "currency",
      "Currency",
      currenciesOf(data).map((code) => [code || "(unknown)", code]),
      choose,
    ),
    ...switchControl(
      "by",
      "Group by",
      data.entity_names.map((name) => [capital(spoken(name)), name]),
      choose,
    ),
    ...filtersOf(data).map((filter) => filterControl(filter, data, nameOf, choose)),
  ];
  const reset = h(
    "button",
    { id: "reset", type: "button", class: "quiet", onclick: () => choose(initial) },
    "Reset",
  );
  const element = h(
    "details",
    { class: "filters", open: true },
    h("summary", {}, "Filters"),
    h(
      "div",
      { class: "fields", role: "group", "aria-label": "Filters" },
      ...controls.map((control) => control.element),
      reset,
    ),
  );
  const narrow = matchMedia("screen and (max-width: 720px)");
  const fit = (): void => {
    element.open = !narrow.matches;
  };
  narrow.addEventListener("change", fit);
  fit();
  const show = (choice: Choice): void => {
    for (const control of controls) control.show(choice);
  };
  return { element, show };
}
