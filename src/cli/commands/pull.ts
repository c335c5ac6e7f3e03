import type { Command } from "commander";
import { formatAmount, plural } from "../../base/values/format.js";
import type { PullOptions, PullResult } from "../../setup/pull/pull.js";
import { columns } from "../output.js";
import { perform } from "../perform.js";

function renderPull({ folder, first_day, last_day, tables, new_names }: PullResult): string[] {
  const rows = tables.map((one) => [
    one.table,
    one.region ?? "all",
    formatAmount(one.days),
    formatAmount(one.rows),
    one.last_day ?? "-",
  ]);
  const changed = new_names > 0 || tables.some(({ days }) => days > 0);
  return [
    `${first_day} to ${last_day}, in ${folder}`,
    "",
    ...columns("llrrl", [["Table", "Region", "Days fetched", "Rows fetched", "Newest row"], ...rows]),
    "",
    ...(new_names
      ? [`Listed ${plural(new_names, "new name")} of dashboards, alerts, Genie spaces and jobs.`]
      : []),
    changed ? "Next: chargeback run" : "Nothing was new or corrected.",
  ];
}

export function addPull(program: Command): void {
  program
    .command("pull")
    .description("copy what is new in the system tables into the folder of exports")
    .option("--from <date>", "first day (default: as before, or the first of last month)")
    .option("--to <date>", "last day (default: today)")
    .option("--warehouse <id>", "SQL warehouse to ask (default: from the profile or the settings)")
    .option("--all-sources", "from now on, also fetch what savings, tags check and policies check read")
    .option("--no-names", "do not list the names of dashboards, alerts, Genie spaces and jobs")
    .option("--force", "fetch the period anew, and drop rows that the source no longer has")
    .action(async (flags: PullOptions, command: Command) => {
      const { pull } = await import("../../setup/pull/pull.js");
      const { profile: profiles } = command.optsWithGlobals<{ profile?: string[] }>();
      await perform(command, (common) => pull({ ...common, ...flags, profiles }), renderPull);
    });
}
