import type { Command } from "commander";
import { plural } from "../../base/values/format.js";
import type { InvoicesOptions, InvoicesResult } from "../../control/finance/invoices.js";
import { entityLabel, listForced } from "../../control/finance/wording.js";
import { renderDoubts } from "../doubts.js";
import { money } from "../finance-output.js";
import { columns } from "../output.js";
import { perform } from "../perform.js";

function renderInvoices({ month, entity_name, draft, invoices, doubts, forced }: InvoicesResult): string[] {
  const rows = invoices.map((one) => [
    one.number,
    entityLabel(one),
    money(one.amount, one.currency_code),
    one.path,
  ]);
  return [
    `Wrote ${plural(rows.length, draft ? "draft invoice" : "invoice")} for ${month} by ${entity_name}.`,
    ...columns("llrl", rows, "  "),
    ...(draft && rows.length
      ? [`For final ones, use "chargeback close ${month}" and write them again.`]
      : []),
    ...listForced(forced),
    ...renderDoubts(doubts),
  ];
}

export function addInvoices(program: Command): void {
  program
    .command("invoices")
    .description("write a numbered, printable invoice for each entity")
    .requiredOption("--month <month>", "the month, YYYY-MM")
    .requiredOption("--out <dir>", "the folder to write them to")
    .option("--entity <entity>", "NAME for all its entities or NAME=VALUE for one (default: department)")
    .action(async (flags: InvoicesOptions, command: Command) => {
      const { invoices } = await import("../../control/finance/invoices.js");
      await perform(command, (common) => invoices({ ...common, ...flags }), renderInvoices);
    });
}
