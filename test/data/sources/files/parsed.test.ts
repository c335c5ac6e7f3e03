// History in text files is parsed once. Its rows are then read from beside the store.
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { expect, test } from "vitest";
import { sql } from "../../../../src/base/sql/sql.js";
import { withSession } from "../../../../src/data/session.js";
import { openSources } from "../../../../src/data/sources/open.js";
import { sourceSpecs } from "../../../../src/data/sources/specs.js";
import { run, verify } from "../../../../src/index.js";
import { charges, days, feb, work } from "../../../charge/run/february.js";
import { useWorlds } from "../../../support/world.js";
import { csv } from "./folder.js";

const { newWorld } = useWorlds();
/** Makes each file large enough to be kept. */
const text = { statement_text: "x".repeat(1_000_000) };

async function exported(settings = {}) {
  const { history: _, ...others } = days([1, 2, 3]);
  const world = await newWorld(others, settings);
  const folder = join(world.folder, `${settings.db ?? "chargeback.duckdb"}.parsed`);
  const parts = () =>
    readdirSync(folder, { recursive: true })
      .filter((name) => name.endsWith(".parquet"))
      .map((name) => join(folder, name));
  return {
    world,
    folder,
    parts,
    /** A part that is written again gets another time. */
    written: () => parts().map((path) => `${path} ${statSync(path, { bigint: true }).mtimeNs}`),
    deliver: (day: number, ...users: string[]) =>
      world.file(`exports/history-${day}.csv`, csv(users.map((user) => work(day, user, text)))),
    runOn: (day: number, more = {}) => run({ ...world.options, today: feb(day), ...more }),
  };
}

test("only new and changed files are parsed, and the rows of those that have gone are removed", async () => {
  // Among the exports, where the kept rows must not be taken for more history.
  const { world, folder, written, deliver, runOn } = await exported({ db: "exports/store.db" });
  const first = deliver(1, "ann", "bob");
  await runOn(2, { dryRun: true });
  expect(existsSync(folder)).toBe(false);
  await runOn(2);
  const [kept] = written();

  const second = deliver(2, "cy");
  await runOn(3);
  expect(written()).toHaveLength(2);
  expect(written()).toContain(kept);

  writeFileSync(second, readFileSync(second, "utf8") + csv([work(2, "dee", text)]).replace(/.*\n/, ""));
  rmSync(first);
  await runOn(3);
  expect(written()).toHaveLength(1);
  expect(await charges(world)).toEqual([
    "01 w1 ann 5.00",
    "01 w1 bob 5.00",
    "02 w1 cy 5.00",
    "02 w1 dee 5.00",
  ]);
  expect(world.warnings.join()).not.toMatch(/Skipped/);
});

test("kept rows that are damaged or lost are parsed again, and a bad value in a new file is named", async () => {
  const { world, parts, deliver, runOn } = await exported();
  deliver(1, "ann");
  deliver(2, "bob");
  await runOn(3);
  const expected = ["01 w1 ann 10.00", "02 w1 bob 10.00"];
  for (const harm of [(path) => writeFileSync(path, "PAR1"), rmSync]) {
    harm(parts()[0]);
    expect((await verify({ ...world.options, today: feb(3) })).ok).toBe(true);
    expect((await runOn(3)).kept).toEqual([]);
    expect(parts().map((path) => statSync(path).size > 4)).toEqual([true, true]);
    expect(await charges(world)).toEqual(expected);
  }
  world.file("exports/history-3.csv", csv([work(3, "cy", { ...text, end_time: "soon" })]));
  await expect(runOn(4)).rejects.toThrow(/history-3.csv, line 2, column end_time: "soon" is not a time/);
  expect(parts()).toHaveLength(2);
});

test.each<[string, (parts: string[]) => void]>([
  ["zeroed in the middle", ([path]) => writeFileSync(path, readFileSync(path).fill(0, 8, 400))],
  ["copied over those of another file", ([one, other]) => cpSync(one, other)],
  [
    "copied there with their seal",
    ([one, other]) => cpSync(dirname(one), dirname(other), { recursive: true }),
  ],
])("kept rows that were %s are parsed again", async (_, harm) => {
  const { world, parts, deliver } = await exported();
  deliver(1, "ann");
  deliver(2, "bob", "cy");
  const users = () =>
    withSession(world.options, async (session) => {
      const specs = sourceSpecs(session.settings).filter(({ name }) => name === "history");
      const { history } = await openSources({ ...session, keepsParsed: true }, specs);
      const rows = await session.engine.query(
        sql`SELECT executed_by, source_file FROM ${history} ORDER BY 1`,
      );
      return rows.map((row) => `${row.executed_by} ${basename(row.source_file)}`);
    });
  await users();
  harm(parts());
  expect(await users()).toEqual(["ann history-1.csv", "bob history-2.csv", "cy history-2.csv"]);
});

test("rows that a killed run left half written are not read, and are removed in time", async () => {
  const { world, folder, parts, deliver, runOn } = await exported();
  deliver(1, "ann");
  const draft = join(folder, ".draft-killed");
  mkdirSync(join(draft, "rows/file=0"), { recursive: true });
  writeFileSync(join(draft, "rows/file=0/data_0.parquet"), "PAR1");
  await runOn(2);
  expect(await charges(world)).toEqual(["01 w1 ann 10.00"]);
  // It could still be that of a run which is under way.
  expect(parts()).toHaveLength(2);
  utimesSync(draft, 0, 0);
  await runOn(2);
  expect(existsSync(draft)).toBe(false);
  expect(parts()).toHaveLength(1);
});

test("other weights read other columns, and so do not take the rows kept for the first", async () => {
  const { world, runOn } = await exported();
  const rows = [work(1, "ann", { ...text, read_bytes: 1 }), work(1, "bob", { ...text, read_bytes: 3 })];
  world.file("exports/history.csv", csv(rows));
  await runOn(2);
  world.setSettings({ allocation: { weights: { read_bytes: 1 } } });
  await runOn(2);
  expect(await charges(world)).toEqual(["01 w1 ann 2.50", "01 w1 bob 7.50"]);
});
