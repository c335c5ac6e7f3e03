import { join } from "node:path";
import { expect, test } from "vitest";
import type { Day } from "../../src/base/values/day.js";
import { run, verify } from "../../src/index.js";
import { PRINCIPALS, USER_TAG } from "../../src/setup/demo/cast.js";
import { ACCOUNT_FILES, generateAccount } from "../../src/setup/demo/generate.js";
import { TODAY } from "../support/rows.js";
import { resultsOf, useSparkWorlds } from "./worlds.js";

const { newWorld, newTwin } = useSparkWorlds();

test.each(["daily", "timeline", "presence"])(
  "both engines give identical rows on the demo account by the %s method",
  async (method) => {
    const allocation = { method, shared_identities: { tag: USER_TAG, principals: [PRINCIPALS.bi.name] } };
    // The engines are given batches of different sizes too.
    const [world, twin] = [
      await newWorld({}, { allocation, batch_days: 366 }),
      await newTwin({}, { allocation }),
    ];
    const exports = join(twin.folder, "exports");
    await generateAccount(exports, TODAY as Day);
    for (const [source, file] of Object.entries(ACCOUNT_FILES))
      world.warehouse.setSourceFile(source, join(exports, `${file}.parquet`));
    world.warehouse.useDeltaScratch();

    expect(await run(world.options)).toEqual(await run(twin.options));
    const expected = await resultsOf(twin);
    expect(expected.cost_agg_day.length).toBeGreaterThan(1000);
    expect(await resultsOf(world)).toEqual(expected);
    expect(await world.tableNames()).not.toContainEqual(expect.stringContaining("_scratch_"));
    if (method === "daily") expect(await verify(world.options)).toEqual(await verify(twin.options));
  },
);
