// This build in turns with the baseline release. It exits with 1 if a target is missed. speed/choices.ts has the usage.
import { cpSync, rmSync } from "node:fs";
import { cpus, totalmem } from "node:os";
import { join } from "node:path";
import type { Method } from "../src/data/settings/schema.js";
import { type Build, buildRelease, CURRENT } from "../test/release/build.js";
import { choicesOf, FULL_SIZE, type Part } from "./speed/choices.js";
import {
  account,
  accountAsCsv,
  announce,
  backfilled,
  exportedDaily,
  HISTORY,
  TODAY,
} from "./speed/inputs.js";
import { type Measured, measureCommand, measureFloor, ratio, repeated, show } from "./speed/measure.js";
import { payers } from "./speed/payers.js";
import { remove, Store, WORK } from "./speed/store.js";
import { BASELINE, judge, judgeRatio, judgeTimes, missed, TARGETS } from "./speed/targets.js";
import { wholeBill } from "./speed/whole-bill.js";

const { parts, methods, resources, tries, statements, users } = choicesOf(process.argv.slice(2));
let built: Build | undefined;
/** Built only for the parts that compare with it. */
const release = (): Build => (built ??= buildRelease(BASELINE));
const TRIES = tries ?? 5;

const storeOf = (build: Build, source: string, method: Method): Store =>
  new Store(build, ["--source", source, "--method", method]);

/** This build's store, and the baseline's. */
const storesOf = (source: string, method: Method): [Store, Store] => [
  storeOf(CURRENT, source, method),
  storeOf(release(), source, method),
];

function compare(label: string, [ours, theirs]: readonly [Measured, Measured], most?: number): void {
  show(`${label}, ${BASELINE.version}`, theirs);
  show(
    label,
    ours,
    most ? judgeTimes(label, ours, theirs, most) : `${ratio(ours, theirs)} of ${BASELINE.version}`,
  );
}

function compareSizes(name: string, ours: Store, theirs: Store, most?: number): void {
  for (const [stage, words] of [
    ["backfill", "backfill"],
    ["nextDay", "next day"],
  ] as const) {
    const [now, then] = [ours.megabytes[stage], theirs.megabytes[stage]];
    const label = `${name}, store after ${words}`;
    const remark = most
      ? judgeRatio(label, now / then, most)
      : `${(now / then).toFixed(2)} of ${BASELINE.version}`;
    console.log(`  ${label.padEnd(36)}${`${now.toFixed(1)} MB`.padStart(20)}  ${remark}`);
  }
}

async function base(): Promise<void> {
  const source = await account(30, statements);
  await announce("Parquet, 30 days", source);
  const [floor] = await repeated(TRIES, [() => measureFloor(HISTORY, backfilled(source))]);
  show("floor", floor);
  for (const method of methods) {
    const [ours, theirs] = storesOf(source, method);
    compare(
      `${method}, backfill`,
      await repeated(TRIES, [ours.backfill, theirs.backfill]),
      TARGETS.backfill[method],
    );
    compare(`${method}, next day`, await repeated(TRIES, [ours.nextDay, theirs.nextDay]), TARGETS.nextDay);
    compareSizes(method, ours, theirs, TARGETS.storeSize);
  }
}

async function usual(): Promise<void> {
  const [month, source] = [await account(30, statements), join(WORK, "exports")];
  await announce(
    "The next day's history arrives after the backfill, and the other exports are overwritten",
    month,
  );
  for (const method of methods) {
    const arrive = await exportedDaily(month, source);
    const [ours, theirs] = storesOf(source, method);
    for (const store of [ours, theirs]) await store.backfill();
    await arrive();
    compare(`${method}, usual next day`, await repeated(TRIES, [ours.nextDay, theirs.nextDay]));
  }
}

