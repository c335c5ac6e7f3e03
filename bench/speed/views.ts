// The store's deepest views on the demo, on Spark as the tests set it up.
import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { demo } from "../../src/index.js";
import { companyOn } from "../../test/spark/company.js";
import { startSpark } from "../../test/spark/harness/spark.mjs";
import { sparkWarehouse } from "../../test/spark/harness/warehouse.js";
import { TODAY } from "./inputs.js";
import { type Measured, repeated, show } from "./measure.js";
import { WORK } from "./store.js";
import { judge, TARGETS } from "./targets.js";

export async function views(tries: number): Promise<void> {
  const folder = join(WORK, "demo");
  appendFileSync((await demo({ out: folder, today: TODAY })).config, "batch_days: 366\n");
  console.log("\nEvery row of a view, on the demo and open-source Spark");
  const spark = await startSpark();
  try {
    const warehouse = await sparkWarehouse(spark.url, WORK);
    await companyOn(warehouse, folder, TODAY);
    const read = (view: string) => async (): Promise<Measured> => {
      const started = performance.now();
      const rows = await warehouse.direct(`SELECT * FROM ${warehouse.schema}.${view}`);
      if (!rows.length) throw new Error(`${view} has no rows.`);
      return { seconds: (performance.now() - started) / 1000, megabytes: 0 };
    };
    for (const view of ["statement_line", "budget_status"]) {
      const [measured] = await repeated(tries, [read(view)]);
      show(view, measured, judge(view, measured.seconds, TARGETS.sparkView));
    }
    await warehouse.dispose();
  } finally {
    await spark.stop();
  }
}
