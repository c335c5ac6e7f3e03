import { daysOf } from "../../../base/values/day.js";
import { formatAmount } from "../../../base/values/format.js";
import { costOf } from "../sums.js";
import type { Filter } from "./choice.js";
import { card } from "./dom.js";
import { isNamedRow } from "./names.js";
import type { CostSums, Group, Selection } from "./selection.js";
import { type Layer, type Step, stackedChart } from "./stacked-chart.js";
import {
  dayName,
  monthName,
  partOfMonth,
  percent,
  permille,
  shortDay,
  shortMonth,
  spoken,
} from "./wording.js";

const IN_USE = { label: "In use", colour: "var(--cost)" } as const;
const IDLE = { label: "Idle", colour: "var(--idle)" } as const;
const PALETTE = ["#2457a6", "#2a9d8f", "#7fb2e5", "#7a5aa6", "#d9718a", "#a3c36b", "#b5803a"];
const GREYS = ["#8792a2", "#aab3c0", "#667183", "#4d5767"];
const OTHERS = "#d3d9e2";
/** Under this share of the total, the named layers would be hairlines beneath the others. */
const LEAST_READABLE_PERMILLE = 200n;

const stepOf = (sums: CostSums, label: string, tick: string): Step => ({
  label,
  tick,
  total: costOf(sums),
  unpriced: sums.unpriced !== null,
});

export function dailyTrend(selection: Selection): HTMLElement {
  const { choice } = selection;
  const sums = selection.byDay();
  const layer = (look: Omit<Layer, "cents">, part: (day: CostSums) => bigint | null): Layer => ({
    ...look,
    cents: sums.map((day) => (day.rows ? part(day) : 0n)),
  });
  const inUse = ({ dbu_cost, idle_cost, unobserved_cost }: CostSums): bigint | null =>
    dbu_cost === null || idle_cost === null ? null : dbu_cost - idle_cost - (unobserved_cost ?? 0n);
  const unobserved = selection.data.has_products ? "Idle not measured" : "Use not observed";
  const layers = [
    layer(IN_USE, inUse),
    layer(IDLE, (day) => day.idle_cost),
    layer({ label: unobserved, colour: "#aab3c0" }, (day) => day.unobserved_cost ?? 0n),
    layer({ label: "Cloud provider", colour: "#7fb2e5" }, (day) => day.cloud_cost),
  ];
  return card(
    "daily",
    "Daily cost",
    null,
    stackedChart({
      title: "Daily cost",
      stepName: "Day",
      currency: choice.currency,
      height: 240,
      steps: daysOf(choice).map((day, n) => stepOf(sums[n] as CostSums, dayName(day), shortDay(day))),
      layers: layers.filter(({ cents }) => cents.some(Boolean)),
    }),
  );
}

function monthSteps({ choice, months }: Selection, sums: readonly CostSums[]): Step[] {
  return months.map((month, n) => {
    const days = partOfMonth(month, choice);
    const year = n === 0 || month.endsWith("-01") || months.length > 12 ? month.slice(0, 4) : "";
    return stepOf(
      sums[n] as CostSums,
      `${days} ${monthName(month)}`.trim(),
      `${shortMonth(month)}\n${days || year}`,
    );
  });
}

function monthlyCard(
  selection: Selection,
  filter: Filter,
  noun: string,
  groups: readonly Group[],
): HTMLElement {
  const monthsOf = (some: readonly Group[]): CostSums[] =>
    selection.byMonth(some.flatMap(({ series }) => series));
  const named = groups.length > PALETTE.length + 1 ? groups.slice(0, PALETTE.length) : groups;
  const rest = groups.slice(named.length);
  const [colours, greys] = [[...PALETTE], [...GREYS]];
  const layers = named.map((group) => ({
    label: selection.nameOf(filter, group.key),
    colour: (isNamedRow(group.key) ? greys : colours).shift() ?? OTHERS,
    cents: monthsOf([group]).map(costOf),
  }));
  const share = permille(
    named.reduce((sum, { cost }) => sum + (cost ?? 0n), 0n),
    costOf(selection.total),
  );
  const alone = rest.length > 0 && share !== null && share < LEAST_READABLE_PERMILLE;
  if (rest.length && !alone)
    layers.push({
      label: `${formatAmount(rest.length)} others`,
      colour: OTHERS,
      cents: monthsOf(rest).map(costOf),
    });
  const title = `Monthly cost by ${noun}`;
  const steps = monthSteps(selection, alone ? monthsOf(named) : selection.monthlyTotals);
  return card(
    `monthly-${filter}`,
    title,
    alone &&
      `Only the ${named.length} costliest of ${formatAmount(groups.length)}, with ${percent(share)} of the total.`,
    stackedChart({
      title,
      stepName: "Month",
      currency: selection.choice.currency,
      height: 260,
      steps,
      layers,
    }),
  );
}

export function monthlyTrends(selection: Selection): HTMLElement[] {
  const byUser = monthlyCard(selection, "user", "user", selection.users);
  if (selection.isOneEntity) return [byUser];
  return [monthlyCard(selection, "entity", spoken(selection.choice.by), selection.entities), byUser];
}
