import { createHash } from "node:crypto";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { parse } from "yaml";
import { TABLES, VIEWS } from "../../../src/data/store/schema.js";
import { describeStore } from "../../../src/publish/catalog/describe.js";
import { exportCatalog } from "../../../src/publish/catalog/export.js";
import { serveCatalog } from "../../../src/publish/catalog/serve.js";
import { useWorlds } from "../../support/world.js";

const { newFolder } = useWorlds();
const tables = describeStore({ owner: "finops", domain: "chargeback" });
const named = (name: string) => tables.find((table) => table.name === name);

function place(settings = "") {
  const out = newFolder();
  writeFileSync(join(out, "chargeback.yml"), settings);
  return { out, config: join(out, "chargeback.yml"), env: {} };
}

test("the catalog follows the schema, with ids that are unique and come from names alone", () => {
  expect(tables.map(({ name }) => name)).toEqual([...TABLES, ...VIEWS].map(({ name }) => name));
  const ids = tables.flatMap((table) => [table, ...table.columns]).map(({ id }) => id);
  expect(new Set(ids).size).toBe(ids.length);
  const firstBytes = Number.parseInt(
    createHash("sha256").update("cost_agg_day").digest("hex").slice(0, 8),
    16,
  );
  expect(named("cost_agg_day").id).toBe(Math.floor(firstBytes / 2));
});

test.each([
  ["cost_agg_day", "user_name", "personal"],
  ["user_alias", "known_as", "personal"],
  ["cost_agg_day", "dbu_cost", "financial"],
  ["cost_agg_day", "billing_date", "internal"],
  ["run_log", "message", "free_text"],
  ["org_unit", "owner", "personal"],
  ["cost_workload_day", "workload_name", "free_text"],
  ["payer_day", "query_tags", "free_text"],
  ["access_secret", "salt", "secret"],
])("%s.%s is %s", (table, column, expected) => {
  expect(named(table).columns.find(({ name }) => name === column).tags.data_classification).toBe(expected);
});

test("an export names the store, and leaves a Kelp project's own files alone", async () => {
  const options = place("databricks: { catalog: ops, schema: costs }\ncatalog: { owner: 'no' }");
  writeFileSync(join(options.out, "kelp_project.yml"), "ours");
  await exportCatalog({ ...options, format: "kelp" });
  await exportCatalog({ ...options, format: "json" });
  const read = (name: string) => readFileSync(join(options.out, name), "utf8");
  expect(read("kelp_project.yml")).toBe("ours");
  expect(readdirSync(join(options.out, "kelp_metadata"))).toEqual(["models"]);
  const { kelp_models } = parse(read("kelp_metadata/models/chargeback/tables.yml"), { version: "1.1" });
  expect(kelp_models.find(({ name }) => name === "run_log")).toMatchObject({
    catalog: "ops",
    schema: "costs",
    tags: { owner: "no" },
    constraints: [{ type: "primary_key", columns: ["run_id"] }],
  });
  expect(JSON.parse(read("catalog.json")).tables).toHaveLength(tables.length);
  await expect(exportCatalog({ ...options, format: "xml" })).rejects.toThrow("Use kelp or json");
  await expect(exportCatalog({ ...options, format: "json", out: options.config })).rejects.toThrow(
    "not a folder",
  );
});

const env = { CHARGEBACK_CATALOG_USERNAME: "immuta", CHARGEBACK_CATALOG_PASSWORD: "sésame:1" };
const basic = (pair: string) => ({ authorization: `Basic ${Buffer.from(pair).toString("base64")}` });

async function serving() {
  const options = place("catalog: { owner: fin.ops@example.com }");
  const server = await serveCatalog({ ...options, env, port: 0 });
  onTestFinished(server.close);
  const ask = (path: string, body?, headers: object = basic("immuta:sésame:1")) =>
    fetch(server.url + path, { method: body ? "POST" : "GET", body, headers, duplex: "half" });
  return { ...server, ...options, ask };
}

test("the server gives Immuta tags and descriptions on loopback, and opens no store", async () => {
  const { url, ask, out } = await serving();
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
  const tags = await (await ask("/tags")).json();
  expect(tags).toHaveProperty(["Chargeback.owner.fin_ops_example_com"]);
  const { id, description, columns } = named("cost_agg_day");
  const source = await (await ask("/dataSource", JSON.stringify({ catalogMetadata: { id } }))).json();
  expect(source).toMatchObject({ catalogMetadata: { id, name: "cost_agg_day" }, description });
  expect(Object.keys(source.dictionary)).toEqual(columns.map(({ name }) => name));
  const personal = "Chargeback.data_classification.personal";
  expect(source.dictionary.user_name.tags).toEqual({ [personal]: { id: tags[personal].id } });
  expect(await (await ask(`/dataSource/page/${id}`)).text()).toContain(description);
  expect(await (await ask(`/column/${columns[0].id}`)).text()).toContain(columns[0].description);
  expect(readdirSync(out)).toEqual(["chargeback.yml"]);
});

test("the server refuses strangers, bad requests and large ones, and goes on", async () => {
  const { ask, url, config } = await serving();
  const large = JSON.stringify({ padding: "x".repeat(70_000) });
  const replies = [
    await ask("/tags", undefined, {}),
    await ask("/tags", undefined, basic("immuta:sésame")),
    await ask("/column/1", undefined, basic("other:sésame:1")),
    await ask("/dataSource", "{"),
    await ask("/dataSource", '{"catalogMetadata": {"id": 1}}'),
    await ask("/rows"),
    await ask("/dataSource", large),
    await ask("/dataSource", new Blob([large]).stream()),
    await ask("/tags"),
  ];
  expect(replies.map(({ status }) => status)).toEqual([401, 401, 401, 400, 404, 404, 413, 413, 200]);
  await expect(serveCatalog({ config, env, port: new URL(url).port })).rejects.toThrow("Cannot listen");
});

test("the server does not start without credentials, or with one written in the settings", async () => {
  const half = { CHARGEBACK_CATALOG_USERNAME: "immuta" };
  await expect(serveCatalog({ ...place(), env: half, port: 0 })).rejects.toThrow(
    "CHARGEBACK_CATALOG_PASSWORD",
  );
  await expect(serveCatalog({ ...place("catalog: { password: x }"), env, port: 0 })).rejects.toThrow(
    "never hold it",
  );
  await expect(serveCatalog({ ...place(), env, port: "http" })).rejects.toThrow("is not a port");
});