async function commands(): Promise<void> {
  const source = await account(30, statements);
  await announce("Other commands, on a timeline store", source);
  const [ours, theirs] = storesOf(source, "timeline");
  for (const store of [ours, theirs]) await store.backfill();
  const lines = {
    savings: ["savings", "--source", source, "--today", TODAY],
    "export focus": ["export", "focus", "--out", join(WORK, "focus.csv")],
  };
  for (const [label, args] of Object.entries(lines))
    compare(label, await repeated(TRIES, [() => ours.command(args), () => theirs.command(args)]));
  show("--help", (await repeated(3 * TRIES, [() => measureCommand(["--help"])]))[0]);
}

async function long(): Promise<void> {
  const [month, source] = [await account(30, statements), await account(300, statements)];
  await announce("Parquet, 300 days", source);
  for (const method of methods) {
    const [young, old] = [storeOf(CURRENT, month, method), storeOf(CURRENT, source, method)];
    const [short, whole] = [await young.backfill(), await old.backfill()];
    show(
      `${method}, backfill`,
      whole,
      `${ratio(whole, short)} x the 30 days, a store of ${old.megabytes.backfill.toFixed(0)} MB`,
    );
    const [early, late] = await repeated(TRIES, [young.nextDay, old.nextDay]);
    const label = `${method}, next day at 300 days`;
    show(`${method}, next day at 30 days`, early);
    show(label, late, judgeTimes(label, late, early, TARGETS.nextDayAt300, "that"));
    remove(old.folder);
  }
}

async function wholeAccount(): Promise<void> {
  for (const count of resources) {
    const flags = ["--config", await wholeBill(count)];
    const [ours, theirs] = [new Store(CURRENT, flags), new Store(release(), flags)];
    console.log(
      `\nscope: account, ${count.toLocaleString("en-US")} resources, ${(count * 250).toLocaleString("en-US")} usage rows`,
    );
    const backfill = await repeated(tries ?? 3, [ours.backfill, theirs.backfill]);
    compare("account, backfill", backfill, TARGETS.account.backfill);
    const next = await repeated(tries ?? 3, [ours.nextDay, theirs.nextDay]);
    compare("account, next day", next, TARGETS.account.nextDay);
    const [label, peak] = ["account, peak memory", Math.max(backfill[0].megabytes, next[0].megabytes)];
    console.log(
      `  ${label.padEnd(36)}${`${peak.toFixed(0)} MB`.padStart(20)}  ${judge(label, peak, TARGETS.account.megabytes)}`,
    );
    compareSizes("account", ours, theirs);
  }
}

async function csv(): Promise<void> {
  const parquet = await account(30, statements);
  const source = await accountAsCsv(parquet);
  await announce("History in one CSV file, and the next day's in another, daily", parquet);
  const [ours, theirs] = storesOf(source, "daily");
  const today = join(source, "today.csv");
  rmSync(today, { force: true });
  compare("backfill", await repeated(tries ?? 1, [ours.backfill, theirs.backfill]));
  cpSync(join(source, ".today.csv"), today);
  compare("next day", await repeated(tries ?? 1, [ours.nextDay, theirs.nextDay]));
}

/** It needs Python and Java. */
async function spark(): Promise<void> {
  const { onSpark } = await import("./speed/spark.js");
  await onSpark(release(), await account(30, statements), tries ?? 1);
}

const MEASURES: Record<Part, () => Promise<void>> = {
  base,
  usual,
  commands,
  long,
  account: wholeAccount,
  payers: () => payers(users, tries ?? 3),
  csv,
  spark,
  views: async () => (await import("./speed/views.js")).views(TRIES),
};

console.log(
  `${cpus().length} x ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.version}`,
);
if (
  statements !== FULL_SIZE.statements ||
  users !== FULL_SIZE.users ||
  resources.some((count) => count !== FULL_SIZE.resources)
)
  console.log("The targets are meant for the full size, and this is another.");
remove(WORK);
for (const part of parts) {
  await MEASURES[part]();
  remove(WORK);
}
if (missed.length) {
  console.log(`\nMISSED: ${missed.join("; ")}`);
  process.exitCode = 1;
}
