// The tables: who and what the cost belongs to.
import { groupBy } from "../../../base/values/grouping.js";
import { type OriginKey, originKey, type Series } from "../data.js";
import { costOf } from "../sums.js";
import {
  amount,
  barColumn,
  changeCell,
  changeColumn,
  costCell,
  costColumn,
  idleColumn,
  idleLegend,
  idleOf,
  nameColumn,
  shareColumn,
} from "./cells.js";
import { card, h, largest } from "./dom.js";
import { filterLabel } from "./filters.js";
import { byCost, type CostSums, type Group, isOfWarehouse, type Selection } from "./selection.js";
import { type TableColumn, table } from "./table.js";
import { capital, monthName, partOfMonth, spoken } from "./wording.js";

/** Entities by month; in the file of one entity, its users by month. */
export function pivot(selection: Selection): HTMLElement {
  const { choice, months } = selection;
  const filter = selection.isOneEntity ? "user" : "entity";
  const groups = filter === "user" ? selection.users : selection.entities;
  const rows = groups.map((group) => ({ ...group, months: selection.byMonth(group.series) }));
  const most = Number(largest(rows.flatMap((row) => row.months.map(costOf)))) || 1;
  const whole = months.length > 6;
  const monthColumns = months.map((month, n): TableColumn<(typeof rows)[number]> => {
    const sumsOf = (row: (typeof rows)[number]): CostSums => row.months[n] as CostSums;
    const days = partOfMonth(month, choice);
    return {
      label: monthName(month),
      detail: days && `${days.includes("–") ? "days" : "day"} ${days}`,
      look: whole ? "number heat tight" : "number heat",
      cell: (row) => costCell(selection, sumsOf(row), whole),
      cellStyle: (row) => `--heat:${Math.max(Number(costOf(sumsOf(row)) ?? 0n) / most, 0).toFixed(3)}`,
      sortBy: (row) => costOf(sumsOf(row)),
      footer: costCell(selection, selection.monthlyTotals[n] as CostSums, whole),
    };
  });
  const total = costColumn(selection, "Total");
  const noun = filterLabel(filter, choice);
  const title = `${noun} by month`;
  return card(
    "pivot",
    title,
    h(
      "span",
      {},
      whole && `Months are rounded to whole ${choice.currency || "units"}; totals are exact. `,
      filter === "entity" && h("span", { class: "hint" }, "Choose a name to see its users."),
    ),
    table({
      caption: title,
      rows,
      sortedBy: "Total",
      pageSize: 20,
      columns: [
        nameColumn(selection, noun, filter, "users-title"),
        // More than a year scrolls sideways, which would put a total at the end out of sight.
        ...(months.length > 12 ? [total, ...monthColumns] : [...monthColumns, total]),
        !whole && shareColumn(selection),
        !whole && changeColumn(selection),
      ],
    }),
  );
}

export function users(selection: Selection): HTMLElement {
  const { choice, users: rows, entityLabel: entity } = selection;
  const entitiesOf = ({ series }: Group): string =>
    [...groupBy(series, selection.entityOf)]
      .filter(([, own]) => selection.sum(own).rows)
      .map(([value]) => selection.nameOf("entity", value))
      .sort()
      .join(", ");
  const onclick = (): void => selection.choose({ entity: null }, "pivot-title");
  return card(
    "users",
    entity === undefined ? "Users" : `Users in ${entity}`,
    choice.entity !== null &&
      h("button", { type: "button", class: "link hint", onclick }, `← Back to every ${spoken(choice.by)}`),
    idleLegend(),
    table({
      caption: "Users",
      rows,
      sortedBy: "Cost",
      columns: [
        nameColumn(selection, "User", "user"),
        choice.entity === null &&
          !selection.isOneEntity && {
            label: capital(spoken(choice.by)),
            look: "extra muted",
            cell: entitiesOf,
            sortBy: entitiesOf,
          },
        barColumn(rows, idleOf),
        costColumn(selection),
        idleColumn(selection),
        shareColumn(selection),
        changeColumn(selection),
      ],
    }),
  );
}

