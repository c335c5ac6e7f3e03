// Each release and today's build do the same work, and today's goes on with the release's store.
import { readFileSync, writeFileSync } from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { CURRENT_VERSION } from "../../src/data/store/schema.js";
import { buildRelease, CURRENT, RELEASES, type Release } from "./build.js";
import { useDesks } from "./desk.js";
import { expectKept } from "./kept.js";
import { recorded } from "./recorded.js";
import { RERUN } from "./script.js";
import { steady } from "./steady.js";
import { withoutBookkeeping } from "./store.js";
import { STORIES, type Story, WHOLE_BILL } from "./stories.js";

const newDesk = useDesks();

/** The secret is not exported. */
const exportsOf = (store) => [
  "focus",
  ...Object.keys(withoutBookkeeping(store)).filter((name) => name !== "access_secret"),
];

/** Commands by their line. `doctor` may gain checks, so its list goes by name. */
function byLine(played) {
  const entries = played.map(({ today, line, result }) => {
    const checks = line === "doctor" && result.json?.checks.map((check) => [check.name, check]);
    const json = checks ? { ...result.json, checks: Object.fromEntries(checks) } : result.json;
    return [`${today} ${line}`, { ...result, ...(json && { json }) }];
  });
  expect(new Set(entries.map(([name]) => name)).size).toBe(played.length);
  return Object.fromEntries(entries);
}

async function look(desk, names: string[], played) {
  const exports = await desk.exports(names);
  // The log is exported by date and then by its random id.
  exports.run_log.rows.sort((a, b) => a[2].localeCompare(b[2]));
  return { played, exports, store: await desk.store(), folder: desk.folder };
}

async function playRelease(release: Release, story: Story) {
  const { write, read, later } = story.script;
  const desk = await newDesk(buildRelease(release), story);
  const written = await desk.play(write);
  const file = readFileSync(desk.db, "base64");
  const names = exportsOf(await desk.store());
  const opened = await look(desk, names, await desk.play(read));
  return { file, names, written, opened, later: await look(desk, names, await desk.play(later)) };
}

const answersOf = (release: Release, story: Story) =>
  recorded(release, story.name, () => playRelease(release, story));

/** Exports all that the newest release does, so that it serves for the older ones too. */
async function playAfresh(story: Story) {
  const { names } = await answersOf(story.releases.at(-1), story);
  const desk = await newDesk(CURRENT, story);
  return look(desk, names, await desk.play([...story.script.write, ...story.script.read]));
}

const freshStores = {};

/** For each stage, what the release and today's build gave. */
async function playAll(release: Release, story: Story) {
  const released = await answersOf(release, story);
  async function upgraded() {
    const desk = await newDesk(CURRENT, story);
    writeFileSync(desk.db, released.file, "base64");
    return desk;
  }
  async function goOn() {
    const desk = await upgraded();
    const opened = await look(desk, released.names, await desk.play(story.script.read));
    return { opened, later: await look(desk, released.names, await desk.play(story.script.later)) };
  }
  /** Files are known by their times too, so they are new to a store unless the release has read these very ones. */
  async function rerun(areRead: boolean) {
    const desk = await upgraded();
    const first = areRead ? await desk.play(RERUN, buildRelease(release)) : [];
    const before = await desk.store();
    return { before, played: [...first, ...(await desk.play(RERUN))], after: await desk.store() };
  }
  freshStores[story.name] ??= playAfresh(story);
  const [fresh, today, untouched, rewritten] = await Promise.all([
    freshStores[story.name],
    goOn(),
    rerun(true),
    rerun(false),
  ]);
  return {
    fresh: [{ ...released.opened, played: [...released.written, ...released.opened.played] }, fresh],
    opened: [released.opened, today.opened],
    later: [released.later, today.later],
    reruns: { untouched, rewritten },
  };
}

const PARTS = {
  commands: ({ played }) => byLine(played),
  exports: ({ exports, folder }) => steady(exports, folder),
  store: ({ store, folder }) => steady(withoutBookkeeping(store), folder),
};

