// The rules for the machines of clusters and pools, a row of cloud cost at a time.
import { Decimal as Base } from "decimal.js";

const Decimal = Base.clone({ precision: 60 });

/** Whoever used less than nothing carries nothing. Where nobody used anything, all carry the same. */
export function byDbus(amount, dbus) {
  const used = dbus.map((dbu) => Decimal.max(dbu, 0));
  const weights = used.some((dbu) => dbu.gt(0)) ? used : used.map(() => new Decimal(1));
  return weights.map((weight) => weight.times(amount).div(Decimal.sum(...weights)));
}

/** By largest remainder. The quotas are not negative, and add up to whole cents. */
function toCents(quotas) {
  const floors = quotas.map((quota) => quota.toDecimalPlaces(2, Decimal.ROUND_DOWN));
  const rests = quotas.map((quota, n) => quota.minus(floors[n]));
  const left = Math.round(Decimal.sum(...rests).toNumber() * 100);
  const lucky = [...rests.keys()].sort((a, b) => rests[b].cmp(rests[a]) || a - b).slice(0, left);
  return floors.map((floor, n) => floor.plus(lucky.includes(n) ? "0.01" : 0));
}

const RUN_ON_MACHINES = ["ALL_PURPOSE", "JOBS", "DLT"];

/** The day's cost of each machine. A row that names a cluster and its pool is the cluster's. */
function machineDays(cloudCost) {
  const days = new Map();
  for (const row of new Map(cloudCost.map((one) => [one.record_id, one])).values()) {
    if (row.currency_code !== "USD") continue;
    const column = row.usage_metadata.cluster_id ? "cluster_id" : "instance_pool_id";
    const machine = { day: row.usage_date, column, id: row.usage_metadata[column] };
    const key = JSON.stringify(machine);
    const cost = new Decimal(row.cost).plus(days.get(key)?.cost ?? 0);
    days.set(key, { ...machine, cost, workspace: row.workspace_id ?? days.get(key)?.workspace });
  }
  return [...days.values()];
}

/**
 * Where each machine's day goes, as `{ at: "day workspace product resource", cost, rule }`.
 * `resourceOf` gives a usage row's "workspace product resource".
 */
export function placeMachines(cloudCost, usage, resourceOf) {
  return machineDays(cloudCost).flatMap(({ day, column, id, cost, workspace }) => {
    const ever = usage.filter(
      (row) => RUN_ON_MACHINES.includes(row.billing_origin_product) && row.usage_metadata[column] === id,
    );
    const dbus = new Map();
    for (const row of ever.filter(({ usage_date }) => usage_date === day)) {
      const dbu = new Decimal(row.usage_unit === "DBU" ? row.usage_quantity : 0);
      dbus.set(resourceOf(row), dbu.plus(dbus.get(resourceOf(row)) ?? 0));
    }
    const whole = (resource: string, rule: string) => [{ at: `${day} ${resource}`, cost, rule }];
    const resources = [...dbus.keys()].sort();
    if (resources.length === 1) return whole(resources[0], "used by one");
    if (resources.length > 1) {
      const used = resources.map((resource) => dbus.get(resource));
      const parts = toCents(byDbus(cost, used));
      return resources.map((resource, n) => ({ at: `${day} ${resource}`, cost: parts[n], rule: "split" }));
    }
    if (ever.length && column === "cluster_id") return whole(resourceOf(ever[0]), "idle cluster");
    if (ever.length) return whole(`${ever[0].workspace_id} CLOUD ${id}`, "idle pool");
    return workspace ? whole(`${workspace} CLOUD ${id}`, "unknown") : [{ at: null, cost, rule: "left out" }];
  });
}
