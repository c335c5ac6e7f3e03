// The rules for the bill beyond the warehouses, plainly: a loop over rows, and exact decimals.
import { Decimal as Base } from "decimal.js";
import { allocate } from "./reference.js";
import { byDbus, placeMachines } from "./reference-cloud.js";

const Decimal = Base.clone({ precision: 60 });
const ZERO = new Decimal(0);
const total = (amounts) => amounts.reduce((sum, amount) => sum.plus(amount), ZERO);
const cents = (amount) => amount.toDecimalPlaces(2, Decimal.ROUND_HALF_UP);

const RESOURCE = {
  ALL_PURPOSE: "cluster_id",
  JOBS: "job_id",
  DLT: "dlt_pipeline_id",
  MODEL_SERVING: "endpoint_id",
};

export function costOf(row, prices, discount) {
  const found = prices.find(
    (price) =>
      price.sku_name === row.sku_name &&
      price.usage_unit === row.usage_unit &&
      price.price_start_time <= row.usage_start_time &&
      row.usage_start_time < (price.price_end_time ?? "9"),
  );
  return found
    ? new Decimal(row.usage_quantity)
        .times(found.pricing.default)
        .times(100 - discount)
        .div(100)
    : null;
}

/** The rounded total by largest remainder. An amount that runs against the total is rounded alone. */
function split(amounts) {
  const whole = total(amounts.map((amount) => amount ?? 0));
  const sign = whole.lt(0) ? -1 : 1;
  const against = (amount) => amount?.times(sign).lt(0);
  const units = cents(whole)
    .minus(total(amounts.filter(against).map(cents)))
    .times(100 * sign);
  const weights = amounts.map((amount) => (against(amount) ? ZERO : (amount ?? ZERO).abs()));
  const quotas = weights.map((weight) => (weight.isZero() ? ZERO : units.times(weight).div(total(weights))));
  const left = units.minus(total(quotas.map((quota) => quota.floor()))).toNumber();
  const lucky = [...quotas.keys()]
    .sort((a, b) => quotas[b].mod(1).cmp(quotas[a].mod(1)) || a - b)
    .slice(0, left);
  return amounts.map((amount, n) => {
    if (amount === null) return null;
    const own = quotas[n].floor().plus(lucky.includes(n) ? 1 : 0);
    return (against(amount) ? cents(amount) : own.times(sign).div(100))
      .plus(0)
      .toFixed(2)
      .replace("-0.00", "0.00");
  });
}

const once = (usage) => [
  ...new Map(usage.map((row) => [`${row.record_id} ${row.record_type}`, row])).values(),
];

function resourceOf({ workspace_id, billing_origin_product: product, usage_metadata }) {
  return `${workspace_id ?? "(unknown)"} ${product} ${usage_metadata[RESOURCE[product]] ?? product}`;
}

export const machinesOf = ({ usage, cloud_cost }) => placeMachines(cloud_cost, once(usage), resourceOf);

/** Each part of each product-day by "day workspace product resource user"; a cluster's user is left open. */
export function chargeParts(sources, prices, discount) {
  const parts = new Map();
  const partAt = (key: string) => {
    if (!parts.has(key)) parts.set(key, { dbu: ZERO, dbu_cost: null, cloud_cost: null });
    return parts.get(key);
  };
  const keysUnder = (start: string) => [...parts.keys()].filter((key) => key.startsWith(`${start} `)).sort();
  for (const row of once(sources.usage)) {
    const { run_as, run_by, owned_by, created_by } = row.identity_metadata;
    const isShared = row.billing_origin_product === "ALL_PURPOSE";
    const user = isShared ? "" : (run_as ?? run_by ?? owned_by ?? created_by ?? "").toLowerCase();
    const part = partAt(`${row.usage_date} ${resourceOf(row)} ${user}`);
    part.dbu = part.dbu.plus(row.usage_unit === "DBU" ? row.usage_quantity : 0);
    part.dbu_cost = costOf(row, prices, discount)?.plus(part.dbu_cost ?? 0) ?? part.dbu_cost;
  }
  for (const { at, cost } of machinesOf(sources).filter(({ at }) => at)) {
    const users = (keysUnder(at).length ? keysUnder(at) : [`${at} `]).map(partAt);
    // As released, an identity without DBUs counts as a billionth of one.
    const dbus = users.map(({ dbu }) => Decimal.max(dbu, "1e-9"));
    for (const [n, own] of byDbus(cost, dbus).entries())
      users[n].cloud_cost = own.plus(users[n].cloud_cost ?? 0);
  }
  const bills = new Set([...parts.keys()].map((key) => key.split(" ", 3).join(" ")));
  return Object.fromEntries(
    [...bills].map(keysUnder).flatMap((keys) => {
      const [dbu, cost, cloud] = ["dbu", "dbu_cost", "cloud_cost"].map((amount) =>
        split(keys.map((key) => parts.get(key)[amount])),
      );
      return keys.map((key, n) => [key, { dbu: dbu[n], dbu_cost: cost[n], cloud_cost: cloud[n] }]);
    }),
  );
}

/** A cluster's users by "day user", as the reference for warehouses shares it under presence. */
export const shareCluster = ({ usage, history, warehouses, cloud_cost }, prices, rules) =>
  allocate({ usage, history, warehouses, events: [], cloud_cost }, prices, {
    ...rules,
    method: "presence",
    weights: { execution_duration_ms: 1 },
  });
