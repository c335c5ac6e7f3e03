import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { InputError } from "../../../src/base/errors.js";
import { databricksSettings } from "../../../src/data/settings/databricks.js";
import { settingsSchema } from "../../../src/data/settings/schema.js";
import { sourceSpecs } from "../../../src/data/sources/specs.js";
import { withWriter } from "../../../src/setup/pull/folder.js";
import { pull } from "../../../src/setup/pull/pull.js";
import { regionOf, targetsOf } from "../../../src/setup/pull/workspaces.js";
import { DENIED, mockWarehouse, textColumn } from "../../data/engines/databricks/mock.js";
import { chargeback, useWorlds } from "../../support/world.js";

const { newFolder, newWorld } = useWorlds();

test.each([
  [{ from: "March" }, /--from: "March" is not a date/],
  [{ from: "2026-03-05", to: "2026-03-04" }, /is after --to/],
  [{ from: "2026-04-01" }, /is after today/],
  [{ force: true }, /needs --from/],
  [{}, /No Databricks workspace is named/],
  [{ profiles: ["us", "eu"] }, /has no profile us/],
  [{ profiles: ["us", "eu"], warehouse: "w" }, /there are several/],
])("%j is refused before anything is made", async (options, message) => {
  const source = join(newFolder(), "exports");
  const error = await pull({ source, env: {}, today: "2026-03-20", ...options }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
  expect(existsSync(source)).toBe(false);
});

test("of several workspaces, none takes the variables' host, and none with a profile their token", () => {
  const workspaces = [{ profile: "us" }, { host: "eu.example.com", warehouse_id: "e" }];
  const settings = databricksSettings.parse({ host: "one.example.com", warehouse_id: "o", workspaces });
  const env = { DATABRICKS_HOST: "env.example.com", DATABRICKS_WAREHOUSE_ID: "v", DATABRICKS_TOKEN: "t" };
  expect(
    targetsOf({ settings, env }, [], undefined).map((target) => [target.settings.host, target.env]),
  ).toEqual([
    [undefined, { DATABRICKS_CONFIG_PROFILE: "us" }],
    ["eu.example.com", { DATABRICKS_TOKEN: "t", DATABRICKS_WAREHOUSE_ID: "e" }],
  ]);
});

test.each([
  [textColumn("id", "aws:eu-west-1:0000-synthetic"), "aws-eu-west-1"],
  [{ error: "[UNRESOLVED_ROUTINE] Cannot resolve routine `current_metastore`" }, "a-example-com-o-7"],
])("a region is named by its metastore, or else by the workspace", async (answer, region) => {
  const warehouse = await mockWarehouse(() => answer);
  expect(await warehouse.use((engine) => regionOf(engine, "a.example.com?o=7"))).toBe(region);
});

test("a table without query tags and a workspace that lists no names are warned of, and stop no pull", async () => {
  const { endpoint } = await mockWarehouse(({ text }) => {
    if (!text.includes("typeof")) return undefined;
    const [spec, other] = sourceSpecs(settingsSchema.parse({})).filter(({ table }) =>
      text.includes(`\`${table.split(".").at(-1)}\``),
    );
    // Refused together, the tables are described one by one.
    if (other) return { error: DENIED };
    const fields = spec.columns.filter(({ mapKey }) => !mapKey).map(({ name, type }) => `${name}:${type}`);
    return textColumn("type", `struct<${fields.join().toLowerCase()}>`);
  });
  const world = await newWorld({}, { workloads: { query_tags: ["project"] } });
  const result = await pull({ ...world.options, env: endpoint.env });
  expect(result).toMatchObject({ new_names: 0, tables: { length: 6 } });
  expect(world.warnings.filter((text) => !text.includes("has no rows"))).toEqual([
    expect.stringContaining('system.query.history has no column for the query tag "project"'),
    expect.stringContaining("did not list its dashboards, alerts, legacy alerts, Genie spaces, jobs,"),
  ]);
});

test("only pull takes several profiles", async () => {
  const given = (command: string) =>
    chargeback([command, "--profile", "us", "--profile", "eu"], { cwd: newFolder() });
  expect(await Promise.all([given("pull"), given("status")])).toMatchObject([
    { code: 2, stderr: expect.stringContaining("has no profile us") },
    { code: 2, stderr: expect.stringContaining("Only pull reads several") },
  ]);
});

test("a folder takes one pull at a time", async () => {
  const [folder, context] = [newFolder(), { env: {}, warn() {} }];
  await withWriter(folder, context, async ({ workFolder }) => {
    await expect(withWriter(folder, context, async () => {})).rejects.toThrow(/Another pull is writing/);
    expect(existsSync(workFolder)).toBe(true);
  });
});
