// Usage as people hand it around: with a column left out, blacked out, or guarded against a spreadsheet.
import { expect, test } from "vitest";
import { usage } from "../../../support/rows.js";
import { csv, jsonLines, useExports } from "./folder.js";

const { read } = useExports();
const ACCOUNT = { scope: "account" };
const row = usage({ dbu: "1", custom_tags: { team: "a" }, identity_metadata: { run_as: "ann" } });

test("without usage_date, a row belongs to the UTC day on which it starts", async () => {
  const { usage_date: _, ...undated } = { ...row, usage_start_time: "2026-03-10T23:00:00-02:00" };
  const parquet = `SELECT 'a' AS account_id, '1' AS workspace_id, 'w1' AS warehouse_id, 'AWS' AS cloud, 'S' AS sku_name,
    TIMESTAMPTZ '2026-03-10 23:00:00-02' AS usage_start_time, usage_start_time AS usage_end_time, 1.0 AS usage_quantity`;
  const { rows } = await read("usage", {
    "a.csv": csv([undated]),
    "b.jsonl": jsonLines([undated]),
    "c.parquet": { parquet },
  });
  expect(rows.map(({ usage_date }) => usage_date)).toEqual(Array(3).fill("2026-03-11"));
});

test("redacted identities and tags count as none, with one warning for each", async () => {
  const files = {
    "a.csv": csv([row, { ...row, identity_metadata: "redacted" }]),
    "b.jsonl": jsonLines([{ ...row, identity_metadata: "[REDACTED]", custom_tags: "***" }]),
  };
  const { rows, warnings } = await read("usage", files, ACCOUNT);
  expect(rows.map(({ run_as, custom_tags }) => [run_as, custom_tags])).toEqual([
    ["ann", '{"team":"a"}'],
    [null, '{"team":"a"}'],
    [null, null],
  ]);
  expect(warnings).toEqual([
    expect.stringMatching(/^a.csv \(like 1 other file\) has usage whose identity_metadata is redacted/),
    expect.stringMatching(/^b.jsonl has usage whose custom_tags is redacted/),
  ]);
});

test.each([
  ["identity_metadata", "{run_as=ann}"],
  ["usage_metadata", "redacted"],
])("%s as %s is still refused, since money would go astray", async (name, text) => {
  const files = { "a.csv": csv([{ ...row, [name]: text }]) };
  await expect(read("usage", files, ACCOUNT)).rejects.toThrow(
    `column ${name}: "${text}" is not a JSON object`,
  );
});

test("an id that is guarded against a spreadsheet is that id", async () => {
  const id = "0123456789012345678";
  const text = csv([`="${id}"`, `'${id}`, "BARE"].map((workspace_id) => ({ ...row, workspace_id })));
  const { rows } = await read("usage", { "a.csv": text.replace("BARE", `="${id}"`) });
  expect(rows.map(({ workspace_id }) => workspace_id)).toEqual([id, id, id]);
});
