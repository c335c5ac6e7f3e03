// The clouds' own cost exports: how each is told, and which of its columns are read.
import { InputError } from "../../../base/errors.js";
import type { ColumnType } from "../../../base/sql/rows.js";
import { AMOUNT } from "../shapes/columns.js";
import type { SourceColumn, SourceSpec } from "../source.js";

/** A column as the SQL names it, and the headers that may hold it, the best first. A dot leads into a struct. */
interface Role extends Pick<SourceColumn, "type" | "required" | "notNull" | "json" | "monthFirst"> {
  readonly headers: readonly string[];
}

export interface CloudFormat {
  /** Its file in sql/data/sources/cloud/. */
  readonly name: "aws" | "azure" | "gcp" | "focus";
  readonly title: string;
  /** It has at least two of these. */
  readonly telling: readonly string[];
  /** And this one, where those are common words. */
  readonly needs?: string;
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
const tagRoles = (...headers: readonly string[]): Record<string, Role> => ({
  tags: { ...optional("STRING", ...headers), json: "any" },
  ...Object.fromEntries(
    Object.entries(TAG_KEYS).map(([tag, keys]) => [
      `tag_${tag}`,
      optional(
        "STRING",
        ...keys.flatMap((key) => [`resource_tags_user_${key}`, `resource_tags_${key}`, `tags_${key}`]),
      ),
    ]),
  ),
});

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
      discount: optional(AMOUNT, "discount_total_discount"),
      seller: optional("STRING", "line_item_legal_entity"),
      period: optional("TIMESTAMP", "bill_billing_period_start_date"),
      account: optional("STRING", "line_item_usage_account_id"),
      machine: optional("STRING", "line_item_resource_id"),
      biller: optional("STRING", "bill_billing_entity"),
      ...tagRoles("resource_tags", "Tags"),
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
      usd_cost: optional(AMOUNT, "x_EffectiveCostInUsd"),
      usd_rate: optional(AMOUNT, "x_CurrencyConversionRate"),
      period: optional("TIMESTAMP", "BillingPeriodStart"),
      account: optional("STRING", "SubAccountId"),
      machine: optional("STRING", "ResourceId"),
      commitment: optional("STRING", "CommitmentDiscountStatus"),
      meter: optional("STRING", "x_SkuMeterCategory"),
      service: required("STRING", "ServiceName"),
      seller: optional("STRING", "PublisherName", "ServiceProviderName"),
      provider: optional("STRING", "ProviderName", "HostProviderName", "ServiceProviderName"),
      // Google has its labels in a column of its own.
      ...tagRoles("x_Labels", "Tags", "resource_tags"),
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
      usd_cost: optional(AMOUNT, "CostInUsd", "CostUSD", "PreTaxCostUSD"),
      period: { ...optional("DATE", "BillingPeriodStartDate"), monthFirst: true },
      account: optional("STRING", "SubscriptionId", "SubscriptionGuid"),
      machine: optional("STRING", "ResourceId", "InstanceId"),
      pricing: optional("STRING", "PricingModel"),
      reservation: optional("STRING", "ReservationId", "BenefitId"),
      // Without it, the DBUs would be charged a second time.
      meter: required("STRING", "MeterCategory"),
      ...tagRoles("Tags", "resource_tags"),
    },
  },
  {
    name: "gcp",
    title: "a Google Cloud billing export",
    telling: ["labels", "credits", "cost_type", "currency_conversion_rate", "export_time"],
    needs: "usage_start_time",
    roles: {
      start: filled("TIMESTAMP", "usage_start_time"),
      type: optional("STRING", "cost_type"),
      currency: required("STRING", "currency"),
      cost: required(AMOUNT, "cost"),
      credits: { ...required("STRING", "credits"), json: "any" },
      usd_rate: optional(AMOUNT, "currency_conversion_rate"),
      period: optional("STRING", "invoice.month"),
      account: optional("STRING", "project.id"),
      machine: optional("STRING", "resource.global_name"),
      exported: optional("TIMESTAMP", "export_time"),
      // Without it, DBUs that are bought through the marketplace could be charged a second time.
      service: required("STRING", "service.description"),
      seller: optional("STRING", "seller_name"),
      // Its column `tags` is about access.
      ...tagRoles("labels"),
    },
  },
];

