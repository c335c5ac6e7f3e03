import type { Command } from "commander";
import type { InitFile, InitOptions, InitResult } from "../../setup/init/init.js";
import { perform } from "../perform.js";

function fileLine({ path, written }: InitFile): string {
  return written ? `Wrote ${path}` : `Kept ${path} as it is. To get a new one, delete it and run init again.`;
}

function nextSteps({ settings, queries, engine, source, deployment }: InitResult): string[] {
  const config = settings.path === "chargeback.yml" ? "" : ` --config ${JSON.stringify(settings.path)}`;
  if (deployment) {
    return [
      `chargeback doctor${config}`,
      "databricks bundle deploy -t dev && databricks bundle run -t dev daily",
      "databricks bundle deploy -t prod",
    ];
  }
  const prepare =
    engine === "databricks"
      ? [
          `See that "databricks" in ${settings.path} names your workspace and warehouse.`,
          `chargeback doctor${config}`,
        ]
      : [
          [
            `chargeback pull${config}`,
            "It needs only SELECT on the system tables; docs/connections.md says how to sign in.",
            `Or run the queries of ${queries.path} in the Databricks SQL editor, with its row limit turned off,`,
            `and download each result as CSV into ${source}`,
          ].join("\n     "),
        ];
  return [...prepare, `chargeback run${config}`, `chargeback report${config}`];
}

function render(result: InitResult): string[] {
  const { settings, queries, deployment, json_schema } = result;
  return [
    ...[settings, queries, ...(deployment ? [deployment] : [])].map(fileLine),
    ...(json_schema.written ? [`Wrote ${json_schema.path}, with which editors check the settings`] : []),
    "",
    "Next:",
    ...nextSteps(result).map((step, n) => `  ${n + 1}. ${step}`),
  ];
}

export function addInit(program: Command): void {
  program
    .command("init")
    .description("write a commented chargeback.yml, the export queries and the bundle's variables")
    .option("--from <date>", "first day to export (default: the first of last month, moving with the day)")
    .option("--to <date>", "last day to export (default: yesterday, moving with the day)")
    .option("--all-sources", "also export what savings, tags check and policies check read")
    .option("--host <url>", "the Databricks workspace")
    .option("--warehouse <id>", "its SQL warehouse")
    .option("--catalog <name>", "the catalog for the results on Databricks (default: main)")
    .option("--email <address>", "for the bundle: who is told when the job fails")
    .option(
      "--alerts-to <who>",
      "for the bundle: a workspace user's address, or a notification destination's id",
    )
    .option("--viewers <group>", "for the bundle: who may open the dashboard (default: users)")
    .action(async (flags: InitOptions, command: Command) => {
      const { init } = await import("../../setup/init/init.js");
      await perform(command, (common) => init({ ...common, ...flags }), render);
    });
}
