// One synthetic day of machines, as each cloud's export would have it.
const MACHINES: [string, object][] = [
  ["1.25", { Vendor: "Databricks", SqlEndpointId: "w1", ClusterId: "of-w1" }],
  ["1.25", { Vendor: "Databricks", SqlEndpointId: "w1", ClusterId: "of-w1" }],
  ["4", { Vendor: "Databricks", ClusterId: "c1", x_ClusterId: "custom" }],
  ["-0.5", { Vendor: "Databricks", ClusterId: "c1" }],
  ["8", { Vendor: "Databricks", DatabricksInstancePoolId: "p1", ClusterId: "last-user" }],
  ["16", { Vendor: "Databricks" }],
  ["100", {}],
  ["200", { Vendor: "Other", ClusterId: "k8s" }],
];
export const EXPECTED = ["(none) 16", "c1 3.5", "p1 8", "w1 2.5"].map((line) => `2026-03-04 ${line}`);

const awsKey = (key: string) => `user${key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`)}`;

export const awsLine = (cost: string, tags: object, columns = {}) => ({
  line_item_usage_start_date: "2026-03-04T10:00:00Z",
  line_item_line_item_type: "Usage",
  line_item_currency_code: "USD",
  line_item_legal_entity: "Amazon Web Services, Inc.",
  line_item_unblended_cost: cost,
  reservation_effective_cost: null,
  savings_plan_savings_plan_effective_cost: null,
  resource_tags: Object.fromEntries(Object.entries(tags).map(([key, value]) => [awsKey(key), value])),
  ...columns,
});

export const azureLine = (cost: string, tags: object, columns = {}) => ({
  date: "03/04/2026",
  chargeType: "Usage",
  meterCategory: "Virtual Machines",
  costInBillingCurrency: cost,
  billingCurrency: "USD",
  tags: JSON.stringify(tags).slice(1, -1),
  ...columns,
});

export const focusLine = (cost: string, tags: object, columns = {}) => ({
  ChargePeriodStart: "2026-03-04T00:00Z",
  ChargeCategory: "Usage",
  BilledCost: "0",
  EffectiveCost: cost,
  BillingCurrency: "USD",
  ProviderName: "Microsoft",
  ServiceName: "Virtual Machines",
  x_SkuMeterCategory: "Virtual Machines",
  Tags: JSON.stringify(tags),
  ...columns,
});

export const gcpLine = (
  cost: string,
  labels: object,
  credits: Record<string, number> = {},
  columns = {},
) => ({
  usage_start_time: "2026-03-04 10:00:00 UTC",
  cost_type: "regular",
  service: { id: "6F81", description: "Compute Engine" },
  project: { id: "lake", labels: [{ key: "clusterid", value: "of-the-project" }] },
  invoice: { month: "202603" },
  cost,
  currency: "USD",
  credits: Object.entries(credits).map(([type, amount]) => ({ name: "A credit", amount, type })),
  labels: Object.entries(labels).map(([key, value]) => ({
    key: key.toLowerCase(),
    value: value.toLowerCase(),
  })),
  tags: [{ key: "clusterid", value: "for-access" }],
  ...columns,
});

const [[, W1], , [, C1], , [, P1]] = MACHINES;
const kind = (line_item_line_item_type: string, columns = {}) => ({ line_item_line_item_type, ...columns });

export const EXPORTS = {
  aws: [
    ...MACHINES.filter(([cost]) => cost !== "4" && cost !== "8").map(([cost, tags]) => awsLine(cost, tags)),
    awsLine("0", C1, kind("DiscountedUsage", { reservation_effective_cost: "4" })),
    awsLine("11", P1, kind("SavingsPlanCoveredUsage", { savings_plan_savings_plan_effective_cost: "8" })),
    awsLine("-11", P1, kind("SavingsPlanNegation")),
    awsLine("300", W1, { line_item_legal_entity: "Databricks, Inc." }),
    awsLine(
      "400",
      {},
      kind("SavingsPlanRecurringFee", { line_item_usage_start_date: "2026-03-31T10:00:00Z" }),
    ),
  ],
  azure: [
    ...MACHINES.map(([cost, tags]) => azureLine(cost, tags)),
    azureLine("300", W1, { meterCategory: "Azure Databricks" }),
    azureLine("400", W1, { chargeType: "Purchase" }),
  ],
  gcp: [
    ...MACHINES.filter(([cost]) => cost !== "8" && cost !== "-0.5").map(([cost, tags]) =>
      gcpLine(cost, tags),
    ),
    gcpLine("11", P1, { SUSTAINED_USAGE_DISCOUNT: -2.75, PROMOTION: -0.25 }),
    gcpLine("-0.75", C1, { PROMOTION: 0.25 }, { cost_type: "adjustment" }),
    gcpLine("300", W1, {}, { service: { id: "1A2B", description: "Databricks" } }),
    gcpLine("400", W1, {}, { cost_type: "tax" }),
    gcpLine("0.01", W1, {}, { cost_type: "rounding_error" }),
  ],
  focus: [
    ...MACHINES.map(([cost, tags]) => focusLine(cost, tags)),
    focusLine("300", W1, { x_SkuMeterCategory: "Azure Databricks" }),
    focusLine("400", W1, { ChargeCategory: "Tax" }),
  ],
};

/** The cost of each day and resource, a line each. */
export function linesOf(rows) {
  const sums = new Map<string, number>();
  for (const row of rows.filter(({ cost }) => cost !== null)) {
    const key = `${row.usage_date} ${row.warehouse_id ?? row.cluster_id ?? row.instance_pool_id ?? "(none)"}`;
    sums.set(key, (sums.get(key) ?? 0) + Number(row.cost));
  }
  return [...sums].map(([key, cost]) => `${key} ${cost}`).sort();
}
