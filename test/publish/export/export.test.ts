import { spawn } from "node:child_process";
import { once } from "node:events";
import { linkSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Writable } from "node:stream";
import { parse } from "csv-parse/sync";
import readExcel from "read-excel-file/node";
import { beforeAll, expect, test } from "vitest";
import { deliver } from "../../../src/base/files/destination.js";
import { excelBytes } from "../../../src/base/files/excel.js";
import { literal, sql } from "../../../src/base/sql/sql.js";
import { TABLES, VIEWS } from "../../../src/data/store/schema.js";
import { exportTable } from "../../../src/publish/export/export.js";
import { budget, cost } from "../../charge/payers/directory/costs.js";
import { CLI, useWorlds, type World } from "../../support/world.js";
import { exported, exportedRows } from "./exported.js";

const { newWorld, newFolder } = useWorlds();
const FORMULAS = ["=1+1", "+1", "-1", "@SUM(A1)", "\tx", "\rx", "  =1", "＝1"];
const AWKWARD = ['a,"b"\nc', "a;=1", "", "ünï"];
let world: World;
let large: World;

beforeAll(async () => {
  world = await newWorld();
  await world.insert("cost_agg_day", [
    cost("ann", "-1.50", "2026-03-11", { statement_count: "10" }),
    cost("bob", "1.00", "2026-03-10", { dbu: "90071992547409.93", statement_count: "9" }),
    cost("ann", null, "2026-03-10"),
  ]);
  await world.insert(
    "user_info",
    [...FORMULAS, ...AWKWARD].map((display_name, n) => ({ user_name: `u${n + 10}`, display_name })),
  );
  await world.insert("budget", [
    budget("Ended", "100", { effective_end_date: "2026-02-28" }),
    budget("Open", "100"),
    budget("Later", "100", { effective_start_date: "2026-04-01" }),
  ]);
  large = await newWorld();
  await large.execute(sql`INSERT INTO cost_agg_day (user_name, billing_date, dbu)
    SELECT 'user-' || (100000 + n * 7919 % 20000), DATE '2026-03-10', 1 FROM range(20000) AS numbers (n)`);
});

test("JSON is in key order, with decimals and dates as strings, counts as numbers and NULL as null", async () => {
  const { stdout } = await world.cli("export", "cost_agg_day", "--json");
  expect(JSON.parse(stdout).map((row) => [row.billing_date, row.dbu, row.statement_count])).toEqual([
    ["2026-03-10", null, null],
    ["2026-03-10", "90071992547409.93", 9],
    ["2026-03-11", "-1.50", 10],
  ]);
});

test("a name that ends in .xlsx gets a workbook, and one that promises another format is refused", async () => {
  const sheetOf = async (from: World, name: string) => {
    const out = join(newFolder(), "costs.XLSX");
    expect(await exportTable({ ...from.options, name, out })).toMatchObject({ format: "xlsx" });
    const [{ sheet, data }] = await readExcel(out);
    expect(sheet).toBe(name);
    return data.slice(1).map((cells) => Object.fromEntries(data[0].map((header, n) => [header, cells[n]])));
  };
  expect((await sheetOf(world, "cost_agg_day"))[2]).toMatchObject({
    ...{ user_name: "ann@example.com", billing_date: new Date("2026-03-11") },
    ...{ dbu_cost: -1.5, statement_count: 10 },
  });
  expect(await sheetOf(world, "checkpoint")).toEqual([]);
  expect((await sheetOf(large, "cost_agg_day")).map((row) => row.user_name)).toEqual(
    Array.from({ length: 20_000 }, (_, n) => `user-${100_000 + n}`),
  );
  const out = join(newFolder(), "costs.xls");
  await exportTable({ ...world.options, name: "budget", out });
  expect(world.warnings.at(-1)).toContain("costs.xls is written as csv");
});

test("more than a workbook holds is refused, and leaves no file", async () => {
  const folder = newFolder();
  const write = (rows) =>
    deliver(
      join(folder, "a.xlsx"),
      excelBytes([{ name: "a", columns: [{ name: "x", type: "STRING" }], chunks: [rows] }]),
    );
  await expect(write(Array(1_048_576).fill({}))).rejects.toThrow(/1,048,575 rows/);
  await expect(write([{ x: "x".repeat(32_768) }])).rejects.toThrow(/32,767 characters, as x has/);
  expect(readdirSync(folder)).toEqual([]);
});

test("an empty table is [] in JSON and its header in CSV", async () => {
  expect(await exported(world, "checkpoint", { format: "json" })).toBe("[]\n");
  expect(await exported(world, "checkpoint")).toBe("last_processed_date\n");
});

test("every table and view but the secret can be exported", async () => {
  await expect(exported(world, "access_secret")).rejects.toThrow(/no table or view/);
  for (const { name, columns } of [...TABLES, ...VIEWS].filter(({ name }) => name !== "access_secret"))
    expect(parse(await exported(world, name))[0]).toEqual(columns.map((column) => column.name));
});

