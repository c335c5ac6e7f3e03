import type { Command } from "commander";
import { formatAmount, plural } from "../../base/values/format.js";
import { groupBy } from "../../base/values/grouping.js";
import type { DirectoryResult, MembershipChange } from "../../charge/payers/directory/changes.js";
import type { ForgetEntityOptions, ForgetEntityResult } from "../../charge/payers/directory/forget.js";
import type { ImportUsersOptions, ImportUsersResult } from "../../charge/payers/directory/import.js";
import type { TableRows } from "../../charge/payers/directory/mending.js";
import type { RenameEntityOptions, RenameEntityResult } from "../../charge/payers/directory/rename.js";
import type { SyncUsersOptions, SyncUsersResult } from "../../charge/payers/directory/sync.js";
import type {
  UnassignedUsersOptions,
  UnassignedUsersResult,
} from "../../charge/payers/directory/unassigned.js";
import { renderLeftRunning } from "../left-running.js";
import { columns } from "../output.js";
import { perform } from "../perform.js";

const SHOWN_CHANGES = 20;

const dryRunNote = (dryRun: boolean): string[] => (dryRun ? ["Dry run: nothing was written."] : []);
const commaList = (text: string): string[] => text.split(",").map((name) => name.trim());

function renderChanges({ dry_run, user_count, entity_names, changes }: DirectoryResult, from = ""): string[] {
  const count = (kind: MembershipChange["change"]): string =>
    `${formatAmount(changes.filter(({ change }) => change === kind).length)} ${kind}`;
  const moves = changes.filter(({ change }) => change !== "added");
  const rows = moves
    .slice(0, SHOWN_CHANGES)
    .map((move) => [
      move.user_name,
      move.organizational_entity_name,
      `${move.old_value} -> ${move.new_value ?? "(unassigned)"}`,
      `from ${move.start_date}`,
    ]);
  return [
    `Read ${plural(user_count, "user")}${from}${entity_names.length ? `, with ${entity_names.join(", ")}` : ""}.`,
    changes.length
      ? `Memberships: ${count("added")}, ${count("moved")}, ${count("left")}.`
      : "No membership changed.",
    ...columns("llll", rows, "  "),
    ...(moves.length > rows.length
      ? [`  and ${formatAmount(moves.length - rows.length)} more; --json lists all.`]
      : []),
    ...dryRunNote(dry_run),
  ];
}

function renderImport(result: ImportUsersResult): string[] {
  const { sheet, download, used_columns: used, ignored_columns: ignored } = result;
  const uses = [
    ...groupBy(used, ({ use }) => `Used as ${use}:`),
    ...groupBy(ignored, ({ reason }) => `Ignored, ${reason}:`),
  ].map(([label, own]) => [label, own.map(({ column }) => column).join(", ")]);
  return [
    ...(sheet === null ? [] : [`Worksheet: ${sheet}`]),
    ...(download ? [`The file has the columns of a download from ${download}.`] : []),
    ...columns("ll", uses),
    ...renderChanges(result),
  ];
}

const tableRows = (held: readonly TableRows[]): string[] =>
  columns(
    "lr",
    held.map(({ table, rows }) => [table, plural(rows, "row")]),
    "  ",
  );

function renderForget({ dry_run, entity_names, removed }: ForgetEntityResult): string[] {
  const name = entity_names.join(", ");
  if (!removed.length) return [`No table holds ${name}.`];
  return [
    `${dry_run ? "Would remove" : "Removed"} ${name} from:`,
    ...tableRows(removed),
    ...(dry_run
      ? dryRunNote(true)
      : ['Reports, exports and old copies of the rows are not reached: see "Mending" in docs/directory.md.']),
  ];
}

function renderRename(result: RenameEntityResult): string[] {
  const { dry_run, organizational_entity_name: name, renamed, closed_lines: closed } = result;
  const [from, to] = [result.old_value, result.new_value].map((text) => JSON.stringify(text));
  if (!renamed.length) return [`The directory no longer has the ${name} ${from}.`];
  return [
    `${dry_run ? "Would rename" : "Renamed"} the ${name} ${from} to ${to} in:`,
    ...tableRows(renamed),
    ...(closed
      ? [`Closed months keep ${from}. The next open month moves that cost to ${to} by adjustments.`]
      : []),
    "Mend it in the users file or the provider too, or the next import or sync moves these users back.",
    ...dryRunNote(dry_run),
  ];
}

