import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { z } from "zod";
import { parseYaml } from "../../src/base/files/yaml.js";
import { jsonSchemaText } from "../../src/data/settings/json-schema.js";
import { settingsSchema } from "../../src/data/settings/schema.js";
import { settingsText } from "../../src/setup/init/settings-file.js";

const schema = JSON.parse(jsonSchemaText());
// Built from the JSON alone, so it knows no more than an editor does.
const editor = z.fromJSONSchema(schema);
const inEditor = (text: string) => editor.safeParse(parse(text, { merge: true }));

test("chargeback.schema.json describes today's settings", async () => {
  await expect(jsonSchemaText()).toMatchFileSnapshot("../../chargeback.schema.json");
});

function keysOf(node, path = ""): { path: string; description?: string }[] {
  if (typeof node !== "object") return [];
  const within = [node.items, node.additionalProperties, node.anyOf, node.oneOf].flat();
  return [
    ...Object.entries<{ description?: string }>(node.properties ?? {}).flatMap(([key, held]) => [
      { path: path + key, description: held.description },
      ...keysOf(held, `${path}${key}.`),
    ]),
    ...within.flatMap((inner) => keysOf(inner, path)),
  ];
}

test("every key has a description", () => {
  const keys = keysOf(schema);
  expect(keys.map(({ path }) => path)).toContain("alerts.channels.url.env");
  expect(keys.filter(({ description }) => !description)).toEqual([]);
});

test("the settings in the docs and the example pass both the product and the schema", () => {
  const snippets = readdirSync("docs")
    .filter((name) => name.endsWith(".md"))
    .flatMap((name) => [...readFileSync(`docs/${name}`, "utf8").matchAll(/```yaml\n(.*?)```/gs)])
    .map(([, text]) => text)
    // One belongs in the bundle's job, and one is a tree's file.
    .filter((text) => !/^(dependencies|- division):/.test(text));
  expect(snippets.length).toBeGreaterThan(15);
  for (const text of [...snippets, readFileSync("examples/chargeback.yml", "utf8")]) {
    expect(settingsSchema.safeParse(parseYaml("docs", text).data ?? {}).error, text).toBeUndefined();
    expect(inEditor(text).error, text).toBeUndefined();
  }
});

test.each(["duckdb", "databricks"])("what init writes for %s is valid, with its examples too", (engine) => {
  const text = settingsText(settingsSchema.parse({ engine }));
  expect(inEditor(text).error).toBeUndefined();
  expect(inEditor(text.replace(/^( *)# (?!yaml-)/gm, "$1")).error).toBeUndefined();
});

test.each([
  "",
  "allocation:\nscope:\naccess:",
  'lookback_days: "3"',
  "databricks: { warehouse_id: 1234 }",
  'finance: { markup_percent: "2.5E0" }',
  "alerts: { smtp: { host: h, from: a@b }, channels: { c: { type: email, to: a@b } } }",
  "tags: { policies: [{ name: p, allowed: { pii: [true, 1, no] } }] }",
])("%j is valid", (text) => {
  expect(inEditor(text).error).toBeUndefined();
});

test.each([
  "lookback_day: 3",
  "allocation: { metod: daily }",
  "allocation: { method: hourly }",
  "allocation: { weights: { statement_text: 1 } }",
  "lookback_days: three",
  "lookback_days: 1.5",
  "lookback_days: -1",
  "db: [a]",
  "pricing: { discounts: [{ percent: 110 }] }",
  "pricing: { discounts: [{ percent: 10% }] }",
  "pricing: { discounts: [{ sku: x }] }",
  "pricing: { discounts: [{ percent: 1, from: March }] }",
  "alerts: { forecast: 1 }",
  "alerts: { channels: { c: { type: slack, url: the-secret-itself } } }",
  "- a list",
])("%j is refused by both", (text) => {
  expect(inEditor(text).success).toBe(false);
  expect(settingsSchema.safeParse(parseYaml("test", text).data).success).toBe(false);
});
