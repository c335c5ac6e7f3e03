import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { withSession } from "../../../src/data/session.js";
import { openStore } from "../../../src/data/store/open.js";
import { run } from "../../../src/index.js";
import { price, statement, TODAY, usage } from "../../support/rows.js";
import { CLI, useWorlds, type World } from "../../support/world.js";
import { contentsOf, copyStore, restoreStore, sampled } from "./kills.js";
import { plainSql, storeOf, VERSION_1, VERSION_4, VERSION_5 } from "./old-stores.js";

const { newWorld } = useWorlds();
const days = ["2026-03-01 10:00", "2026-03-02 10:00"];
const sources = {
  usage: days.map((start) => usage({ dbu: "10", start })),
  prices: [price({ amount: "1" })],
  history: days.flatMap((start) => ["ann", "bob", "cy"].map((user) => statement({ user, start }))),
};
const KILLER = new URL("kill-at.mjs", import.meta.url).href;

const command = (world: World, program: string, args: string[], env = {}, words = ["run"]) =>
  spawnSync(program, [...args, CLI, ...words, "--today", TODAY], {
    cwd: world.folder,
    encoding: "utf8",
    env: { TMPDIR: world.folder, ...env },
  });

/** Less the log, which rightly shows every command. */
const contents = async (world: World) => ({ ...(await contentsOf(world)), run_log: [] });

/** It writes nothing but the migration. */
const MIGRATE = ["export", "checkpoint"];

test.each([
  ["a backfill", ["run"], "", 0],
  ["the migration from schema 1", MIGRATE, VERSION_1, 1],
  ["the migration from schema 4", MIGRATE, VERSION_4, 1],
  ["the migration from schema 5", MIGRATE, VERSION_5, 2],
])(
  "killed at any write of %s, the next run ends as an undisturbed one",
  async (_, words, start, oldRows) => {
    const world = await newWorld(sources, { batch_days: 1 });
    if (start) await plainSql(world, start);
    const old = copyStore(world);
    const watched = (env = {}) => command(world, process.execPath, ["--import", KILLER], env, words);
    const writes = /writes ([\d,]+)/.exec(watched().stderr)[1].split(",");
    if (start) await run(world.options);
    const undisturbed = await contents(world);
    expect(undisturbed.cost_agg_day.length).toBe(oldRows + 6);

    for (const kill of sampled(writes.flatMap((n) => [{ KILL_DURING: n }, { KILL_AFTER: n }]))) {
      restoreStore(world, old);
      expect(watched(kill).signal).toBe("SIGKILL");
      await run(world.options);
      expect(await contents(world), JSON.stringify(kill)).toEqual(undisturbed);
    }
  },
  900_000,
);

describe("a store in trouble", () => {
  let world: World;
  let undisturbed: unknown;
  let healthy: Buffer;

  beforeAll(async () => {
    world = await newWorld(sources, { batch_days: 1 });
    await run(world.options);
    undisturbed = await contents(world);
    healthy = readFileSync(storeOf(world));
  });

  test.each([4, 20, 100])(
    "on a disk with room for %d blocks says so, and the next run completes",
    async (blocks) => {
      restoreStore(world);
      const result = command(world, "/bin/sh", [
        "-c",
        `ulimit -f ${blocks * 2}; exec "$@"`,
        "sh",
        process.execPath,
      ]);
      expect([result.status, result.stderr]).toEqual([1, expect.stringContaining("The disk is full")]);
      await run(world.options);
      expect(await contents(world)).toEqual(undisturbed);
    },
  );

  test("that cannot be written is named", async () => {
    await expect(run({ ...world.options, db: `${world.options.config}/store.duckdb` })).rejects.toThrow(
      /store\.duckdb cannot be opened or written/,
    );
  });

  test("that is in use refuses a second run, from this process or another", async () => {
    await withSession(world.options, async ({ engine }) => {
      await openStore(engine, "write");
      await expect(run(world.options)).rejects.toThrow(/in use by another operation/);
      expect(await world.cli("run")).toMatchObject({
        code: 1,
        stderr: expect.stringContaining("in use by another process"),
      });
    });
    expect(await contents(world)).toEqual(undisturbed);
  });

  test.each([
    ["is no database", () => Buffer.from("a shopping list\n".repeat(256))],
    ["was cut short", () => healthy.subarray(0, 20_000)],
    ["has bytes changed", () => healthy.map((byte, n) => (n > 12_288 && n % 1000 === 0 ? byte ^ 255 : byte))],
  ])("that %s is reported as damaged and left as it is", async (_, damage) => {
    restoreStore(world);
    writeFileSync(storeOf(world), damage());
    await expect(run(world.options)).rejects.toThrow(/is damaged, or is not a chargeback store/);
    expect(readFileSync(storeOf(world)).equals(damage())).toBe(true);
  });
});
