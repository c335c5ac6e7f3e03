// History that comes in very many files, over several runs.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { run } from "../../../../src/index.js";
import { bill, charges, feb, prices, span, work } from "../../../charge/run/february.js";
import { useWorlds } from "../../../support/world.js";
import { csv } from "./folder.js";

const { newWorld } = useWorlds();

test("2,000 small files and 60 large ones are read within 400 MB, and only the large are kept parsed", async () => {
  const world = await newWorld({ prices, usage: [bill(1), bill(2)] });
  const write = (name: string, day: number, user: string, length: number) =>
    world.file(`exports/${name}.csv`, csv([work(day, user, { statement_text: "x".repeat(length) })]));
  const env = { ...world.options.env, CHARGEBACK_MEMORY_LIMIT: "400MB" };
  for (const n of span(1, 1940)) write(`small-${n}`, 1, "ann", 1000);
  for (const n of span(1, 60)) write(`large-${n}`, 1, "bob", 250_000);
  await run({ ...world.options, env, today: feb(2) });
  for (const n of span(1, 60)) write(`next-${n}`, 2, "cy", 1000);
  await run({ ...world.options, env, today: feb(3) });
  // 1,940 and 60 equal statements share the first day.
  expect(await charges(world)).toEqual(["01 w1 ann 9.70", "01 w1 bob 0.30", "02 w1 cy 10.00"]);
  const kept = readdirSync(join(world.folder, "chargeback.duckdb.parsed"), { recursive: true });
  expect(kept.filter((name) => name.endsWith(".parquet"))).toHaveLength(60);
});
