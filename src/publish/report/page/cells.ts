// The cells and columns that several tables share.

import { dayCount } from "../../../base/values/ranges.js";
import { costOf } from "../sums.js";
import type { Filter } from "./choice.js";
import { type Child, h, largest, legend, widthOf } from "./dom.js";
import type { CostSums, Group, Selection } from "./selection.js";
import type { TableColumn } from "./table.js";
import { money, percent, permille } from "./wording.js";

/** An amount that lacks unpriced usage carries a star, which the notice at the top explains. */
export function amount(
  cents: bigint | null,
  currency: string,
  { unpriced = false, whole = false } = {},
): Child {
  const exact = money(cents, currency);
  if (cents === null) return h("span", { class: "muted" }, exact);
  const text = whole ? money(cents, "", { whole }) : exact;
  return h(
    "span",
    { title: whole && exact },
    text,
    unpriced && h("abbr", { title: "Some usage has no price" }, "*"),
  );
}

export function costCell({ choice }: Selection, sums: CostSums, whole = false): Child {
  if (!sums.rows) return h("span", { class: "muted" }, "–");
  return amount(costOf(sums), choice.currency, { unpriced: sums.unpriced !== null, whole });
}

export function changeCell(tenths: bigint | null): Child {
  const look = !tenths ? "muted" : tenths > 0n ? "up" : "down";
  return h("span", { class: look }, percent(tenths, { signed: true }));
}

/** A name that, when clicked, becomes the filter. */
export function drill(selection: Selection, filter: Filter, value: string, focusOn: string): Child {
  const name = selection.nameOf(filter, value);
  if (selection.choice[filter] === value) return name;
  const onclick = (): void => selection.choose({ [filter]: value }, focusOn);
  return h("button", { type: "button", class: "link", title: `Show only ${value || name}`, onclick }, name);
}

export const nameColumn = (
  selection: Selection,
  label: string,
  filter: Filter,
  focusOn = "title",
): TableColumn<Group> => ({
  label,
  cell: ({ key }) => drill(selection, filter, key, focusOn),
  sortBy: ({ key }) => selection.nameOf(filter, key),
});

export const costColumn = (selection: Selection, label = "Cost"): TableColumn<Group> => ({
  label,
  look: "number strong",
  cell: ({ sums }) => costCell(selection, sums),
  sortBy: ({ cost }) => cost,
  footer: costCell(selection, selection.total),
});

export const shareColumn = (selection: Selection): TableColumn<Pick<Group, "cost">> => ({
  label: "Share",
  look: "number extra",
  cell: ({ cost }) => percent(permille(cost, costOf(selection.total))),
  sortBy: ({ cost }) => cost,
});

export const idleColumn = ({ choice, total }: Selection, look = "number extra"): TableColumn<Group> => ({
  label: "Of which idle",
  look,
  cell: ({ sums }) => amount(sums.idle_cost, choice.currency),
  sortBy: ({ sums }) => sums.idle_cost,
  footer: amount(total.idle_cost, choice.currency),
});

export function changeColumn(selection: Selection): TableColumn<Group> | false {
  const { comparison } = selection;
  if (!comparison) return false;
  return {
    label: "Change",
    detail: comparison.whole ? undefined : `last ${dayCount(comparison.now)} days`,
    look: "number extra",
    cell: ({ series }) => changeCell(selection.change(series).permille),
    sortBy: ({ series }) => selection.change(series).permille,
    footer: changeCell(selection.overallChange.permille),
  };
}

export const idleOf = ({ sums }: Group): bigint | null => sums.idle_cost;

/** A phone leaves it out, with the bars. */
export const idleLegend = (): HTMLElement =>
  h(
    "div",
    { class: "extra" },
    legend([
      { label: "Cost", colour: "var(--cost)" },
      { label: "Of which idle", colour: "var(--idle)" },
    ]),
  );

/** A bar for each row's cost, with the idle part at its end. */
export function barColumn<R extends Pick<Group, "cost">>(
  rows: readonly R[],
  idleOf: (row: R) => bigint | null = () => null,
): TableColumn<R> {
  const most = largest(rows.map(({ cost }) => cost));
  return {
    label: "",
    look: "bars extra",
    cell: (row) =>
      h(
        "div",
        { class: "bar", "aria-hidden": "true", style: `width:${widthOf(row.cost, most)}` },
        h("span", { style: `width:${widthOf(idleOf(row), row.cost ?? 0n)}` }),
      ),
  };
}
