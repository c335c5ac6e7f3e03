import { expect, test } from "vitest";
import { CURRENT_VERSION } from "../../src/data/store/schema.js";
import { run, statement as statementOf } from "../../src/index.js";
import { FILES } from "../release/account.js";
import { buildRelease, RELEASES } from "../release/build.js";
import { node } from "../release/desk.js";
import { expectKept } from "../release/kept.js";
import { BOOKKEEPING } from "../release/store.js";
import { cloudCost, price, statement, usage } from "../support/rows.js";
import { useSparkWorlds } from "./worlds.js";

const { newWorld } = useSparkWorlds();

/** 10 DBU at a price of 1, and 2.00 of cloud cost, on each day. All of it is Cy's. */
const sourcesOf = (...days: string[]) => ({
  prices: [price({ amount: 1 })],
  usage: days.map((day) => usage({ dbu: 10, start: `${day} 10:00`, record_id: day })),
  history: days.map((day) => statement({ user: "cy@example.com", start: `${day} 10:00`, statement_id: day })),
  cloud_cost: days.map((day) => cloudCost({ day, cost: 2 })),
});

test.each(RELEASES)(
  "a schema that $version wrote opens whole, keeps its rows in a run, and takes a further day",
  async (release) => {
    const world = await newWorld(sourcesOf("2026-02-28"), { lookback_days: 0 });
    const { direct, schema } = world.warehouse;
    const env = { ...world.options.env, CHARGEBACK_TODAY: "2026-03-01" };
    const users = world.file("users.csv", FILES["users.csv"]);
    for (const args of [["run"], ["users", "import", users], ["close", "2026-02"]]) {
      const { code, stderr } = await node([buildRelease(release).cli, ...args], world.folder, env);
      expect(code, stderr).toBe(0);
    }
    const version = async () => Number((await direct(`SELECT version FROM ${schema}.schema_version`))[0][0]);
    expect(await version()).toBe(release.schema);

    // Views are held by their columns only: Spark takes seconds to plan each, and the statements below read them.
    const views = (await direct(`SHOW VIEWS IN ${schema}`)).map(([, name]) => name);
    const names = (await world.tableNames()).filter((name) => !BOOKKEEPING.includes(name));
    async function read(name: string) {
      const columns = (await direct(`DESCRIBE ${schema}.${name}`)).map(
        ([column, type]) => `${column} ${type}`,
      );
      if (views.includes(name)) return { columns, rows: [] };
      const cells = columns.map((column) => `CAST(${column.split(" ")[0]} AS STRING)`);
      return { columns, rows: await direct(`SELECT ${cells} FROM ${schema}.${name} ORDER BY ALL`) };
    }
    const readAll = async () =>
      Object.fromEntries(await Promise.all(names.map(async (name) => [name, await read(name)])));
    const released = await readAll();
    expect(released.cost_agg_day.rows).toHaveLength(1);

    const options = { ...world.options, today: "2026-03-02" };
    const charged = async (month: string) => {
      const { status, entities } = await statementOf({ ...options, month });
      return [status, ...entities.map((one) => `${one.entity_value} ${one.amount}`).sort()];
    };
    // Cy is 40% Finance and 60% Ops.
    expect(await charged("2026-02")).toEqual(["closed", "Finance 4.80", "Ops 7.20"]);
    expect(await version()).toBe(CURRENT_VERSION);
    expectKept(release, released, await readAll(), "spark > opened");

    // The same day on the same sources. Only the log gains a row.
    await run({ ...options, today: env.CHARGEBACK_TODAY });
    const { run_log, ...unlogged } = released;
    const rerun = await readAll();
    expectKept(release, unlogged, rerun, "spark > rerun");
    expect(rerun.run_log.rows).toHaveLength(run_log.rows.length + 1);

    // A new day of 12.00, and 5.00 more for the closed month.
    const sources = sourcesOf("2026-02-28", "2026-03-01");
    sources.usage.push(usage({ dbu: 5, start: "2026-02-28 10:00" }));
    await world.setSources(sources);
    await run(options);
    expect(await charged("2026-03")).toEqual(["incomplete", "Finance 6.80", "Ops 10.20"]);
  },
);
