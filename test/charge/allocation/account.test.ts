import { Decimal } from "decimal.js";
import fc from "fast-check";
import { expect, test } from "vitest";
import { run, statement, verify } from "../../../src/index.js";
import { clusterInfo, command, productUsage } from "../../support/account-rows.js";
import { cloudCost, place, price } from "../../support/rows.js";
import { useWorlds } from "../../support/world.js";
import { DAYS, PRICES as DBU_PRICES, describedAccount, shuffled } from "./accounts.js";
import { settingsOf } from "./against-reference.js";
import { chargeParts, machinesOf, shareCluster } from "./reference-account.js";

const { newWorld } = useWorlds();
const SEED = Number(process.env.CHARGEBACK_TEST_SEED ?? 1) * 100;
const PRICES = [...DBU_PRICES, price({ sku: "A", amount: "0.0873", usage_unit: "GB" })];

const name = fc.constantFrom(null, null, "ann", "Ann", "bob", "cy");
const row = fc.record({
  product: fc.constantFrom("JOBS", "DLT", "MODEL_SERVING", "NETWORKING", "NOT_YET_INVENTED"),
  resource: fc.constantFrom("r1", "r2", "r3"),
  day: fc.constantFrom(...DAYS),
  hour: fc.constantFrom("00", "13", "23"),
  millionths: fc.oneof(fc.integer({ min: 1, max: 9000 }), fc.integer({ min: -2e6, max: 9e7 })),
  sku: fc.constantFrom("A", "A", "B", "NO_PRICE"),
  usage_unit: fc.constantFrom("DBU", "DBU", "GB"),
  workspace_id: fc.constantFrom("11", place.workspace_id, null),
  by: fc.record({ run_as: name, run_by: name, owned_by: name, created_by: name }),
  fate: fc.constantFrom("kept", "kept", "kept", "copied", "retracted"),
  machine: fc.constantFrom("a", "a", "b", "c", null),
});

/** A cluster runs one resource, and a pool serves one workspace. The pools of `c` are used on one day only. */
function machineOf({ product, resource, workspace_id, machine, day }) {
  const pool = workspace_id && { a: "pool", c: day === DAYS[1] && "rare-pool" }[machine];
  return {
    ...(machine && { cluster_id: `${workspace_id}-${product}-${resource}-${machine}` }),
    ...(pool && { instance_pool_id: `${workspace_id}-${pool}` }),
  };
}

const IDS = {
  JOBS: (one) => ({ job_id: one.resource, ...machineOf(one) }),
  DLT: (one) => ({ dlt_pipeline_id: one.resource, job_id: "caller", ...machineOf(one) }),
  MODEL_SERVING: (one) => ({
    endpoint_id: one.resource,
    warehouse_id: "caller",
    job_id: "caller",
    ...machineOf({ ...one, product: "JOBS" }),
  }),
};

const otherUsage = (seed: number) =>
  fc
    .sample(row, { seed, numRuns: 500, unbiased: true })
    .flatMap(({ resource, day, hour, millionths, fate, machine, ...rest }) => {
      const dbu = new Decimal(millionths).div(1e6);
      const one = productUsage({
        ...rest,
        dbu: dbu.toFixed(),
        start: `${day} ${hour}:00`,
        ids: IDS[rest.product]?.({ ...rest, resource, machine, day }),
      });
      const retraction = {
        ...one,
        record_id: `${one.record_id}-r`,
        record_type: "RETRACTION",
        usage_quantity: dbu.neg().toFixed(),
      };
      return { kept: [one], copied: [one, one], retracted: [one, retraction] }[fate];
    });

/** The audit log has each command once, and measures nothing but its length. */
const asLogged = (history) =>
  [...new Map<string, object>(history.map((one) => [JSON.stringify(one), one])).values()]
    .map((one) => ({ ...one, execution_duration_ms: Date.parse(one.end_time) - Date.parse(one.start_time) }))
    .filter((one) => one.execution_duration_ms > 0);

/** The random warehouses of the other property tests, as clusters with commands for statements. */
function asClusters(cases) {
  const each = (source, make) =>
    Object.entries(cases).flatMap(([id, rows]) => rows[source].map((one) => make(one, id)));
  return {
    usage: each("usage", (one, cluster_id) => ({
      ...one,
      record_id: `${cluster_id} ${one.record_id}`,
      billing_origin_product: "ALL_PURPOSE",
      usage_metadata: {
        cluster_id,
        ...(/[0-3]$/.test(cluster_id) && { instance_pool_id: `${place.workspace_id}-pool` }),
      },
      identity_metadata: {},
    })),
    commands: each("history", ({ executed_by: user, start_time: start, end_time }, cluster) =>
      command({ user, cluster, start, seconds: (Date.parse(end_time) - Date.parse(start)) / 1000 }),
    ),
    clusters: each("warehouses", (one, cluster) =>
      clusterInfo({
        cluster,
        owner: "owner",
        autoTermination: one.auto_stop_minutes,
        changed: one.change_time,
      }),
    ),
  };
}

const charge = fc.record({
  millionths: fc.oneof(fc.integer({ min: 1, max: 9000 }), fc.integer({ min: 1, max: 9e7 })),
  fate: fc.constantFrom("kept", "kept", "kept", "copied", "foreign", "absent"),
  isPlaced: fc.boolean(),
});