const squashed = (header: string): string => header.toLowerCase().replace(/[^a-z0-9]/g, "");

/** In another language, Azure puts the English name in brackets: "Datum (Date)". */
const bracketed = (header: string): string => squashed(/[(（]([^()（）]+)[)）]\s*$/.exec(header)?.[1] ?? "");

const among = (headers: readonly string[], wanted: readonly string[]): string[] =>
  wanted
    .map(squashed)
    .flatMap(
      (name) =>
        headers.find((header) => squashed(header) === name) ??
        headers.find((header) => bracketed(header) === name) ??
        [],
    );

export const cloudFormatOf = (headers: readonly string[]): CloudFormat | undefined =>
  FORMATS.find(
    ({ telling, needs }) => among(headers, telling).length >= 2 && (!needs || among(headers, [needs]).length),
  );

/** The column that holds a role, and the fields that lead on from there. */
function pathOf(headers: readonly string[], role: Role): string[] | undefined {
  const [flat] = among(headers, role.headers);
  if (flat !== undefined) return [flat];
  const [struct = "", ...fields] = role.headers[0]?.split(".") ?? [];
  return fields.length && among(headers, [struct]).length ? [struct, ...fields] : undefined;
}

const tagsOf = ({ roles }: CloudFormat): Role[] =>
  Object.entries(roles).flatMap(([name, role]) => (name.startsWith("tag") ? role : []));

const lackingIn = (headers: readonly string[], { roles }: CloudFormat): string[] =>
  Object.values(roles).flatMap((role) =>
    role.required && !pathOf(headers, role) ? role.headers.slice(0, 1) : [],
  );

/**
 * All keys that are read of BigQuery's JSON, which leaves out what is null, if its first rows have these.
 * That spares every command a search of the whole file.
 */
export function withGoogleKeys(keys: readonly string[]): string[] | undefined {
  const format = cloudFormatOf(keys);
  if (format?.name !== "gcp" || !["service", "labels"].every((key) => keys.includes(key))) return undefined;
  if (lackingIn(keys, format).length) return undefined;
  const read = Object.entries(format.roles).flatMap(([name, { headers }]) =>
    name.startsWith("tag_") ? [] : (headers[0]?.split(".")[0] ?? []),
  );
  return [...new Set([...keys, ...read])].sort();
}

/** What "chargeback export focus" writes already holds the cloud cost that was read. */
export const isOwnFocus = (headers: readonly string[]): boolean =>
  among(headers, ["x_CostKind", "x_UserName"]).length === 2;

export interface CloudSpec extends SourceSpec {
  readonly format: CloudFormat;
  /** Set for an older report of AWS from before Databricks' tags were activated. */
  readonly lacksTags: boolean;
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
  const lacksTags = !tagsOf(format).some((role) => pathOf(headers, role));
  // The older report has a column for each activated tag, and so may have none.
  const isOlderReport =
    format.name === "aws" && headers.some((header) => /^(lineItem\/|resource_?tags.)/i.test(header));
  const lacking = lackingIn(headers, format);
  if (lacksTags && !isOlderReport)
    lacking.push(format.roles.tags?.headers.find((name) => !name.startsWith("x_")) ?? "");
  if (lacking.length) {
    throw new InputError(
      `${title} looks like ${format.title}, but lacks ${lacking.join(", ")}. Export it with all its columns, as docs/cloud-cost.md describes, or leave it out.`,
    );
  }
  const columns = Object.entries(format.roles).map(([key, role]): SourceColumn => {
    const { headers: _, ...traits } = role;
    return { ...traits, name: `line_${key}`, path: pathOf(headers, role) ?? [`line_${key}`] };
  });
  return { ...spec, format, columns, lacksTags };
}
