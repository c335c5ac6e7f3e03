import { type Command, Option } from "commander";
import { InputError } from "../../base/errors.js";
import type { CostsOptions } from "../../control/insight/costs.js";
import { performTo } from "../finance-output.js";
import { perform } from "../perform.js";

interface Flags extends Pick<CostsOptions, "month" | "from" | "to" | "compare"> {
  readonly format?: "table" | CostsOptions["format"];
  readonly out?: string;
  readonly by?: string[];
  readonly where?: string[];
  readonly top?: string;
}

/** What fits a screen. Files and JSON get every row, and so does a series over time. */
const TOP_ON_SCREEN = 40;
const OVER_TIME = /(^|,)\s*(day|week|month|quarter)\s*(,|$)/i;

const repeated = (text: string, earlier: string[] = []): string[] => [...earlier, text];

export function addCosts(program: Command): void {
  program
    .command("costs")
    .description("show how much anything cost, by unit, user, workload, tag or period")
    .option(
      "--by <dimensions>",
      "one or more of: an entity name, user, workspace, product, resource, workload, rule, tag:KEY, query_tag:KEY, day, week, month, quarter",
      repeated,
    )
    .option("--where <dimension=value>", "only this cost, by name or id; may be repeated", repeated)
    .option("--month <month>", "the month, YYYY-MM (default: the last 30 days)")
    .option("--from <date>", "first day")
    .option("--to <date>", "last day (default: yesterday)")
    .option(
      "--top <number>",
      `the largest rows, and the rest as one; or all (default in a table: ${TOP_ON_SCREEN})`,
    )
    .option("--compare", "add the period before, and the change")
    .addOption(
      new Option("--format <format>", "default: table, or by the extension of --out").choices([
        "table",
        "csv",
        "xlsx",
        "json",
      ]),
    )
    .option("--out <file>", "write CSV, Excel or JSON to this file")
    .action(async ({ format, out, top, ...flags }: Flags, command: Command) => {
      const { costs } = await import("../../control/insight/costs.js");
      if (format === "table" && out !== undefined)
        throw new InputError("--out takes CSV, Excel or JSON. Leave out --format table.");
      const asked = top === undefined || top === "all" ? undefined : Number(top);
      if (format !== "table" && (format ?? out) !== undefined) {
        await performTo(
          command,
          { out, format },
          (common) => costs({ ...common, ...flags, top: asked }),
          ({ from, to }) => `the costs of ${from} to ${to}`,
        );
        return;
      }
      const { renderCosts } = await import("../costs-answer.js");
      const isWhole =
        top !== undefined || command.optsWithGlobals().json || OVER_TIME.test(flags.by?.join() ?? "");
      await perform(
        command,
        (common) => costs({ ...common, ...flags, top: isWhole ? asked : TOP_ON_SCREEN }),
        renderCosts,
      );
    });
}