const STAGES = {
  fresh: "on a fresh store",
  opened: "on the released store",
  later: "after more work on the released store",
};

function valuesIn(store, name: string, column: string) {
  const n = store[name].columns.findIndex((one) => one.startsWith(`${column} `));
  return [...new Set(store[name].rows.map((row) => row[n]))].sort();
}

const emptyIn = (store) => Object.keys(store).filter((name) => store[name].rows.length === 0);

const CASES = STORIES.flatMap((story) => story.releases.map((release) => ({ story, release })));

describe.each(CASES)("$release.version, $story.name", ({ story, release }) => {
  let stages: Awaited<ReturnType<typeof playAll>>;
  beforeAll(async () => {
    stages = await playAll(release, story);
  });

  test("the release does what the script says, and leaves a store worth comparing", () => {
    const [{ played, store }] = stages.fresh;
    for (const { line, code, result, stderr } of [...played, ...stages.later[0].played])
      expect.soft(result.code, `${line}: ${stderr}`).toBe(code);
    const values = (name: string, column: string) => valuesIn(store, name, column);
    expect(values("schema_version", "version")).toEqual([String(release.schema)]);
    expect(values("warehouse_day", "method")).toEqual([story.settings("").allocation.method]);
    expect(values("month_close", "month")).toEqual(["2026-01", "2026-02"]);
    if (story === WHOLE_BILL) {
      expect(values("statement_line", "line_type")).toEqual([
        "adjustment",
        "charge",
        "markup",
        "spread",
        "transfer",
        "true_up",
      ]);
      expect(values("doubt", "kind")).toEqual([
        "kept",
        "missing_usage",
        "other_currency",
        "partial_day",
        "unpriced",
      ]);
      expect(values("cost_resource_day", "basis")).toEqual(["identity", "measured", "none", "owner"]);
      expect(values("cost_resource_day", "cloud_cost").length).toBeGreaterThan(5);
    } else {
      expect(values("statement_line", "line_type")).toEqual(["adjustment", "charge"]);
      expect(values("alert_log", "status")).toContain("sent");
      expect(played.flatMap(({ result }) => result.sent)).not.toEqual([]);
    }
  });

  describe.each(Object.entries(STAGES))("%s: %s", (stage) => {
    test.each(Object.keys(PARTS))("%s: nothing released is lost or changed", (part) => {
      // A store that was only opened keeps even its ids and times.
      const isExact = stage === "opened" && part === "store";
      const [released, today] = stages[stage].map(
        isExact ? ({ store }) => withoutBookkeeping(store) : PARTS[part],
      );
      expectKept(release, released, today, `${story.name} > ${stage} > ${part}`);
    });
  });

  test.each(["untouched", "rewritten"])(
    "the first run after the upgrade, on %s exports, changes no row",
    (how) => {
      const stage = `rerun on ${how} exports`;
      const { before, played, after } = stages.reruns[how];
      for (const { result, stderr } of played) expect(result.code, stderr).toBe(0);
      const versions = [before, after].flatMap((store) => valuesIn(store, "schema_version", "version"));
      expect(versions.map(Number)).toEqual([release.schema, CURRENT_VERSION]);
      // The log gains that run.
      const run_log = { ...after.run_log, rows: after.run_log.rows.slice(0, -1) };
      expectKept(
        release,
        withoutBookkeeping(before),
        { ...after, run_log },
        `${story.name} > ${stage} > store`,
      );
    },
  );
});

test.each(RELEASES)("every table and view of $version has rows in one of its stores", async (release) => {
  const stores = [];
  for (const story of STORIES.filter(({ releases }) => releases.includes(release)))
    stores.push((await answersOf(release, story)).opened.store);
  const empty = stores.map(emptyIn).reduce((all, names) => all.filter((name) => names.includes(name)));
  // Only `access apply` fills these, on Databricks.
  expect(empty).toEqual(["access_object", "access_secret"]);
});
