import { expect, test } from "vitest";
import { settingsSchema } from "../../../src/data/settings/schema.js";
import { recognise } from "../../../src/data/sources/files/recognise.js";
import { reviewSpecs, sourceSpecs } from "../../../src/data/sources/specs.js";
import { clusterInfo, command, jobRun } from "../../support/account-rows.js";
import { usage } from "../../support/rows.js";
import { ACCOUNT, expectAccount, readAll } from "./account.js";
import { csv, jsonLines, useExports } from "./files/folder.js";

const { openAll, read } = useExports();
const settings = settingsSchema.parse({ scope: "account" });
const specs = reviewSpecs(settings).filter(({ name }) => name in ACCOUNT);
const filesOf = (ending, write) =>
  Object.fromEntries(Object.values(ACCOUNT).map((rows, n) => [`${n}.${ending}`, write(rows)]));

test.each([
  ["nested JSON", filesOf("jsonl", jsonLines)],
  ["CSV with JSON text", filesOf("csv", csv)],
])("every source of the account is recognised and read from %s", async (_, files) => {
  const { result, warnings } = await openAll(specs, files, (engine, sources) =>
    readAll(engine, specs, sources),
  );
  expectAccount(result);
  expect(warnings).toEqual([]);
});

test("keywords are read in any letter case", async () => {
  const files = {
    "a.csv": csv([command({ user: "ann", service_name: "Notebook", action_name: "RUNCOMMAND" })]),
    "b.csv": csv([jobRun({ result: "Failed" })]),
    "c.jsonl": jsonLines([clusterInfo({ source: "job" })]),
  };
  const wanted = specs.filter(({ name }) => name !== "usage");
  const { result } = await openAll(wanted, files, (engine, sources) => readAll(engine, wanted, sources));
  expect(result).toMatchObject({
    commands: [{ service_name: "notebook", action_name: "runCommand" }],
    job_runs: [{ result_state: "FAILED" }],
    clusters: [{ cluster_source: "JOB" }],
  });
});

test("a row of the audit log without its service is refused, and not taken for another service's", async () => {
  const files = { "a.csv": csv([command({ user: "ann", service_name: "" })]) };
  await expect(read("commands", files, { scope: "account" })).rejects.toThrow(
    /line 2, column service_name: it is empty/,
  );
});

test("each source is recognised by its own flat columns", () => {
  for (const { name, columns } of [...sourceSpecs(settings), ...reviewSpecs(settings)])
    expect(recognise(columns.map((column) => column.name))).toBe(name);
});

test("the default scope reads no other source, and no tags", () => {
  const plain = sourceSpecs(settingsSchema.parse({}));
  expect(plain.map(({ name }) => name).join(" ")).toBe("usage prices history events warehouses cloud_cost");
  expect(plain.flatMap(({ columns }) => columns).filter(({ json }) => json)).toEqual([]);
});

test("under scope: account, an export made for warehouses alone is not taken for the whole bill in silence", async () => {
  const { usage_metadata, ...flat } = { ...usage({ dbu: "1" }), warehouse_id: "w1" };
  const { warnings } = await read("usage", { "old.csv": csv([flat]) }, { scope: "account" });
  expect(warnings).toEqual([expect.stringMatching(/^old.csv .* may hold the warehouses' usage only/)]);
});

test("tags are read from a Parquet map, and refused where they are not JSON", async () => {
  const job = (tags) => ({
    parquet: `SELECT 'j1' AS job_id, TIMESTAMP '2026-01-01' AS change_time, ${tags} AS tags`,
  });
  const { rows } = await read("jobs", { "a.parquet": job("MAP {'team': 'a'}") }, { scope: "account" });
  expect(rows[0].tags).toBe('{"team":"a"}');
  for (const files of [
    { "a.parquet": job("'{team -> a}'") },
    { "a.csv": "job_id,change_time,tags\nj1,2026-01-01 00:00:00,{team -> a}\n" },
  ])
    await expect(read("jobs", files, { scope: "account" })).rejects.toThrow(/tags.*is not a JSON object/);
});
