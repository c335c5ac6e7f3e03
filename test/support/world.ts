import { execFile } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";
import { stringify } from "yaml";
import { identifier, join as joinSql, raw, scratch, sql, table } from "../../src/base/sql/sql.js";
import { withSession } from "../../src/data/session.js";
import { readFacts } from "../../src/data/store/matching/facts.js";
import { renewMatches } from "../../src/data/store/matching/renew.js";
import { openStore } from "../../src/data/store/open.js";
import { TABLES, VIEWS } from "../../src/data/store/schema.js";
import { createBackend, type SourceRows } from "./backend.js";
import { TODAY } from "./rows.js";

export const CLI = fileURLToPath(new URL("../../dist/cli.js", import.meta.url));

/** Runs the built command as a user would. */
export function chargeback(args: string[], { cwd = undefined, env = {} } = {}) {
  return new Promise<{ code: number; stdout: string; stderr: string }>((resolve) => {
    const options = { cwd, env: { PATH: process.env.PATH, ...env }, maxBuffer: 1 << 28 };
    execFile(process.execPath, [CLI, ...args], options, (error, stdout, stderr) =>
      resolve({ code: error ? Number(error.code) : 0, stdout, stderr }),
    );
  });
}

const definitionOf = (name: string) => [...TABLES, ...VIEWS].find((relation) => relation.name === name);

async function build(folder: string, sources: SourceRows, settings: object, embeddedOnly: boolean) {
  const backend = await createBackend(folder, { embeddedOnly });
  const warnings: string[] = [];
  const config = join(folder, "chargeback.yml");
  const options = {
    config,
    today: TODAY,
    env: backend.env,
    onWarning: (text: string) => warnings.push(text),
  };
  const inStore = <T>(mode: "read" | "write", work: (engine) => Promise<T>) =>
    withSession(options, async ({ engine }) => {
      await openStore(engine, mode);
      return work(engine);
    });
  const world = {
    folder,
    /** Pass these to any operation of the library. */
    options,
    warnings,
    setSources: backend.setSources,
    setSettings: (next: object) => writeFileSync(config, stringify({ ...next, ...backend.settings })),
    /** Writes a file into the world's folder and gives its path. */
    file(name: string, content: string | Uint8Array) {
      writeFileSync(join(folder, name), content);
      return join(folder, name);
    },
    /** All rows of a table or view as text, sorted by their columns from the left. */
    rows(name: string): Promise<Record<string, string | null>[]> {
      const names = definitionOf(name).columns.map((column) => identifier(column.name));
      const asText = joinSql(names.map((column) => sql`CAST(${column} AS STRING) AS ${column}`));
      const order = joinSql(names.map((_, n) => raw(`${n + 1} NULLS FIRST`)));
      return inStore("read", (engine) =>
        engine.query(sql`SELECT ${asText} FROM ${table(name)} ORDER BY ${order}`),
      );
    },
    query: (query) => inStore("read", (engine) => engine.query(query)),
    /** Plain SQL against the store, as a user might send it. */
    execute: (statement) => inStore("write", (engine) => engine.execute(statement)),
    /** Adds rows, given as text, to a table of the store; columns left out are NULL. */
    insert: (name: string, rows: object[]) =>
      inStore("write", async (engine) => {
        await engine.load("test_rows", definitionOf(name).columns, rows);
        await engine.execute(sql`INSERT INTO ${table(name)} SELECT * FROM ${scratch("test_rows")}`);
      }),
    /** Matches again, as any writing command would, after rows were written with plain SQL. */
    match: () =>
      inStore("write", async (engine) => {
        const facts = await readFacts(engine);
        await renewMatches(engine, facts, { written: facts.days.map(({ day }) => day) });
      }),
    cli: (...args: string[]) =>
      chargeback(args, { cwd: folder, env: { CHARGEBACK_TODAY: TODAY, ...backend.env } }),
    dispose: backend.dispose,
  };
  world.setSettings(settings);
  await backend.setSources(sources);
  return world;
}

export type World = Awaited<ReturnType<typeof build>>;

/** Call once at the top of a test file. What it makes is removed when the file's tests end. */
export function useWorlds() {
  const folders: string[] = [];
  const worlds: World[] = [];
  afterAll(async () => {
    for (const world of worlds) await world.dispose();
    for (const folder of folders) rmSync(folder, { recursive: true, force: true });
  });
  const newFolder = () => {
    folders.push(mkdtempSync(join(tmpdir(), "chargeback-test-")));
    return folders.at(-1);
  };
  /** Sources, settings and an empty store, on the engine under test. */
  const newWorld = async (sources: SourceRows = {}, settings: object = {}, { embeddedOnly = false } = {}) => {
    const world = await build(newFolder(), sources, settings, embeddedOnly);
    worlds.push(world);
    return world;
  };
  return { newWorld, newFolder };
}
