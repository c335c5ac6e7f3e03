// The release and this build on one open-source Spark, behind the tests' stand-in for a SQL warehouse.
import { join } from "node:path";
import type { Day } from "../../src/base/values/day.js";
import { ACCOUNT_FILES } from "../../src/setup/demo/generate.js";
import { type Build, CURRENT } from "../../test/release/build.js";
import { startSpark } from "../../test/spark/harness/spark.mjs";
import { sparkWarehouse } from "../../test/spark/harness/warehouse.js";
import { account, announce, FOLDER, TODAY, TOMORROW } from "./inputs.js";
import { type Measured, measureCommand, ratio, show } from "./measure.js";

type Counted = Measured & { readonly statements: number };

/** A run for each of the days, into one new store. */
async function runsOf(url: string, build: Build, source: string, days: readonly Day[]): Promise<Counted[]> {
  const warehouse = await sparkWarehouse(url, FOLDER);
  warehouse.useRealViews();
  for (const [name, file] of Object.entries(ACCOUNT_FILES))
    warehouse.setSourceFile(name, join(source, `${file}.parquet`));
  const runs: Counted[] = [];
  for (const today of days) {
    const before = warehouse.endpoint.statements.length;
    const { seconds } = await measureCommand(
      ["run", "--engine", "databricks", "--today", today],
      warehouse.env,
      build,
    );
    runs.push({ seconds, megabytes: 0, statements: warehouse.endpoint.statements.length - before });
  }
  await warehouse.dispose();
  return runs;
}

export async function onSpark(release: Build): Promise<void> {
  const [small, source] = [await account(3, 1000), await account(30)];
  await announce("Open-source Spark, 30 days, daily", source);
  const spark = await startSpark({ large: true });
  try {
    // Spark starts out several times slower, which must not count against whichever build comes first.
    for (const build of [release, CURRENT]) await runsOf(spark.url, build, small, [TODAY]);
    const now = await runsOf(spark.url, CURRENT, source, [TODAY, TOMORROW]);
    const released = await runsOf(spark.url, release, source, [TODAY, TOMORROW]);
    for (const [n, label] of ["backfill", "next day"].entries()) {
      const [ours, theirs] = [now[n], released[n]] as [Counted, Counted];
      show(`${label}, release`, theirs, `${theirs.statements} statements`);
      show(label, ours, `${ours.statements} statements, ${ratio(ours, theirs)} of the release`);
    }
  } finally {
    await spark.stop();
  }
}
