import type { Command } from "commander";
import { labelOf } from "../../base/names/label.js";
import { formatAmount, plural } from "../../base/values/format.js";
import type { Amounts } from "../../charge/allocation/amounts.js";
import { countDays, countOf } from "../../charge/allocation/bill-day.js";
import type { RunOptions, RunResult } from "../../charge/run/run.js";
import { renderDoubts } from "../doubts.js";
import { columns } from "../output.js";
import { perform } from "../perform.js";
import { renderForced, renderPlan } from "../run-plan.js";

export function renderRun(result: RunResult): string[] {
  const { currency_code: currency, days, kept, reshared, other_usage: other } = result;
  const ending = [
    ...(result.dry_run ? renderPlan(result) : []),
    ...renderForced(result),
    ...(reshared.length
      ? [`Split by their stored shares, since their history is gone: ${countDays(reshared)}.`]
      : []),
    ...(kept.length ? [`Kept as stored: ${countDays(kept)}.`] : []),
    ...(other
      ? [
          `Not charged: ${formatAmount(other.dbu)} DBU in ${plural(other.row_count, "row")} of other usage. "scope: account" charges it too.`,
        ]
      : []),
    `Checkpoint: ${result.checkpoint ?? "not set"}.`,
    ...(result.dry_run ? ["This was a dry run: nothing was written."] : []),
    ...renderDoubts(result.doubts),
  ];
  if (days === 0) return ["No days to allocate.", ...ending];
  const withCloud = result.billed.cloud_cost !== null;
  const line = (label: string, { dbu, dbu_cost, cloud_cost }: Partial<Amounts>): string[] => [
    label,
    ...[dbu, dbu_cost, ...(withCloud ? [cloud_cost] : [])].map((amount) =>
      amount === undefined ? "" : formatAmount(amount),
    ),
  ];
  const span = days === 1 ? result.first_day : `${result.first_day} to ${result.last_day}`;
  return [
    `${plural(days, "day")} (${span}), ${countOf(result.warehouse_days, result.product_days)}, ${result.method} method`,
    "",
    ...columns("lrrr", [
      ["", "DBU", `DBU cost ${currency}`, ...(withCloud ? [`Cloud cost ${currency}`] : [])],
      line("Billed", result.billed),
      line("Allocated", result.allocated),
      line("  of which idle", result.idle),
      line("  of which unattributed", result.unattributed),
      line("  of which unpriced", { dbu: result.unpriced_dbu }),
      ...(result.products.length ? [[], ["Beyond the warehouses"]] : []),
      ...result.products.map((product) => line(`  ${product.product}`, product)),
      ...(result.top_spenders.length ? [[], ["Largest spenders"]] : []),
      ...result.top_spenders.map((spender) => line(`  ${labelOf(spender)}`, spender)),
    ]),
    "",
    ...ending,
  ];
}

export function addRun(program: Command): void {
  program
    .command("run")
    .description("allocate every day that is new, recent or corrected")
    .option("--method <name>", "daily, timeline or presence (default: from the settings)")
    .option("--dry-run", "say why each day is due or kept, compute and audit, but write nothing")
    .option("--force", "replace stored days even from sources that now hold less")
    .action(async (flags: RunOptions, command: Command) => {
      const { run } = await import("../../charge/run/run.js");
      await perform(command, (common) => run({ ...common, ...flags }), renderRun);
    });
}
