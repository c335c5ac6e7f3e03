// The baseline and this build on one open-source Spark, behind the tests' stand-in for a SQL warehouse.
import { join } from "node:path";
import type { Day } from "../../src/base/values/day.js";
import { ACCOUNT_FILES } from "../../src/setup/demo/generate.js";
import { type Build, CURRENT } from "../../test/release/build.js";
import { startSpark } from "../../test/spark/harness/spark.mjs";
import { sparkWarehouse } from "../../test/spark/harness/warehouse.js";
import { announce, FOLDER, TODAY, TOMORROW } from "./inputs.js";
import { type Measured, measureCommand, show, summed } from "./measure.js";
import { BASELINE, judgeTimes, TARGETS } from "./targets.js";

type Counted = Measured & { readonly statements: number };

const RUNS = [
  { label: "backfill", today: TODAY, target: TARGETS.spark.backfill },
  { label: "next day", today: TOMORROW, target: TARGETS.spark.nextDay },
  { label: "nothing new", today: TOMORROW, target: TARGETS.spark.nothingNew },
];
const DAYS = RUNS.map(({ today }) => today);

/** A run for each of the days, into one new store. */
async function runsOf(url: string, build: Build, source: string, days: readonly Day[]): Promise<Counted[]> {
  const warehouse = await sparkWarehouse(url, FOLDER);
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

/** Each try measures the two builds in one order and then in the other. */
export async function onSpark(baseline: Build, source: string, tries: number): Promise<void> {
  await announce("Open-source Spark, 30 days, daily", source);
  const ours = { build: CURRENT, name: "this build", rounds: [] as Counted[][] };
  const theirs = { build: baseline, name: BASELINE.version, rounds: [] as Counted[][] };
  const spark = await startSpark({ large: true });
  try {
    // Spark starts out several times slower, and only work at full size warms it up.
    for (const { build } of [theirs, ours]) await runsOf(spark.url, build, source, [TODAY, TOMORROW]);
    for (let n = 0; n < tries; n++) {
      for (const { build, name, rounds } of [ours, theirs, theirs, ours]) {
        const runs = await runsOf(spark.url, build, source, DAYS);
        rounds.push(runs);
        console.log(`  (${name}: ${runs.map(({ seconds }) => `${seconds.toFixed(1)} s`).join(", ")})`);
      }
    }
  } finally {
    await spark.stop();
  }
  for (const [n, { label, target }] of RUNS.entries()) {
    const [now, then] = [ours, theirs].map(({ rounds }): Counted => {
      const runs = rounds.map((round) => round[n] as Counted);
      return { ...summed(runs), statements: Math.max(...runs.map(({ statements }) => statements)) };
    }) as [Counted, Counted];
    show(`${label}, ${BASELINE.version}`, then, `${then.statements} statements`);
    show(label, now, `${now.statements} statements, ${judgeTimes(`Spark, ${label}`, now, then, target)}`);
  }
}
