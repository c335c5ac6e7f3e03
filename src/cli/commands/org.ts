import type { Command } from "commander";
import { formatAmount, plural } from "../../base/values/format.js";
import type { ImportOrgOptions, ImportOrgResult } from "../../charge/payers/tree/import.js";
import type { UnitChange } from "../../charge/payers/tree/revise.js";
import type { ShowOrgOptions, ShowOrgResult } from "../../charge/payers/tree/show.js";
import { columns } from "../output.js";
import { perform } from "../perform.js";

const SHOWN_CHANGES = 20;
const KINDS = ["added", "moved", "changed", "ended"] as const;

function describe({ change, old_parent, new_parent }: UnitChange): string {
  if (change === "moved") return `${old_parent} -> ${new_parent}`;
  return change === "changed" ? "another name, owner or account" : change;
}

function renderImport(result: ImportOrgResult): string[] {
  const { dry_run, sheet, levels, unit_count, ignored_columns: ignored, changes, restate_from } = result;
  const counts = KINDS.map(
    (kind) => `${formatAmount(changes.filter(({ change }) => change === kind).length)} ${kind}`,
  );
  const others = changes.filter(({ change }) => change !== "added");
  const rows = others
    .slice(0, SHOWN_CHANGES)
    .map((one) => [one.level, one.value, describe(one), `from ${one.start_date}`]);
  return [
    ...(sheet === null ? [] : [`Worksheet: ${sheet}`]),
    `Read ${plural(unit_count, "unit")}, in the levels ${levels.join(" > ")}.`,
    ...(ignored.length ? [`Ignored: ${ignored.join(", ")}`] : []),
    changes.length ? `Units: ${counts.join(", ")}.` : "No unit changed.",
    ...columns("llll", rows, "  "),
    ...(others.length > rows.length
      ? [`  and ${formatAmount(others.length - rows.length)} more; --json lists all.`]
      : []),
    ...(restate_from
      ? [
          `Closed months keep the tree that they were closed with. "chargeback rules restate --from ${restate_from}" applies this one to them.`,
        ]
      : []),
    ...(dry_run ? ["Dry run: nothing was written."] : []),
  ];
}

function renderTree({ date, levels, units, is_kept }: ShowOrgResult): string[] {
  if (!levels.length) {
    return [
      is_kept
        ? `${date} is in a month that was closed without a tree. "chargeback rules restate" applies today's.`
        : 'There is no tree. Read one with "chargeback org import FILE".',
    ];
  }
  const rows = units.map(({ level, value, name, owner, account, start_date, end_date }) => [
    `${"  ".repeat(levels.indexOf(level))}${value}`,
    ...[name, owner, account].map((text) => text ?? ""),
    start_date === "2000-01-01" ? "" : start_date,
    end_date === "9999-12-31" ? "" : end_date,
  ]);
  const header = ["Unit", "Name", "Owner", "Account", "From", "To"];
  const isFilled = header.map((_, n) => rows.some((row) => row[n]));
  return [
    `The tree on ${date}${is_kept ? ", as its closed month keeps it" : ""}: ${levels.join(" > ")}`,
    "",
    ...columns(
      "llllll",
      [header, ...rows].map((row) => row.filter((_, n) => isFilled[n])),
    ),
  ];
}

export function addOrg(program: Command): void {
  const org = program.command("org").description("keep the tree of divisions, departments and cost centres");
  org
    .command("import")
    .description("read the whole tree from a file")
    .argument("<file>", "CSV, Excel or YAML, such as Division, Department, Cost Center, Name, Owner")
    .option(
      "--levels <columns>",
      "the levels from the top down, separated by commas (default: as the file shows them)",
      (text) => text.split(",").map((name) => name.trim()),
    )
    .option("--from <date>", "when changes without a date start (default: today)")
    .option("--date-order <order>", "dmy or mdy, for dates such as 03/04/2026")
    .option("--dry-run", "show the changes and write nothing")
    .action(async (file: string, flags: ImportOrgOptions, command: Command) => {
      const { importOrg } = await import("../../charge/payers/tree/import.js");
      await perform(command, (common) => importOrg({ ...common, ...flags, file }), renderImport);
    });
  org
    .command("show")
    .description("print the tree of a day")
    .option("--date <date>", "the day (default: today)")
    .action(async (flags: ShowOrgOptions, command: Command) => {
      const { showOrg } = await import("../../charge/payers/tree/show.js");
      await perform(command, (common) => showOrg({ ...common, ...flags }), renderTree);
    });
}
