// The words and judgements that the findings share.
import { formatAmount, plural } from "../../../base/values/format.js";
import { Money } from "../../../base/values/money.js";
import type { Finding, FindingKind, NotAssessed } from "../finding.js";
import type { Review } from "../review.js";

export type Resource = Readonly<Record<"account_id" | "workspace_id" | "resource_id", string>> & {
  readonly resource_name: string | null;
  readonly user_name?: string | null;
};

/** A row of figures about a resource: `K` are always there, and `N` may be unknown. */
export type Figures<K extends string, N extends string = never> = Omit<Resource, "user_name"> &
  Readonly<Record<K, string> & Record<N, string | null>>;

export interface Assessment {
  readonly findings: readonly Finding[];
  readonly notAssessed: readonly NotAssessed[];
}

type Body = Pick<Finding, "cost_involved" | "evidence" | "action"> & { readonly saving?: string | null };

export function finding(review: Review, kind: FindingKind, type: string, of: Resource, body: Body): Finding {
  return {
    kind,
    resource_type: type,
    resource_id: of.resource_id,
    resource_name: of.resource_name,
    user_name: of.user_name ?? null,
    saving: body.saving ?? null,
    cost_involved: body.cost_involved,
    currency_code: review.currency,
    evidence: body.evidence,
    action: body.action,
    account_id: of.account_id,
    workspace_id: of.workspace_id,
    first_day: review.period.from,
    last_day: review.period.to,
  };
}

/** Nothing where no resource is concerned. */
export function lacking(
  kinds: readonly FindingKind[],
  lacks: string,
  resources: readonly Resource[],
  message: string,
): NotAssessed[] {
  const resource_ids = resources.map(({ resource_id }) => resource_id).sort();
  return resources.length ? [{ kinds, lacks, resource_ids, message }] : [];
}

/** Whether an amount is worth a finding: in itself, and as a part of `whole`. */
export function matters(
  { settings }: Review,
  amount: string | null,
  whole: string | null,
  percent = settings.savings.min_percent,
): amount is string {
  const size = new Money(amount ?? 0);
  return (
    size.gt(0) &&
    size.gte(settings.savings.min_amount) &&
    size.times(100).gte(new Money(whole ?? 0).times(percent))
  );
}

export const money = ({ currency }: Review, amount: string): string => `${formatAmount(amount)} ${currency}`;
export const nameOf = ({ resource_name, resource_id }: Resource): string =>
  `"${resource_name ?? resource_id}"`;
export const counted = (count: string | null, noun: string): string => plural(Number(count), noun);
export const percentOf = (part: Money | string, whole: Money | string): string =>
  `${formatAmount(new Money(part).times(100).div(whole).toFixed(0))}%`;

export function duration(ms: string | number | null): string {
  const seconds = Math.round(Number(ms) / 1000);
  if (seconds < 120) return plural(seconds, "second");
  return seconds < 7200
    ? plural(Math.round(seconds / 60), "minute")
    : plural(Math.round(seconds / 3600), "hour");
}

type Origin = Readonly<Record<"workspace_id" | "origin_type" | "origin_id", string | null>>;

/** Gives what to call the origins of these rows. */
export async function originNamer(review: Review, rows: readonly Origin[]): Promise<(row: Origin) => string> {
  const key = (row: Origin): string => JSON.stringify([row.workspace_id, row.origin_type, row.origin_id]);
  const mayHaveName = rows.some(({ origin_type }) => origin_type && origin_type !== "application");
  const named = mayHaveName ? await review.rows<Origin & { origin_name: string }>("origin_names") : [];
  const names = new Map(named.map((row) => [key(row), row.origin_name]));
  return (row) =>
    row.origin_id === "(unknown)"
      ? "an unnamed application"
      : `the ${row.origin_type?.replace("_", " ")} "${names.get(key(row)) ?? row.origin_id}"`;
}
