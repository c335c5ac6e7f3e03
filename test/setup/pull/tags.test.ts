// Query tags as columns of their own: written by a pull or by init's queries, and found again by their keys.
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { identifier, join as joinSql, literal, raw, sql } from "../../../src/base/sql/sql.js";
import { openDuckDb } from "../../../src/data/engines/duckdb/engine.js";
import { settingsSchema } from "../../../src/data/settings/schema.js";
import { openSources } from "../../../src/data/sources/open.js";
import { sourceSpecs } from "../../../src/data/sources/specs.js";
import { exportQueries } from "../../../src/setup/init/queries.js";
import { specsToPull } from "../../../src/setup/pull/columns.js";
import { TableFiles } from "../../../src/setup/pull/files.js";
import { readNotes } from "../../../src/setup/pull/notes.js";
import { PLANS } from "../../../src/setup/pull/plans.js";
import { csv, useExports } from "../../data/sources/files/folder.js";
import { DAY, statement, usage } from "../../support/rows.js";
import { useWorlds } from "../../support/world.js";

const { newFolder } = useWorlds();
const { read } = useExports();
const engine = await openDuckDb("unused", { env: { CHARGEBACK_THREADS: "1" }, warn() {} });
afterAll(() => engine.close());

const KEYS = [
  ...["cost_center", "cost-center", "cost.center", "Cost_Center", "CostCenter", "dbt_model_name"],
  ...["@@dbt_model_name", `it's "a"\\b;`, "$x {{y}}", "部门", "团队", "end-user", "end_user"],
];
const textOf = (key: string) => `value ${KEYS.indexOf(key)}`;
const settingsOf = (query_tags: string[], ...userTags: string[]) => ({
  workloads: { query_tags },
  allocation: userTags.length
    ? { shared_identities: userTags.map((tag) => ({ tag, principals: [`bi-${tag}`] })) }
    : {},
});
const historyOf = (specs) => specs.find(({ name }) => name === "history");
const noNotes = () => readNotes(join(newFolder(), "none"), () => {});

/** The key and value of each tag that the settings read from a folder, where it has one. */
async function tagsIn(source: string, given: object) {
  const settings = { ...settingsSchema.parse(given), source, db: join(newFolder(), "store") };
  const spec = historyOf(sourceSpecs(settings));
  const tags = spec.columns.filter(({ mapKey }) => mapKey);
  const { history } = await openSources({ engine, settings, warn() {} }, [spec]);
  const [row] = await engine.query(
    sql`SELECT ${joinSql(tags.map(({ name }) => identifier(name)))} FROM ${history}`,
  );
  return Object.fromEntries(tags.flatMap(({ name, mapKey }) => (row[name] ? [[mapKey, row[name]]] : [])));
}
const own = (...keys: string[]) => Object.fromEntries(keys.map((key) => [key, textOf(key)]));

/** Pulls a day with one statement that has every tag, or with none. */
async function pullInto(folder: string, spec, isGone = false) {
  const tags = spec.columns
    .filter(({ mapKey }) => KEYS.includes(mapKey))
    .map(({ name, mapKey }) => [name, textOf(mapKey)]);
  const files = new TableFiles({ engine, workFolder: newFolder() }, folder, spec, PLANS.history);
  const row = { statement_id: "s", end_time: `${DAY} 10:00:00`, ...Object.fromEntries(tags) };
  await files.receive(isGone ? [] : [[row]]);
  await files.replace([DAY], () => true);
}

test("a pulled tag is found by its key under any later settings, and no key gets another's value", async () => {
  const folder = newFolder();
  const pulled = KEYS.filter((key) => key !== "cost.center");
  await pullInto(
    folder,
    historyOf(specsToPull(settingsSchema.parse(settingsOf(pulled, "end_user", "end-user")), noNotes())),
  );
  expect(await tagsIn(folder, settingsOf(KEYS, "end-user", "end_user"))).toEqual(own(...pulled));
  expect(await tagsIn(folder, settingsOf(["团队", "cost.center"], "end-user"))).toEqual(
    own("@@dbt_model_name", "end-user", "团队"),
  );
});

test("keys and custom tags that were once pulled stay, each once, and only a shared identity's is required", () => {
  const notes = noNotes();
  const pulledWith = (given: object) => specsToPull(settingsSchema.parse(given), notes);
  const tagsOf = (specs) =>
    historyOf(specs).columns.flatMap(({ mapKey, required }) =>
      mapKey ? `${mapKey}${required ? "!" : ""}` : [],
    );
  const rules = [{ name: "a", when: { tag: { team: "x" } }, charge: { department: "Sales" } }];
  expect(tagsOf(pulledWith({ ...settingsOf(["b", "who"], "who", "airflow_dag_id"), rules }))).toEqual([
    "@@dbt_model_name",
    "airflow_dag_id!",
    "airflow_task_id",
    "who!",
    "b",
  ]);
  const later = pulledWith(settingsOf(["a", "who"]));
  expect(tagsOf(later)).toEqual(["@@dbt_model_name", "airflow_dag_id", "airflow_task_id", "who", "a", "b"]);
  expect(later[0].columns.filter(({ name }) => name === "custom_tags")).toHaveLength(1);
});

