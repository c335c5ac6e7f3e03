import { type Command, Option } from "commander";
import { InputError } from "../../base/errors.js";
import type { StatementOptions } from "../../control/finance/statement.js";
import { performTo } from "../finance-output.js";
import { perform } from "../perform.js";

interface Flags extends Omit<StatementOptions, "format"> {
  readonly format?: "table" | StatementOptions["format"];
  readonly out?: string;
  readonly all?: boolean;
}

export function addStatement(program: Command): void {
  program
    .command("statement")
    .description("show what to charge each entity for a month, with its users")
    .requiredOption("--month <month>", "the month, YYYY-MM")
    .option("--entity <entity>", "NAME for all its entities or NAME=VALUE for one (default: department)")
    .addOption(
      new Option("--format <format>", "default: table, or by the extension of --out").choices([
        "table",
        "csv",
        "xlsx",
        "json",
      ]),
    )
    .option("--out <file>", "write CSV, Excel or JSON to this file")
    .option("--all", "show every entity and line in the table, and not only the largest")
    .action(async ({ format, out, all = false, ...flags }: Flags, command: Command) => {
      const { statement } = await import("../../control/finance/statement.js");
      const { renderStatement } = await import("../statement-table.js");
      if (format === "table" && out !== undefined)
        throw new InputError("--out takes CSV, Excel or JSON. Leave out --format table.");
      if (format === "table" || (!format && out === undefined))
        await perform(
          command,
          (common) => statement({ ...common, ...flags }),
          (result) => renderStatement(result, all),
        );
      else
        await performTo(
          command,
          { out, format },
          (common) => statement({ ...common, ...flags }),
          (result) => `the statement for ${result.month}`,
        );
    });
}
