import type { Command } from "commander";
import type { ExplainSubjectOptions } from "../../charge/explain/explain.js";
import { perform } from "../perform.js";

type Flags = Omit<ExplainSubjectOptions, "subject"> & { readonly all?: boolean };

export function addExplain(program: Command): void {
  program
    .command("explain")
    .description("show what something cost, who pays for it and why")
    .argument(
      "<subject>",
      "a user, a unit (department=Sales), a workload (job:nightly) or a resource, by name or id",
    )
    .option("--date <date>", "the day to explain (default: yesterday)")
    .option("--month <month>", "a month, YYYY-MM")
    .option("--from <date>", "first day of a range")
    .option("--to <date>", "last day of a range")
    .option("--all", "show every row, and for a user the steps of every charge")
    .action(async (subject: string, { all = false, ...flags }: Flags, command: Command) => {
      const { explain } = await import("../../charge/explain/explain.js");
      const { renderExplanation } = await import("../explanation.js");
      await perform(
        command,
        (common) => explain({ ...common, ...flags, subject }),
        (result) => renderExplanation(result, all),
      );
    });
}