export function warehouses(selection: Selection): HTMLElement | null {
  const series = selection.series.filter(isOfWarehouse);
  const rows = selection.groups((one) => one.warehouse_id, series);
  if (!rows.length) return null;
  const total = selection.sum(series);
  const change = changeColumn(selection);
  return card(
    "warehouses",
    "Warehouses",
    null,
    idleLegend(),
    table({
      caption: "Warehouses",
      rows,
      sortedBy: "Cost",
      pageSize: 8,
      columns: [
        nameColumn(selection, "Warehouse", "warehouse"),
        barColumn(rows, idleOf),
        { ...costColumn(selection), footer: costCell(selection, total) },
        { ...idleColumn(selection, "number"), footer: amount(total.idle_cost, selection.choice.currency) },
        shareColumn(selection),
        change && { ...change, footer: changeCell(selection.change(series).permille) },
      ],
    }),
  );
}

export function clouds(selection: Selection): HTMLElement {
  const { currency } = selection.choice;
  const part = (label: string, name: "dbu_cost" | "cloud_cost"): TableColumn<Group> => ({
    label,
    look: "number extra",
    cell: ({ sums }) => amount(sums[name], currency),
    sortBy: ({ sums }) => sums[name],
    footer: amount(selection.total[name], currency),
  });
  return card(
    "clouds",
    "Clouds",
    null,
    table({
      caption: "Clouds",
      rows: selection.groups((series) => series.cloud),
      sortedBy: "Cost",
      columns: [
        nameColumn(selection, "Cloud", "cloud"),
        part("Databricks (DBU)", "dbu_cost"),
        part("Cloud provider", "cloud_cost"),
        costColumn(selection),
        shareColumn(selection),
      ],
    }),
  );
}

const ORIGIN_KINDS: Readonly<Record<string, string>> = { none: "No statement", dbt_model: "dbt model" };
const originKind = (type: string): string => ORIGIN_KINDS[type] ?? capital(spoken(type));

function originRows(selection: Selection, keyOf: (series: Series<OriginKey>) => string) {
  return [...groupBy(selection.origins.filter(isOfWarehouse), keyOf)]
    .map(([key, series]) => ({ key, first: series[0] as Series<OriginKey>, ...selection.sumOrigins(series) }))
    .filter(({ rows }) => rows)
    .sort(byCost);
}

export function origins(selection: Selection): HTMLElement[] {
  type OriginRow = ReturnType<typeof originRows>[number];
  const kinds = originRows(selection, (series) => series.origin_type);
  const each = originRows(selection, (series) => `${series.origin_type} ${series.origin_id}`);
  if (!kinds.length) return [];
  const kindOf = ({ first }: OriginRow): string => originKind(first.origin_type);
  const names = new Map(selection.data.origin_names);
  const nameOf = ({ first }: OriginRow): string => {
    const name = names.get(originKey(first));
    return name ? `${name} (${first.origin_id})` : first.origin_id;
  };
  const kind: TableColumn<OriginRow> = { label: "Kind", cell: kindOf, sortBy: kindOf };
  const cost: TableColumn<OriginRow> = {
    label: "Cost",
    look: "number strong",
    cell: (row) => amount(row.cost, selection.choice.currency, { unpriced: row.unpriced !== null }),
    sortBy: (row) => row.cost,
  };
  return [
    card(
      "origin-kinds",
      "Origins by kind",
      `What sent the statements${selection.data.has_products ? " to the warehouses" : ""}.`,
      table({
        caption: "Origins by kind",
        rows: kinds,
        sortedBy: "Cost",
        columns: [
          kind,
          barColumn(kinds),
          { ...cost, footer: costCell(selection, selection.sum(selection.series.filter(isOfWarehouse))) },
          shareColumn(selection),
        ],
      }),
    ),
    card(
      "origins",
      "Costliest origins",
      "Each dashboard, job, notebook, model or application.",
      table({
        caption: "Origins",
        rows: each,
        sortedBy: "Cost",
        pageSize: 7,
        columns: [
          { label: "Origin", cell: nameOf, sortBy: nameOf },
          { ...kind, look: "extra muted nowrap" },
          cost,
        ],
      }),
    ),
  ];
}
