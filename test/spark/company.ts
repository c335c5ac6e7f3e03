// The demo's company on Spark: the same exports, settings, tree, people and budgets as in its embedded store.
import { join } from "node:path";
import {
  type CommonOptions,
  importBudgets,
  importNames,
  importOrg,
  importUsers,
  run,
} from "../../src/index.js";
import { ACCOUNT_FILES, WHOLE_BILL_FILES } from "../../src/setup/demo/generate.js";
import type { SparkWarehouse } from "./harness/warehouse.js";

/** `folder` is the demo's. Gives the options for further commands, and the result of the run. */
export async function companyOn(warehouse: SparkWarehouse, folder: string, today: string) {
  const file = (name: string): string => join(folder, name);
  for (const source of [...Object.keys(ACCOUNT_FILES), ...WHOLE_BILL_FILES])
    warehouse.setSourceFile(source, file(`exports/${ACCOUNT_FILES[source] ?? source}.parquet`));
  const options: CommonOptions = {
    config: file("chargeback.yml"),
    engine: "databricks",
    env: warehouse.env,
    today,
    onWarning: () => {},
  };
  await importOrg({ ...options, file: file("org.csv") });
  await importUsers({ ...options, file: file("users.csv") });
  await importNames({ ...options, file: file("names.csv") });
  const result = await run(options);
  await importBudgets({ ...options, file: file("budgets.csv") });
  return { options, result };
}