function renderSync(result: SyncUsersResult): string[] {
  if (!result.providers.length) return ["No directory is configured, so there is nothing to sync."];
  return renderChanges(result, ` from ${result.providers.join(" and ")}`);
}

function renderUnassigned({ users, left_running }: UnassignedUsersResult): string[] {
  if (!users.length) return ["No user's cost is unassigned.", ...renderLeftRunning(left_running)];
  const rows = users.map((user) => [
    user.display_name === user.user_name ? user.user_name : `${user.user_name} (${user.display_name})`,
    user.organizational_entity_name,
    formatAmount(user.dbu_cost),
    formatAmount(user.cloud_cost),
    user.currency_code ?? "",
    `${user.first_date} to ${user.last_date}`,
  ]);
  const header = ["User", "Has no", "DBU cost", "Cloud cost", "", "Days"];
  return [...columns("llrrll", [header, ...rows]), ...renderLeftRunning(left_running)];
}

export function addUsers(program: Command): void {
  const users = program.command("users").description("keep the directory of who belongs to which department");
  users
    .command("import")
    .description("read users and their entities from a file")
    .argument("<file>", "CSV, Excel or YAML, such as Email, Department, Cost Center")
    .option("--from <date>", "start date of rows that give none (default: a change starts today)")
    .option(
      "--entities <columns>",
      "the entity columns, separated by commas (default: all but personal and technical ones)",
      commaList,
    )
    .option(
      "--ignore <columns>",
      "columns to leave out, such as a Start Date that holds hire dates",
      commaList,
    )
    .option("--date-order <order>", "dmy or mdy, for dates such as 03/04/2026")
    .option("--replace", "take users who are not in the file as having left")
    .option("--dry-run", "show the changes and write nothing")
    .action(async (file: string, flags: ImportUsersOptions, command: Command) => {
      const { importUsers } = await import("../../charge/payers/directory/import.js");
      await perform(command, (common) => importUsers({ ...common, ...flags, file }), renderImport);
    });
  users
    .command("sync")
    .description("read users from Microsoft Entra ID, Okta or Databricks")
    .option("--if-configured", "do nothing if the settings name no directory")
    .option("--overwrite", "also replace splits and values written with SQL")
    .option("--force", "accept a sync in which most users leave")
    .option("--dry-run", "show the changes and write nothing")
    .action(async (flags: SyncUsersOptions, command: Command) => {
      const { syncUsers } = await import("../../charge/payers/directory/sync.js");
      await perform(command, (common) => syncUsers({ ...common, ...flags }), renderSync);
    });
  users
    .command("unassigned")
    .description("list users whose cost belongs to no entity, and what runs for those who have left")
    .option("--entity <name>", "one entity name, such as department (default: each)")
    .option("--from <date>", "first day to count")
    .option("--to <date>", "last day to count")
    .action(async (flags: UnassignedUsersOptions, command: Command) => {
      const { unassignedUsers } = await import("../../charge/payers/directory/unassigned.js");
      await perform(command, (common) => unassignedUsers({ ...common, ...flags }), renderUnassigned);
    });
  users
    .command("rename")
    .description("respell an entity's value on all days, leaving real moves as they are")
    .argument("<old>", "the value as it is stored")
    .argument("<new>", "its right spelling, which may be in use already")
    .requiredOption("--entity <name>", "the entity name, such as department")
    .option("--dry-run", "show what would change and write nothing")
    .action(async (oldValue: string, newValue: string, flags: RenameEntityOptions, command: Command) => {
      const { renameEntity } = await import("../../charge/payers/directory/rename.js");
      await perform(
        command,
        (common) => renameEntity({ ...common, ...flags, oldValue, newValue }),
        renderRename,
      );
    });
  users
    .command("forget")
    .description("remove entity names from every table, closed statements included")
    .requiredOption(
      "--entity <names>",
      "entity names, separated by commas",
      (text, earlier: string[] = []) => [...earlier, ...commaList(text)],
    )
    .option("--dry-run", "show what would go and write nothing")
    .action(async (flags: ForgetEntityOptions, command: Command) => {
      const { forgetEntity } = await import("../../charge/payers/directory/forget.js");
      await perform(command, (common) => forgetEntity({ ...common, ...flags }), renderForget);
    });
}
