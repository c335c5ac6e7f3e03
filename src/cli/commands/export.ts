import type { Command } from "commander";
import { InputError } from "../../base/errors.js";
import { plural } from "../../base/values/format.js";
import { perform } from "../perform.js";

interface Flags {
  readonly format?: string;
  readonly out?: string;
  readonly from?: string;
  readonly to?: string;
}

export function addExport(program: Command): void {
  program
    .command("export")
    .description("write a table or view of the store, or the allocation as FOCUS rows")
    .argument(
      "<name>",
      "focus, or a table or view such as cost_day, cost_workload_day or cost_entity_workload_day; any other word lists them",
    )
    .option(
      "--format <format>",
      "csv (default), json, parquet or xlsx; also taken from the extension of --out",
    )
    .option("--out <file>", "write to this file instead of stdout")
    .option("--from <date>", "first day, YYYY-MM-DD")
    .option("--to <date>", "last day, YYYY-MM-DD")
    .action(async (name: string, { out, ...flags }: Flags, command: Command) => {
      const { exportTable } = await import("../../publish/export/export.js");
      const { formatOf } = await import("../../base/files/formats.js");
      const format = formatOf(flags.format, out) ?? (command.optsWithGlobals().json ? "json" : "csv");
      const chosen = { ...flags, name, format };
      if (out !== undefined && out !== "-") {
        await perform(
          command,
          (common) => exportTable({ ...common, ...chosen, out }),
          ({ row_count, path }) => [`Wrote ${plural(row_count, "row")} to ${path}.`],
        );
        return;
      }
      if ((format === "parquet" || format === "xlsx") && process.stdout.isTTY)
        throw new InputError(`The format ${format} cannot be shown on a terminal. Name a file with --out.`);
      // The rows are the output, so there is no result to print after them.
      await perform(
        command,
        async (common) => void (await exportTable({ ...common, ...chosen, out: process.stdout })),
        () => [],
      );
    });
}
