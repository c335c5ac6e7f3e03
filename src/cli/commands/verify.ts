import type { Command } from "commander";
import { formatAmount, plural } from "../../base/values/format.js";
import type { Amounts } from "../../charge/allocation/amounts.js";
import { countOf } from "../../charge/allocation/bill-day.js";
import type { VerifyOptions, VerifyResult } from "../../charge/run/verify.js";
import { renderDoubts } from "../doubts.js";
import { columns, EXIT } from "../output.js";
import { perform } from "../perform.js";

const SHOWN = 20;

const figures = ({ dbu, dbu_cost, cloud_cost }: Amounts): string[] =>
  [dbu, dbu_cost, cloud_cost].map(formatAmount);

function renderVerify(result: VerifyResult): string[] {
  const { differences, currency_code: currency, not_checked: skipped } = result;
  const checked = countOf(result.checked - result.checked_products, result.checked_products);
  const unit = result.checked_products ? "warehouse- or product-day" : "warehouse-day";
  const notChecked = [
    [skipped.not_computed, "on days that no run has covered"],
    [skipped.expired, "on days that the source no longer holds"],
    [skipped.adopted, "adopted from another tool"],
  ] as const;
  const lines = [
    result.ok
      ? `No difference in ${checked}${result.doubts.length ? ", but the sources are in doubt" : ""}.`
      : `${plural(differences.length, "difference")} in ${checked}.`,
    "",
    ...columns("lrrr", [
      ["", "DBU", `DBU cost ${currency}`, `Cloud cost ${currency}`],
      ["Billed", ...figures(result.billed)],
      ["Stored", ...figures(result.stored)],
    ]),
    ...notChecked
      .filter(([count]) => count)
      .map(([count, why]) => `Not checked: ${plural(count, unit)} ${why}.`),
  ];
  if (result.ok) return [...lines, ...renderDoubts(result.doubts)];
  const rows = differences
    .slice(0, SHOWN)
    .map((day) => [
      day.billing_date,
      day.warehouse_id,
      figures(day.billed).join(" / "),
      figures(day.stored).join(" / "),
      day.cause,
    ]);
  return [
    ...lines,
    "",
    ...columns("llrrl", [
      [
        "Day",
        result.checked_products ? "Warehouse or product" : "Warehouse",
        "Billed DBU / cost / cloud",
        "Stored",
        "Cause",
      ],
      ...rows,
    ]),
    ...(differences.length > SHOWN
      ? [`and ${formatAmount(differences.length - SHOWN)} more; --json lists them all.`]
      : []),
    "",
    '"chargeback run" takes in corrected bills and new history. Other prices or settings need "chargeback reset --to DATE" first.',
    ...renderDoubts(result.doubts),
  ];
}

export function addVerify(program: Command): void {
  program
    .command("verify")
    .description(
      "compare the stored rows with the bill and the statements in the sources; exit 3 on a difference",
    )
    .option("--from <date>", "first day to compare")
    .option("--to <date>", "last day to compare")
    .action(async (flags: VerifyOptions, command: Command) => {
      const { verify } = await import("../../charge/run/verify.js");
      const result = await perform(command, (common) => verify({ ...common, ...flags }), renderVerify);
      if (!result.ok) process.exitCode = EXIT.found;
    });
}
