// npm run bench [-- PART...]   the parts are: base, long, csv, spark (which needs Python and Java). Default: all.
// BENCH_TRIES is how often the part base measures each thing. The released build is measured in turns with this one.
import { cpSync, rmSync } from "node:fs";
import { cpus, totalmem } from "node:os";
import { join } from "node:path";
import type { Day } from "../src/base/values/day.js";
import { METHODS, type Method } from "../src/data/settings/schema.js";
import { type Build, buildRelease, CURRENT } from "../test/release/build.js";
import {
  account,
  accountAsCsv,
  announce,
  backfilled,
  FOLDER,
  HISTORY,
  TODAY,
  TOMORROW,
} from "./speed/inputs.js";
import { type Measured, measureCommand, measureFloor, ratio, repeated, show } from "./speed/measure.js";

const TRIES = Number(process.env.BENCH_TRIES ?? 5);
const RELEASE = buildRelease();
const RELEASED_METHODS: readonly Method[] = ["daily", "timeline"];
const wanted = (part: string): boolean => process.argv.length === 2 || process.argv.includes(part);

const folderOf = (build: Build): string => join(FOLDER, build === CURRENT ? "store" : "released-store");
const inStore = (build: Build, ...args: readonly string[]): Promise<Measured> =>
  measureCommand([...args, "--db", join(folderOf(build), "store.duckdb")], {}, build);

const runOn = (build: Build, source: string, method: Method, today: Day): Promise<Measured> =>
  inStore(build, "run", "--source", source, "--method", method, "--today", today);

function backfill(build: Build, source: string, method: Method): Promise<Measured> {
  rmSync(folderOf(build), { recursive: true, force: true });
  return runOn(build, source, method, TODAY);
}

const exportFocus = (build: Build): Promise<Measured> =>
  inStore(build, "export", "focus", "--out", join(folderOf(build), "focus.csv"));

/** Gives the time of this build's backfill. */
async function measureMethod(source: string, method: Method): Promise<Measured> {
  const builds = RELEASED_METHODS.includes(method) ? [CURRENT, RELEASE] : [CURRENT];
  const [floor, whole, next, releasedWhole, releasedNext] = await repeated(TRIES, [
    () => measureFloor(HISTORY, backfilled(source)),
    ...builds.flatMap((build) => [
      () => backfill(build, source, method),
      () => runOn(build, source, method, TOMORROW),
    ]),
  ]);
  if (!whole || !next) throw new Error("Nothing was measured");
  show("floor", floor);
  if (releasedWhole && releasedNext) {
    show(`${method}, release`, releasedWhole, `${ratio(releasedWhole, floor)} x the floor`);
    show(`${method}, release, next day`, releasedNext);
  }
  show(method, whole, `${ratio(whole, floor)} x the floor`);
  show(`${method}, next day`, next, `${ratio(next, whole)} of the backfill`);
  return whole;
}

async function measureMonth(): Promise<Map<Method, Measured>> {
  const source = await account(30);
  await announce("Parquet, 30 days", source);
  const month = new Map<Method, Measured>();
  for (const method of METHODS) month.set(method, await measureMethod(source, method));

  await backfill(RELEASE, source, "timeline");
  const [timeline, savings, focus, releasedFocus] = await repeated(TRIES, [
    () => backfill(CURRENT, source, "timeline"),
    () => inStore(CURRENT, "savings", "--source", source, "--today", TODAY),
    () => exportFocus(CURRENT),
    () => exportFocus(RELEASE),
  ]);
  show("savings", savings, `${ratio(savings, timeline)} of a timeline backfill`);
  show("export focus, release", releasedFocus);
  show("export focus", focus, `${ratio(focus, releasedFocus)} of the release`);
  show("--help", (await repeated(15, [() => measureCommand(["--help"])]))[0]);
  return month;
}

async function measureLong(month: ReadonlyMap<Method, Measured> | undefined): Promise<void> {
  const [short, source] = [await account(30), await account(300)];
  await announce("Parquet, 300 days", source);
  for (const method of METHODS) {
    const base = month?.get(method) ?? (await backfill(CURRENT, short, method));
    const whole = await backfill(CURRENT, source, method);
    show(method, whole, `${ratio(whole, base)} x the 30 days`);
    show(`${method}, next day`, await runOn(CURRENT, source, method, TOMORROW));
  }
}

async function measureCsv(): Promise<void> {
  const parquet = await account(30);
  const source = await accountAsCsv(parquet);
  await announce("History in one CSV file, and the next day's in another, daily", parquet);
  const today = join(source, "today.csv");
  for (const build of [RELEASE, CURRENT]) {
    const whose = build === RELEASE ? ", release" : "";
    rmSync(today, { force: true });
    const whole = await backfill(build, source, "daily");
    show(`backfill${whose}`, whole);
    cpSync(join(source, ".today.csv"), today);
    const next = await runOn(build, source, "daily", TOMORROW);
    show(`next day${whose}`, next, `${ratio(next, whole)} of the backfill`);
  }
}

console.log(
  `${cpus().length} x ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.version}`,
);
const month = wanted("base") ? await measureMonth() : undefined;
if (wanted("long")) await measureLong(month);
if (wanted("csv")) await measureCsv();
if (wanted("spark")) await (await import("./speed/spark.js")).onSpark(RELEASE);
