import { expect, test } from "vitest";
import { sql } from "../../../../src/base/sql/sql.js";
import { mockWarehouse, textColumn } from "./mock.js";

const both = (engine) => engine.queries([sql`SELECT first`, sql`SELECT second`]);

test("independent queries go as one statement, and each gets its own rows as text", async () => {
  const warehouse = await mockWarehouse(() => ({
    columns: [
      { name: "part", type: "string" },
      { name: "cells", type: "string" },
    ],
    rows: [
      ["1", '{"ms":1770000000000,"is":true,"amount":"1.50","none":null}'],
      ["0", '{"name":"o\'hara"}'],
    ],
  }));
  expect(await warehouse.use(both)).toEqual([
    [{ name: "o'hara" }],
    [{ ms: "1770000000000", is: "true", amount: "1.50", none: null }],
  ]);
  expect(warehouse.ran()).toHaveLength(1);
});

test("the refusal of one is passed on with its kind", async () => {
  const warehouse = await mockWarehouse(({ text }) =>
    text.includes("first") ? { error: "[TABLE_OR_VIEW_NOT_FOUND] first" } : textColumn("name", "found"),
  );
  await expect(warehouse.use(both)).rejects.toMatchObject({ kind: "no-table" });
});
