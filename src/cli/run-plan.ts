// What a run decided about each day, for people.
import { formatAmount } from "../base/values/format.js";
import type { Amounts } from "../charge/allocation/amounts.js";
import { countDays, isProduct } from "../charge/allocation/bill-day.js";
import type { RunResult } from "../charge/run/run.js";
import type { DueReason, KeptDay } from "../charge/run/verdict.js";
import { columns } from "./output.js";

const DUE: Readonly<Record<DueReason, string>> = {
  reset: "it was reset",
  new: "it is after the checkpoint",
  recent: "it is within the lookback",
  bill: "its bill has changed",
  price: "a price has come for it",
  history: "its history has grown",
  detail: "the sources now say more about it",
  repair: "its stored rows do not add up",
  labels: "it lacks a label that is asked for",
};

const KEPT: Readonly<Record<KeptDay["lacks"], string>> = {
  usage: "lack some of its usage",
  statements: "lack some of its statements",
  prices: "lack some of its prices",
  events: "lack some of its warehouse events",
  cloud_cost: "lack its cloud cost",
};

const PRODUCT_KEPT: Partial<typeof KEPT> = {
  statements: "lack some of its commands and tasks",
  events: "lack some of its clusters, jobs or pipelines",
};

/** Rows in order of day, with those that follow each other and say the same as one. */
function bySpan(rows: readonly (readonly [day: string, text: string])[]): string[][] {
  const spans: { from: string; to: string; text: string }[] = [];
  for (const [day, text] of rows) {
    const last = spans.at(-1);
    if (last?.text === text) last.to = day;
    else spans.push({ from: day, to: day, text });
  }
  return spans.map(({ from, to, text }) => [from === to ? from : `${from} to ${to}`, text]);
}

export function renderPlan({ due, kept, reshared }: RunResult): string[] {
  const on = <T extends { billing_date: string }>(all: readonly T[], day: string): T[] =>
    all.filter(({ billing_date }) => billing_date === day);
  const rows = due.map(({ billing_date: day, reason }) => {
    const notes = [
      `due: ${DUE[reason]}`,
      ...on(kept, day).map(
        ({ warehouse_id, lacks }) =>
          `${warehouse_id} is kept: the sources ${(isProduct(warehouse_id) && PRODUCT_KEPT[lacks]) || KEPT[lacks]}`,
      ),
      ...on(reshared, day).map(({ warehouse_id }) => `${warehouse_id} is split by its stored shares`),
    ];
    return [day, notes.join("; ")] as const;
  });
  return [
    ...columns("ll", bySpan(rows)),
    "Any other stored day is kept: the sources hold nothing new for it.",
    "",
  ];
}

export function renderForced({ forced, dry_run, currency_code }: RunResult): string[] {
  if (forced.length === 0) return [];
  const figures = ({ dbu, dbu_cost, cloud_cost }: Amounts): string =>
    [dbu, dbu_cost, cloud_cost].map(formatAmount).join(" / ");
  const rows = forced.map(({ billing_date, warehouse_id, stored, replaced_by }) => [
    billing_date,
    warehouse_id,
    figures(stored),
    replaced_by ? figures(replaced_by) : "removed",
  ]);
  return [
    `--force ${dry_run ? "would replace or remove" : "replaced or removed"} ${countDays(forced, "stored ")}:`,
    ...columns(
      "llrr",
      [["Day", "Warehouse", `Stored DBU / cost / cloud ${currency_code}`, "Becomes"], ...rows],
      "  ",
    ),
    "",
  ];
}