test("in CSV a formula stays text and a negative amount stays a number", async () => {
  const read = async (name: string) =>
    parse<Record<string, string>>(await exported(world, name), { columns: true });
  expect((await read("user_info")).map((row) => row.display_name)).toEqual([
    ...FORMULAS.map((text) => `'${text}`),
    ...AWKWARD,
  ]);
  expect((await read("cost_agg_day"))[2].dbu_cost).toBe("-1.50");
  expect((await exportedRows(world, "user_info"))[0].display_name).toBe("=1+1");
});

test("--from and --to keep the rows that apply to any of those days", async () => {
  const days = { from: "2026-03-11", to: "2026-03-11" };
  expect(await exportedRows(world, "cost_agg_day", days)).toMatchObject([{ dbu: "-1.50" }]);
  expect(await exportedRows(world, "budget", days)).toMatchObject([{ organizational_entity_value: "Open" }]);
});

test.each([
  [["nope"], /no table or view "nope".*cost_agg_day/],
  [["budget", "--format", "xml"], /"xml" is unknown/],
  [["user_info", "--from", "2026-03-01"], /has no dates/],
  [["budget", "--out", "."], /is a folder/],
])("export %j is refused", async (args, message) => {
  expect(await world.cli("export", ...args)).toEqual({
    code: 2,
    stdout: "",
    stderr: expect.stringMatching(message),
  });
});

test("the store is never written over, under any of its names", async () => {
  const store = join(world.folder, "chargeback.duckdb");
  symlinkSync(store, `${store}.soft`);
  linkSync(store, `${store}.hard`);
  for (const out of [store, `${store}.soft`, `${store}.hard`, `${store}.wal`])
    await expect(exportTable({ ...world.options, name: "budget", out })).rejects.toThrow(/the store itself/);
});

test("Parquet, chosen by the extension, has true types and every digit, even when empty", async () => {
  const out = join(newFolder(), "new", "costs.parquet");
  const file = sql`read_parquet(${literal(out)})`;
  const result = await exportTable({ ...world.options, name: "cost_agg_day", out });
  expect(result).toEqual({ name: "cost_agg_day", format: "parquet", path: out, row_count: 3 });
  const types = sql`SELECT column_name, column_type FROM (DESCRIBE SELECT * FROM ${file})`;
  expect(Object.fromEntries((await world.query(types)).map(Object.values))).toMatchObject({
    billing_date: "DATE",
    dbu: "DECIMAL(38,2)",
    workspace_id: "VARCHAR",
    statement_count: "BIGINT",
  });
  expect(await world.query(sql`SELECT CAST(sum(dbu) AS STRING) AS dbu FROM ${file}`)).toEqual([
    { dbu: "90071992547408.43" },
  ]);
  await exportTable({ ...world.options, name: "checkpoint", out });
  expect(await world.query(types)).toEqual([{ column_name: "last_processed_date", column_type: "DATE" }]);
});

test("a file is replaced whole or not at all, and stays private", async () => {
  const folder = newFolder();
  const out = join(folder, "costs.csv");
  writeFileSync(out, "old", { mode: 0o600 });
  async function* pieces(fails: boolean) {
    yield "new";
    if (fails) throw new Error("lost");
  }
  await expect(deliver(out, pieces(true))).rejects.toThrow("lost");
  expect([readdirSync(folder), readFileSync(out, "utf8")]).toEqual([["costs.csv"], "old"]);
  await deliver(out, pieces(false));
  expect([readFileSync(out, "utf8"), statSync(out).mode & 0o777]).toEqual(["new", 0o600]);
});

test("a slow reader is given one chunk at a time, in order", async () => {
  const pieces: string[] = [];
  const queued: number[] = [];
  const out = new Writable({
    write(piece, _encoding, done) {
      pieces.push(String(piece));
      setTimeout(() => {
        queued.push(out.writableLength - piece.length);
        done();
      }, 20);
    },
  });
  await exportTable({ ...large.options, name: "cost_agg_day", out });
  expect(pieces.length).toBeGreaterThan(5);
  expect(new Set(queued)).toEqual(new Set([0]));
  const users = parse(pieces.join(""), { from: 2 }).map(([user]) => user);
  expect(users).toEqual(Array.from({ length: 20000 }, (_, n) => `user-${100000 + n}`));
});

test("a stream that fails or is closed fails the export", async () => {
  const full = new Writable({ write: (_piece, _encoding, done) => done(new Error("full")) });
  await expect(exportTable({ ...world.options, name: "budget", out: full })).rejects.toThrow("full");
  const closing = new Writable({ write: () => closing.destroy() });
  await expect(exportTable({ ...world.options, name: "budget", out: closing })).rejects.toThrow(/closed/);
});

test("a closed pipe ends the command quietly", async () => {
  const child = spawn(process.execPath, [CLI, "export", "cost_agg_day", "--json"], { cwd: large.folder });
  child.stdout.once("data", () => child.stdout.destroy());
  const [errors, [code]] = await Promise.all([child.stderr.toArray(), once(child, "close")]);
  expect([code, errors.join("")]).toEqual([0, ""]);
});
