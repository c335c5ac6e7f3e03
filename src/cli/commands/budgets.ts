import type { Command } from "commander";
import { formatAmount, plural } from "../../base/values/format.js";
import { periodName } from "../../base/values/period.js";
import type { Alert } from "../../control/budgets/alerts/alert.js";
import type { Delivery } from "../../control/budgets/alerts/deliver.js";
import type { CheckBudgetsOptions, CheckBudgetsResult } from "../../control/budgets/check.js";
import type { ImportBudgetsOptions, ImportBudgetsResult } from "../../control/budgets/import.js";
import type { BudgetStatus } from "../../control/budgets/status.js";
import { renderDoubts } from "../doubts.js";
import { columns, EXIT } from "../output.js";
import { perform } from "../perform.js";

function renderImport(result: ImportBudgetsResult): string[] {
  const { file, added, updated, unchanged, removed, sheet, total_rows } = result;
  if (file === null) return ["No budgets file is configured, so there is nothing to import."];
  const counts = `${added} added, ${updated} updated, ${unchanged} unchanged${removed ? `, ${removed} removed` : ""}`;
  const notes = [
    ["Worksheet", sheet],
    ["Columns used", result.used_columns.map(({ column }) => column).join(", ")],
    ["Columns ignored", result.ignored_columns.map(({ column }) => column).join(", ")],
    ["Totals left out", total_rows.map((line) => `${sheet ? "row" : "line"} ${line}`).join(", ")],
  ];
  return [
    `Read ${plural(added + updated + unchanged, "budget")} from ${file}: ${counts}.`,
    ...notes.flatMap(([label, text]) => (text ? [`  ${label}: ${text}`] : [])),
  ];
}

function verdict({ spent, exceeded, forecast_exceeded, overrun_date }: BudgetStatus): string {
  if (spent === null) return "cost unknown";
  if (exceeded) return `EXCEEDED on ${overrun_date}`;
  return forecast_exceeded ? `likely over on ${overrun_date}` : "ok";
}

export function renderBudgets({ month, through_date, budgets }: CheckBudgetsResult): string[] {
  if (!budgets.length) return [`No budget to check for ${month}.`];
  const rows = budgets.map((budget) => [
    budget.organizational_entity_name,
    budget.entity_display_name
      ? `${budget.entity_display_name} (${budget.organizational_entity_value})`
      : budget.organizational_entity_value,
    `${budget.limit_kind === "dbu" ? "DBU" : budget.limit_kind}${budget.period === "month" ? "" : ` in ${periodName(budget)}`}`,
    formatAmount(budget.spent),
    formatAmount(budget.cost_limit),
    budget.percent_used === null ? "-" : `${formatAmount(budget.percent_used)}%`,
    formatAmount(budget.forecast),
    verdict(budget),
  ]);
  const currencies = [...new Set(budgets.flatMap(({ currency_code }) => currency_code ?? []))].join(" and ");
  return [
    `Budgets for ${month}${through_date ? `, through ${through_date}` : ""}${currencies && `, in ${currencies}`}`,
    ...columns(
      "lllrrrrl",
      [["Entity", "", "Cost", "Spent", "Limit", "Used", "Forecast", "State"], ...rows],
      "  ",
    ),
  ];
}

const inFull = ({ title, text }: Alert): string[] => [
  `  ${title}`,
  ...text.split("\n").map((line) => `    ${line}`),
];

function renderDelivery({ channel, status, alerts }: Delivery): string[] {
  const what = `${plural(alerts.length, "alert")} to ${channel}`;
  if (status === "dry_run") return [`Would send ${what}:`, ...alerts.flatMap(inFull)];
  return [status === "sent" ? `Sent ${what}.` : `Could not send ${what}.`];
}

function renderCheck(result: CheckBudgetsResult, dryRun = false): string[] {
  const { alerts, deliveries } = result;
  const listed =
    dryRun && !deliveries.length ? alerts.flatMap(inFull) : alerts.map(({ title }) => `  ${title}`);
  const outcome = deliveries.flatMap(renderDelivery);
  if (!outcome.length && alerts.length) outcome.push("Nothing to send: no channel is waiting for these.");
  return [
    ...renderBudgets(result),
    ...renderDoubts(result.doubts),
    ...(alerts.length ? ["", "Alerts", ...listed] : []),
    ...(outcome.length ? ["", ...outcome] : []),
  ];
}

export function addBudgets(program: Command): void {
  const budgets = program.command("budgets").description("set limits, check them and send alerts");
  budgets
    .command("import")
    .description("add or update budgets from a file")
    .argument("[file]", "CSV, Excel or YAML (default: budgets.file in the settings)")
    .option("--if-configured", "do nothing if no file is named")
    .option("--replace", "remove the budgets that are not in the file")
    .option("--date-order <order>", "dmy or mdy: how to read a date such as 03/04/2026")
    .option("--entity <column>", "the column that says whose budgets these are, where several could")
    .action(async (file: string | undefined, flags: ImportBudgetsOptions, command: Command) => {
      const { importBudgets } = await import("../../control/budgets/import.js");
      await perform(command, (common) => importBudgets({ ...common, ...flags, file }), renderImport);
    });
  budgets
    .command("check")
    .description("hold cost against the budgets and send the alerts that are due; exits 3 if one is exceeded")
    .option("--month <month>", "YYYY-MM (default: the month of yesterday; other months raise no alerts)")
    .option("--dry-run", "show the messages, and send and write nothing")
    .option("--no-alerts", "show the figures alone")
    .action(async (flags: CheckBudgetsOptions, command: Command) => {
      const { checkBudgets } = await import("../../control/budgets/check.js");
      const { exceeded, deliveries } = await perform(
        command,
        (common) => checkBudgets({ ...common, ...flags }),
        (result) => renderCheck(result, flags.dryRun),
      );
      // A failed delivery comes first: the daily job lets 3 pass, and then nobody would hear of either.
      if (deliveries.some(({ status }) => status === "failed")) process.exitCode = EXIT.failed;
      else if (exceeded) process.exitCode = EXIT.found;
    });
}