test("a shared identity's tag that an earlier release pulled is read, and kept where the source has lost the day", async () => {
  const folder = newFolder();
  await pullInto(folder, historyOf(specsToPull(settingsSchema.parse(settingsOf([], "end_user")), noNotes())));
  // Earlier releases gave end-user the same column.
  const settings = settingsOf([], "end-user");
  expect(await tagsIn(folder, settings)).toMatchObject({ "end-user": textOf("end_user") });
  await pullInto(folder, historyOf(specsToPull(settingsSchema.parse(settings), noNotes())), true);
  expect(await tagsIn(folder, settings)).toMatchObject({ "end-user": textOf("end_user") });
});

test("a day that the source has lost keeps its tags, and gets no column for a key that is named too late", async () => {
  const [folder, notes] = [newFolder(), noNotes()];
  await pullInto(folder, historyOf(specsToPull(settingsSchema.parse(settingsOf(["cost-center"])), notes)));
  await pullInto(
    folder,
    historyOf(specsToPull(settingsSchema.parse(settingsOf(["cost_center"])), notes)),
    true,
  );
  expect(await tagsIn(folder, settingsOf(KEYS))).toEqual(own("@@dbt_model_name", "cost-center"));
  const [row] = await engine.query(
    sql`SELECT COLUMNS('query_tags_cost') FROM read_parquet(${literal(`${folder}/*`)})`,
  );
  expect(Object.values(row)).toEqual([textOf("cost-center")]);
});

test("init's query exports the named tags alone, whatever their keys", async () => {
  const named = KEYS.filter((key) => key !== "CostCenter");
  const spec = historyOf(sourceSpecs(settingsSchema.parse(settingsOf(named, "end-user"))));
  const query = exportQueries([spec], {});
  expect(query).not.toMatch(/[\\${}]|;.+\]/);
  const selected = [...new Set(query.match(/(?<=^ {2})query_tags.* AS \w+/gm))].join(", ");
  const map = sql`map([${joinSql(KEYS.map(literal))}], [${joinSql(KEYS.map(textOf).map(literal))}])`;
  const [tags] = await engine.query(sql`SELECT ${raw(selected)} FROM (SELECT ${map} AS query_tags)`);
  const { query_tags: _, ...row } = statement({ user: "bi" });
  const { rows } = await read(
    "history",
    { "a.csv": csv([{ ...row, ...tags }]) },
    settingsOf(KEYS, "end-user"),
  );
  expect(KEYS.toSorted().map((_, n) => rows[0][`query_tag_${n + 1}`])).toEqual(
    KEYS.toSorted().map((key) => (named.includes(key) ? textOf(key) : null)),
  );
});

test("a header that spells a key is that key's alone, and one with a number is nobody's", async () => {
  const { query_tags: _, ...row } = statement({ user: "bi" });
  const flat = {
    "query_tags.a-b": "1",
    "query_tags.Team": "2",
    query_tags_team: "3",
    query_tag_3: "4",
    "query_tags.@@dbt_model_name": "5",
  };
  const { rows } = await read(
    "history",
    { "a.csv": csv([{ ...row, ...flat }]) },
    settingsOf(["Team", "a-b", "a_b", "team"]),
  );
  expect(rows).toMatchObject([
    { query_tag_1: "2", query_tag_2: "1", query_tag_3: null, query_tag_4: "3", dbt_model: "5" },
  ]);
});

test.each([
  [{ endpoint_id: "e" }, ["e", null]],
  [{ "usage_metadata.ai_gateway.endpoint_id": "g" }, [null, "g"]],
  [{ ai_gateway_endpoint_id: "g", usage_metadata_endpoint_id: "e" }, ["e", "g"]],
  [{ gateway_id: "g", endpoint_id: "e" }, ["e", "g"]],
  [{ ai_gateway: { endpoint_id: "g" } }, [null, "g"]],
  [{ usage_metadata: { ai_gateway: { endpoint_id: "g" } } }, [null, "g"]],
])("the gateway's endpoint and the plain one are told apart in %j", async (ids, expected) => {
  const { usage_metadata: _, ...row } = usage({ dbu: "1" });
  const cells = JSON.parse(JSON.stringify(ids).replace(/"([\w.]+)_id":("\w")/g, '$&,"$1_name":$2'));
  const files = { "a.csv": csv([{ ...row, warehouse_id: "w1", ...cells }]) };
  const [found] = (await read("usage", files, { scope: "account" })).rows;
  expect([found.endpoint_id, found.gateway_id]).toEqual(expected);
  expect([found.endpoint_name, found.gateway_name]).toEqual(expected);
});
