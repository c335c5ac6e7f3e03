// The clouds' own cost exports: how each is told, and which of its columns are read.
import { InputError } from "../../../base/errors.js";
import type { ColumnType } from "../../../base/sql/rows.js";
import { AMOUNT } from "../shapes/columns.js";
import type { SourceColumn, SourceSpec } from "../source.js";

/** A column as the SQL names it, and the headers that may hold it, the best first. */
interface Role extends Pick<SourceColumn, "type" | "required" | "notNull" | "json" | "monthFirst"> {
  readonly headers: readonly string[];
}

export interface CloudFormat {
  /** Its file in sql/data/sources/cloud/. */
  readonly name: "aws" | "azure" | "focus";
  readonly title: string;
  /** It has at least two of these. */
  readonly telling: readonly string[];
  readonly roles: Readonly<Record<string, Role>>;
}

const optional = (type: ColumnType, ...headers: readonly string[]): Role => ({
  type,
  headers,
  required: false,
});
const required = (...role: Parameters<typeof optional>): Role => ({ ...optional(...role), required: true });
const filled = (...role: Parameters<typeof optional>): Role => ({ ...required(...role), notNull: true });

/** The tags that Databricks puts on its machines. */
export const TAG_KEYS = {
  warehouse: ["Sql Endpoint Id", "Sql Warehouse Id"],
  pool: ["Databricks Instance Pool Id"],
  cluster: ["Cluster Id"],
  vendor: ["Vendor"],
} as const;

/** All tags in one column or, as in the older report of AWS, a column for each. */
const TAG_ROLES: Readonly<Record<string, Role>> = {
  tags: { ...optional("STRING", "resource_tags", "Tags"), json: "any" },
  ...Object.fromEntries(
    Object.entries(TAG_KEYS).map(([tag, keys]) => [
      `tag_${tag}`,
      optional(
        "STRING",
        ...keys.flatMap((key) => [`resource_tags_user_${key}`, `resource_tags_${key}`, `tags_${key}`]),
      ),
    ]),
  ),
};

const FORMATS: readonly CloudFormat[] = [
  {
    name: "aws",
    title: "an AWS cost and usage report",
    telling: ["line_item_usage_start_date", "line_item_line_item_type", "line_item_unblended_cost"],
    roles: {
      start: filled("TIMESTAMP", "line_item_usage_start_date"),
      type: filled("STRING", "line_item_line_item_type"),
      currency: required("STRING", "line_item_currency_code"),
      cost: required(AMOUNT, "line_item_unblended_cost"),
      net_cost: optional(AMOUNT, "line_item_net_unblended_cost"),
      reserved_cost: optional(AMOUNT, "reservation_effective_cost"),
      net_reserved_cost: optional(AMOUNT, "reservation_net_effective_cost"),
      plan_cost: optional(AMOUNT, "savings_plan_savings_plan_effective_cost"),
      net_plan_cost: optional(AMOUNT, "savings_plan_net_savings_plan_effective_cost"),
      seller: optional("STRING", "line_item_legal_entity"),
      period: optional("TIMESTAMP", "bill_billing_period_start_date"),
      account: optional("STRING", "line_item_usage_account_id"),
      machine: optional("STRING", "line_item_resource_id"),
      biller: optional("STRING", "bill_billing_entity"),
      ...TAG_ROLES,
    },
  },
  {
    name: "focus",
    title: "a FOCUS export",
    telling: ["ChargePeriodStart", "ChargeCategory", "EffectiveCost", "BilledCost"],
    roles: {
      start: filled("TIMESTAMP", "ChargePeriodStart"),
      type: filled("STRING", "ChargeCategory"),
      currency: required("STRING", "BillingCurrency"),
      cost: required(AMOUNT, "EffectiveCost"),
      period: optional("TIMESTAMP", "BillingPeriodStart"),
      account: optional("STRING", "SubAccountId"),
      machine: optional("STRING", "ResourceId"),
      commitment: optional("STRING", "CommitmentDiscountStatus"),
      meter: optional("STRING", "x_SkuMeterCategory"),
      service: required("STRING", "ServiceName"),
      seller: optional("STRING", "PublisherName", "ServiceProviderName"),
      provider: optional("STRING", "ProviderName", "HostProviderName", "ServiceProviderName"),
      ...TAG_ROLES,
    },
  },
  {
    name: "azure",
    title: "an Azure cost export",
    telling: ["CostInBillingCurrency", "PreTaxCost", "MeterCategory", "MeterId", "ConsumedService", "Cost"],
    roles: {
      day: { ...filled("DATE", "Date", "UsageDate", "UsageDateTime"), monthFirst: true },
      type: optional("STRING", "ChargeType"),
      currency: required("STRING", "BillingCurrency", "BillingCurrencyCode", "Currency"),
      cost: required(AMOUNT, "CostInBillingCurrency", "Cost", "PreTaxCost"),
      period: { ...optional("DATE", "BillingPeriodStartDate"), monthFirst: true },
      account: optional("STRING", "SubscriptionId", "SubscriptionGuid"),
      machine: optional("STRING", "ResourceId", "InstanceId"),
      pricing: optional("STRING", "PricingModel"),
      reservation: optional("STRING", "ReservationId", "BenefitId"),
      // Without it, the DBUs would be charged a second time.
      meter: required("STRING", "MeterCategory"),
      ...TAG_ROLES,
    },
  },
];

const squashed = (header: string): string => header.toLowerCase().replace(/[^a-z0-9]/g, "");

const among = (headers: readonly string[], wanted: readonly string[]): string[] =>
  wanted.flatMap((name) => headers.filter((header) => squashed(header) === squashed(name)).slice(0, 1));

export const cloudFormatOf = (headers: readonly string[]): CloudFormat | undefined =>
  FORMATS.find(({ telling }) => among(headers, telling).length >= 2);

/** What "chargeback export focus" writes already holds the cloud cost that was read. */
export const isOwnFocus = (headers: readonly string[]): boolean =>
  among(headers, ["x_CostKind", "x_UserName"]).length === 2;

export interface CloudSpec extends SourceSpec {
  readonly format: CloudFormat;
}

export const isCloudSpec = (spec: SourceSpec): spec is CloudSpec => "format" in spec;

/** How to read a file or table with these headers, if it is a cloud's export. `title` names it in a refusal. */
export function cloudSpec(
  spec: SourceSpec,
  headers: readonly string[],
  title: string,
): CloudSpec | undefined {
  const format = spec.name === "cloud_cost" ? cloudFormatOf(headers) : undefined;
  if (!format) return undefined;
  if (isOwnFocus(headers))
    throw new InputError(`${title} is this product's own FOCUS export. Name the cloud's export instead.`);
  const roles = Object.entries(format.roles);
  const has = (role: Role): boolean => among(headers, role.headers).length > 0;
  const lacking = [
    ...roles.flatMap(([, role]) => (role.required && !has(role) ? role.headers.slice(0, 1) : [])),
    ...(Object.values(TAG_ROLES).some(has) ? [] : [format.name === "aws" ? "resource_tags" : "Tags"]),
  ];
  if (lacking.length) {
    throw new InputError(
      `${title} looks like ${format.title}, but lacks ${lacking.join(", ")}. Export it with all its columns, as docs/cloud-cost.md describes, or leave it out.`,
    );
  }
  const columns = roles.map(([role, { headers: wanted, ...traits }]): SourceColumn => {
    const name = `line_${role}`;
    return { ...traits, name, path: [among(headers, wanted)[0] ?? name] };
  });
  return { ...spec, format, columns };
}
