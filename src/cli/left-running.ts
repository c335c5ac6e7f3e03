import { labelOf } from "../base/names/label.js";
import { workloadLabel } from "../base/names/workload.js";
import { formatAmount } from "../base/values/format.js";
import type { LeftRunning } from "../charge/payers/directory/left-running.js";
import { columns } from "./output.js";

const SHOWN = 10;

export function renderLeftRunning(workloads: readonly LeftRunning[]): string[] {
  if (!workloads.length) return [];
  const rows = workloads
    .slice(0, SHOWN)
    .map((one) => [
      workloadLabel(one),
      labelOf(one),
      one.left_on,
      one.last_date,
      formatAmount(one.cost),
      one.currency_code ?? "",
    ]);
  const rest = workloads.length - rows.length;
  return [
    "",
    "These ran for someone who had left. Stop them, or give them a new owner:",
    ...columns("llllrl", [["Workload", "User", "Left", "Last ran", "Cost", ""], ...rows], "  "),
    ...(rest ? [`  and ${formatAmount(rest)} more; --json lists all.`] : []),
  ];
}