/** Up to two rows a day for each cluster and pool that usage names, and for two that it does not. */
function cloudCostOf(usage, seed: number) {
  const machines = new Map([
    ["stranger", { workspace_id: "11", usage_metadata: { cluster_id: "stranger" } }],
    ["foreigner", { workspace_id: null, usage_metadata: { instance_pool_id: "foreigner" } }],
  ]);
  for (const { workspace_id, usage_metadata } of usage) {
    const { cluster_id, instance_pool_id } = usage_metadata;
    if (cluster_id)
      machines.set(cluster_id, { workspace_id, usage_metadata: { cluster_id, instance_pool_id } });
    if (instance_pool_id)
      machines.set(instance_pool_id, { workspace_id, usage_metadata: { instance_pool_id } });
  }
  const slots = [...machines.values()].flatMap((one) => [...DAYS, ...DAYS].map((day) => ({ ...one, day })));
  return fc
    .sample(charge, { seed, numRuns: slots.length, unbiased: true })
    .flatMap(({ millionths, fate, isPlaced }, n) => {
      // Whole cents for a pool, since no rule says who gets a fraction of one.
      const places = slots[n].usage_metadata.cluster_id ? 6 : 2;
      const one = cloudCost({
        ...slots[n],
        record_id: `machine-${n}`,
        cost: new Decimal(millionths).div(1e6).toFixed(places),
        ...(!(isPlaced && slots[n].workspace_id) && { account_id: null, workspace_id: null }),
      });
      return { kept: [one], copied: [one, one], foreign: [{ ...one, currency_code: "EUR" }], absent: [] }[
        fate
      ];
    });
}

const AMOUNTS = ["dbu", "dbu_cost", "cloud_cost"];
const apart = (one, other) =>
  new Decimal(one ?? 0)
    .minus(other ?? 0)
    .abs()
    .toNumber();

/** The rows, summed as the reference's parts are. */
function partsOf(rows) {
  const parts = {};
  for (const row of rows) {
    const user = row.basis === "identity" ? row.user_name : "";
    const key = [row.billing_date, row.workspace_id, row.product, row.resource_id, user].join(" ");
    const plus = (amount) =>
      row[amount] && new Decimal(parts[key]?.[amount] ?? 0).plus(row[amount]).toFixed(2);
    parts[key] = Object.fromEntries(AMOUNTS.map((amount) => [amount, plus(amount)]));
  }
  return parts;
}

/** Gives how many of the cluster's rows are measured and have cloud cost. */
function expectShared(cluster: string, sources, rows, billed, rules): number {
  const days = new Set(sources.usage.map(({ usage_date }) => usage_date));
  const cloud_cost = [...days]
    .map((day) =>
      cloudCost({ day, cost: billed[`${day} ${place.workspace_id} ALL_PURPOSE ${cluster} `].cloud_cost }),
    )
    .filter(({ cost }) => cost !== null);
  const expected = shareCluster({ ...sources, cloud_cost }, PRICES, rules);
  const fallback = sources.warehouses.length ? ["owner", "owner"] : ["none", "(unattributed)"];
  for (const row of rows) {
    const where = `${cluster} ${row.billing_date} ${row.user_name}`;
    const own = expected.get(
      `${row.billing_date} ${row.basis === "measured" ? row.user_name : "(unattributed)"}`,
    );
    if (days.has(row.billing_date)) expect(own, where).toBeDefined();
    if (row.basis !== "measured") {
      expect([row.basis, row.user_name], where).toEqual(fallback);
      continue;
    }
    expect(row.cloud_cost, where).toBe(own.cloud_cost);
    // The reference rounds each cluster alone, and so may differ by that cent and by its own.
    expect(apart(row.dbu, own.dbu), where).toBeLessThanOrEqual(0.02);
    expect(apart(row.dbu_cost, own.dbu_cost), where).toBeLessThanOrEqual(0.02);
    // An idle part is a rounding of its exact value, as on a warehouse, and the cluster's cent comes on top.
    expect(apart(row.idle_cost, own.idle_cost?.own), where).toBeLessThan(0.03);
  }
  return rows.filter(({ basis, cloud_cost }) => basis === "measured" && cloud_cost !== null).length;
}

test.each(["shared", "separate"].map((idle, n) => ({ idle, discount: 12.5, seed: SEED + n })))(
  "all usage and cloud cost is charged once, as by the reference, with $idle idle cost (seed $seed)",
  async (chosen) => {
    const { cases } = describedAccount(chosen.seed, 12);
    for (const sources of Object.values(cases)) sources.history = asLogged(sources.history);
    const clusters = asClusters(cases);
    const usage = [...otherUsage(chosen.seed), ...clusters.usage];
    const sources = { ...clusters, usage, cloud_cost: cloudCostOf(usage, chosen.seed) };
    const used = new Set(machinesOf(sources).map(({ rule }) => rule));
    expect(used).toEqual(
      new Set(["used by one", "split", "idle cluster", "idle pool", "unknown", "left out"]),
    );

    const { rules, settings } = settingsOf({ ...chosen, method: "daily" });
    const world = await newWorld(shuffled({ ...sources, prices: PRICES, history: [] }, chosen.seed), {
      ...settings,
      scope: "account",
    });
    await run(world.options);
    const rows = await world.rows("cost_day");
    const billed = chargeParts(sources, PRICES, chosen.discount);
    expect(partsOf(rows)).toEqual(billed);
    expect(await verify(world.options)).toMatchObject({ ok: true });
    const { totals } = await statement({ ...world.options, month: "2026-03" });
    const money = Object.values(billed).flatMap(({ dbu_cost, cloud_cost }) => [
      dbu_cost ?? 0,
      cloud_cost ?? 0,
    ]);
    expect(totals).toMatchObject([{ amount: Decimal.sum(...money).toFixed(2) }]);

    let measured = 0;
    for (const [cluster, own] of Object.entries(cases)) {
      const ownRows = rows.filter(({ resource_id }) => resource_id === cluster);
      measured += expectShared(cluster, own, ownRows, billed, rules);
    }
    expect(measured).toBeGreaterThan(20);
  },
);
