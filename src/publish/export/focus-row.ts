// How one charge is written in the columns of FOCUS. This runs for each of a million rows.
import { IDLE, UNATTRIBUTED } from "../../base/names/user-name.js";
import type { Row } from "../../base/sql/rows.js";
import { addDays, addMonths, type Day, monthOf } from "../../base/values/day.js";
import type { ExportSettings } from "../../data/settings/export.js";
import type { FocusRow } from "./focus-columns.js";
import { machinesOf, resourceTypeOf, serviceOf } from "./focus-services.js";
import type { TagsOn } from "./focus-tags.js";
import type { RegionOf } from "./regions.js";

const CLOUDS: ReadonlyMap<string, string> = new Map([
  ["AWS", "Amazon Web Services"],
  ["AZURE", "Microsoft Azure"],
  ["GCP", "Google Cloud Platform"],
]);

function remembered<Key, Value>(work: (key: Key) => Value): (key: Key) => Value {
  const known = new Map<Key, Value>();
  return (key) => {
    if (!known.has(key)) known.set(key, work(key));
    return known.get(key) as Value;
  };
}

/** Each end is the first instant after the period. */
function periodsOf(day: Day): Record<`${"month" | "day"}${"Start" | "End"}`, string> {
  const midnight = (date: string): string => `${date}T00:00:00Z`;
  return {
    monthStart: midnight(`${monthOf(day)}-01`),
    monthEnd: midnight(`${addMonths(monthOf(day), 1)}-01`),
    dayStart: midnight(day),
    dayEnd: midnight(addDays(day, 1)),
  };
}

/** What a SKU's name says of its price. */
function priceDetails(sku: string): string | null {
  const plan = /^(STANDARD|PREMIUM|ENTERPRISE)_/.exec(sku)?.[1];
  const type = /_(SERVERLESS)_SQL_|_SQL_(PRO)_|_SQL_COMPUTE/.exec(sku);
  if (!plan && !type) return null;
  return JSON.stringify({
    x_Plan: plan,
    x_WarehouseType: type ? (type[1] ?? type[2] ?? "CLASSIC") : undefined,
  });
}

/** The point is moved in the text, since the ratios must sum to exactly 1. */
function methodDetails(percent: string): string {
  const point = percent.indexOf(".");
  const sign = percent.startsWith("-") ? "-" : "";
  const whole = percent.slice(sign.length, point).padStart(3, "0");
  const ratio = `${whole[0]}.${whole.slice(1)}${percent.slice(point + 1)}`.replace(/\.?0*$/, "");
  return `{"Elements":[{"AllocatedRatio":${sign}${ratio}}]}`;
}

/** For the rows of sql/publish/export/focus.sql, in the order of their days. */
export function focusWriter(
  settings: ExportSettings,
  regionOf: RegionOf,
  tagsOn: TagsOn,
  workspaceNames: ReadonlyMap<Row[string] | undefined, Row[string] | undefined>,
): (charge: Row) => Row {
  const periodsOn = remembered(periodsOf);
  const detailsOf = remembered(priceDetails);
  const [usageOf, cloudOf, typeOf] = [
    remembered(serviceOf),
    remembered(machinesOf),
    remembered(resourceTypeOf),
  ];
  const hostOf = remembered(
    (cloud: string | null | undefined) => CLOUDS.get(cloud?.toUpperCase() ?? "") ?? cloud ?? "Databricks",
  );
  return (charge) => {
    const day = charge.billing_date as Day;
    const periods = periodsOn(day);
    const isCloud = charge.cost_kind === "cloud";
    const service = (isCloud ? cloudOf : usageOf)(charge.product as string);
    const unit = charge.quantity && charge.unit;
    const host = hostOf(charge.cloud);
    const provider = isCloud ? host : "Databricks";
    const sku = charge.sku_name ?? null;
    const priceId = charge.net_price ? sku : null;
    const region = regionOf(charge.workspace_id ?? null, sku);
    const isNamedRow = charge.user_name === IDLE || charge.user_name === UNATTRIBUTED;
    const tags = charge.user_name ? tagsOn(day, charge.user_name, charge.payers) : null;
    // FOCUS takes a row without an allocated resource for the remainder that nobody was given.
    const user = isNamedRow && !tags ? null : charge.user_name;
    return {
      BillingAccountId: charge.account_id,
      BillingAccountName: charge.account_id,
      SubAccountId: charge.workspace_id,
      SubAccountName: workspaceNames.get(charge.workspace_id) ?? charge.workspace_id,
      BillingCurrency: charge.currency_code,
      BillingPeriodStart: periods.monthStart,
      BillingPeriodEnd: periods.monthEnd,
      ChargePeriodStart: periods.dayStart,
      ChargePeriodEnd: periods.dayEnd,
      ChargeCategory: "Usage",
      ChargeClass: null,
      ChargeFrequency: "Usage-Based",
      ChargeDescription: sku ?? service.name,
      BilledCost: charge.cost,
      EffectiveCost: charge.cost,
      ContractedCost: charge.cost,
      ListCost: charge.list_cost,
      ContractedUnitPrice: charge.net_price,
      ListUnitPrice: charge.list_price,
      PricingQuantity: charge.pricing_quantity,
      PricingUnit: unit,
      ConsumedQuantity: charge.quantity,
      ConsumedUnit: unit,
      InvoiceIssuerName: isCloud ? (settings.cloud_invoice_issuer ?? host) : settings.invoice_issuer,
      ProviderName: provider,
      PublisherName: provider,
      ServiceProviderName: provider,
      HostProviderName: host,
      ServiceName: service.name,
      ServiceCategory: service.category[0],
      SkuId: sku,
      SkuPriceId: priceId,
      ResourceId: charge.resource_id,
      ResourceName: charge.shown_resource,
      ResourceType: typeOf(charge.resource_type as string),
      AllocatedMethodId: charge.method ?? "adopted",
      AllocatedMethodDetails: charge.share_percent && methodDetails(charge.share_percent),
      AllocatedResourceId: user,
      // An address says who it is; an application id does not.
      AllocatedResourceName: user && !user.includes("@") ? (charge.display_name ?? user) : user,
      AllocatedTags: tags,
      x_CostKind: charge.cost_kind,
      x_UserName: charge.user_name,
      x_UserId: charge.user_id,
      // Of other products the usage type is not stored, and the unit is the nearest to it.
      SkuMeter: sku && (charge.resource_type === "warehouse" ? "COMPUTE_TIME" : charge.unit),
      SkuPriceDetails: priceId && detailsOf(priceId),
      ServiceSubcategory: service.category[1],
      RegionId: region?.id ?? null,
      RegionName: region?.name ?? null,
      x_Product: charge.product,
      x_Basis: charge.basis,
    } satisfies FocusRow as Row;
  };
}
