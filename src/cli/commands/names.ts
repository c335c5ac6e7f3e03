import type { Command } from "commander";
import { formatAmount, plural } from "../../base/values/format.js";
import type { ImportNamesOptions, ImportNamesResult } from "../../charge/payers/names/import.js";
import type { SyncNamesOptions } from "../../charge/payers/names/sync.js";
import { perform } from "../perform.js";

function renderNames({ dry_run, name_count, added, renamed, removed }: ImportNamesResult): string[] {
  const changes = Object.entries({ new: added, renamed, removed })
    .filter(([, count]) => count)
    .map(([kind, count]) => `${formatAmount(count)} ${kind}`);
  return [
    `Read ${plural(name_count, "name")}: ${changes.join(", ") || "nothing changed"}.`,
    ...(dry_run ? ["Dry run: nothing was written."] : []),
  ];
}

export function addNames(program: Command): void {
  const names = program.command("names").description("show dashboards, jobs and other workloads by name");
  names
    .command("import")
    .description("read the names of workloads from a file")
    .argument("<file>", "CSV, Excel or YAML with Type, Id, Name and perhaps Workspace")
    .option("--dry-run", "count the changes and write nothing")
    .action(async (file: string, flags: ImportNamesOptions, command: Command) => {
      const { importNames } = await import("../../charge/payers/names/import.js");
      await perform(command, (common) => importNames({ ...common, ...flags, file }), renderNames);
    });
  names
    .command("sync")
    .description("read the names of dashboards, alerts, Genie spaces and jobs from the workspace")
    .option("--dry-run", "count the changes and write nothing")
    .action(async (flags: SyncNamesOptions, command: Command) => {
      const { syncNames } = await import("../../charge/payers/names/sync.js");
      await perform(command, (common) => syncNames({ ...common, ...flags }), renderNames);
    });
}
