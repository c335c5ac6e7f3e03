import type { Command } from "commander";
import { formatAmount, plural } from "../../base/values/format.js";
import type { DemoOptions, DemoResult } from "../../setup/demo/demo.js";
import { EXIT } from "../output.js";
import { perform } from "../perform.js";
import { renderBudgets } from "./budgets.js";
import { renderCompare } from "./compare.js";
import { renderRun } from "./run.js";
import { renderFindings } from "./savings.js";

const section = (title: string, lines: readonly string[]): string[] => [
  "",
  title,
  "-".repeat(title.length),
  ...lines,
];

function renderDemo({
  config,
  run,
  verify,
  budgets,
  report,
  compare,
  misjudged,
  savings,
}: DemoResult): string[] {
  return [
    "A synthetic Databricks account: every name, id and price is made up.",
    ...section("The daily job", [
      ...renderRun(run),
      `Against the bill: ${plural(verify.differences.length, "difference")} in ${formatAmount(verify.checked)} days of warehouses and products.`,
    ]),
    ...section("Departments against their budgets", renderBudgets(budgets)),
    ...section("Look further", [
      `Report: ${report}`,
      `Every command works on the demo with --config ${config}, for example:`,
      `  chargeback costs --by workload --where department=Marketing --config ${config}`,
      `  chargeback rules check --config ${config}`,
      `  chargeback explain ${misjudged[0]?.user_name} --config ${config}`,
    ]),
    ...section("What the default method gets wrong", [
      "daily charges for work done, so whoever keeps a warehouse awake with little work pays little.",
      "presence splits each minute among those who keep it awake. Choose with allocation.method.",
      "",
      ...renderCompare({ ...compare, users: misjudged }),
    ]),
    ...section("The three largest savings", [
      `In the last 30 days. They can overlap, so they do not add up. "chargeback savings" lists all ${plural(savings.findings.length, "finding")}.`,
      ...renderFindings(savings.findings.filter(({ saving }) => saving).slice(0, 3)),
    ]),
  ];
}

export function addDemo(program: Command): void {
  program
    .command("demo")
    .description("make a synthetic account, run everything on it and print the result")
    .option("--out <dir>", "folder for the demo's files (default: chargeback-demo)")
    .action(async (flags: DemoOptions, command: Command) => {
      const { demo } = await import("../../setup/demo/demo.js");
      const result = await perform(command, (common) => demo({ ...common, ...flags }), renderDemo);
      if (!result.verify.ok) process.exitCode = EXIT.found;
    });
}
