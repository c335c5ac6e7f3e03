import { type Labels, labelsFor } from "../settings/rules.js";
import { type Settings, sharedIdentities } from "../settings/schema.js";
import { ACCOUNT_COLUMNS, ACCOUNT_SOURCES, CUSTOM_TAGS } from "./shapes/account.js";
import { column, queryTag, text } from "./shapes/columns.js";
import { REVIEW_COLUMNS, REVIEW_SOURCES } from "./shapes/review.js";
import { CLOUD_COST, EVENTS, HISTORY, PRICES, USAGE, WAREHOUSES } from "./shapes/warehouses.js";
import type { SourceColumn, SourceName, SourceSpec } from "./source.js";

export const HISTORY_COLUMNS: readonly string[] = HISTORY.map(({ name }) => name);

/** What decides which columns are read. The labels default to those that the settings ask for. */
export interface HistoryNeeds extends Partial<Labels> {
  readonly metrics: readonly string[];
  readonly userTags: readonly string[];
}

/** The name under which the history relation gives the nth of `userTags`. */
export const tagColumn = (n: number): string => `user_tag_${n + 1}`;

/** And the nth of `queryTags`. */
export const labelColumn = (n: number): string => `query_tag_${n + 1}`;

/** What the settings ask to be stored with each row of cost. */
export const labelsOf = ({ rules, workloads }: Settings): Labels => labelsFor(rules, workloads.query_tags);

export function historyNeeds(allocations: readonly Settings["allocation"][]): HistoryNeeds {
  const weighted = allocations.flatMap(({ weights }) => Object.keys(weights));
  const tags = allocations.flatMap(sharedIdentities).map(({ tag }) => tag);
  return { metrics: [...new Set(weighted)], userTags: [...new Set(tags)] };
}

type Unnamed = Omit<SourceSpec, "table">;
type Additions = Partial<Record<SourceName, readonly SourceColumn[]>>;

function warehouseSources(needs: HistoryNeeds & Labels): Unnamed[] {
  const history = [
    ...HISTORY,
    ...needs.metrics.map((metric) => column(metric, "BIGINT", "required")),
    ...needs.userTags.map((mapKey, n) => ({ ...text(tagColumn(n), "required", "query_tags"), mapKey })),
    ...needs.queryTags.map((mapKey, n) => queryTag(labelColumn(n), mapKey)),
  ];
  return [
    {
      name: "usage",
      required: true,
      timeColumn: "usage_date",
      columns: [...USAGE, text("billing_origin_product")],
    },
    { name: "prices", required: true, timeColumn: "price_start_time", columns: PRICES },
    { name: "history", required: true, timeColumn: "end_time", columns: history },
    { name: "events", required: false, timeColumn: "event_time", columns: EVENTS },
    { name: "warehouses", required: false, timeColumn: "change_time", columns: WAREHOUSES },
    { name: "cloud_cost", required: false, timeColumn: "usage_date", columns: CLOUD_COST },
  ];
}

const widened = (specs: readonly Unnamed[], additions: Additions): Unnamed[] =>
  specs.map((spec) => {
    const isNew = ({ name }: SourceColumn): boolean => !spec.columns.some((known) => known.name === name);
    return { ...spec, columns: [...spec.columns, ...(additions[spec.name] ?? []).filter(isNew)] };
  });

const named = ({ sources }: Settings, specs: readonly Unnamed[]): SourceSpec[] =>
  specs.map((spec) => ({ ...spec, table: sources[spec.name] }));

/** What a run reads in the settings' scope. The text of statements and commands is never among it. */
export function sourceSpecs(
  settings: Settings,
  needs: HistoryNeeds = historyNeeds([settings.allocation]),
): SourceSpec[] {
  const labels = { ...labelsOf(settings), ...needs };
  const specs = warehouseSources(labels);
  if (settings.scope === "account")
    return named(settings, [...widened(specs, ACCOUNT_COLUMNS), ...ACCOUNT_SOURCES]);
  const { tags = {} } = settings.directory;
  return named(
    settings,
    Object.keys(tags).length || labels.customTags ? widened(specs, { usage: [CUSTOM_TAGS] }) : specs,
  );
}

/** With all that savings and the checks of tags and policies read, in either scope. Open only those needed. */
export function reviewSpecs(settings: Settings, needs?: HistoryNeeds): SourceSpec[] {
  const ofRun = widened(sourceSpecs(settings, needs), { usage: ACCOUNT_COLUMNS.usage });
  const others = ACCOUNT_SOURCES.filter(({ name }) => !ofRun.some((spec) => spec.name === name));
  return named(settings, [...widened([...ofRun, ...others], REVIEW_COLUMNS), ...REVIEW_SOURCES]);
}

/** Policies are checked on clusters in either scope. The other sources serve `scope: account` alone. */
const IN_EITHER_SCOPE: readonly SourceName[] = ["clusters"];

/** What `pull` and the export queries fetch: for a run, or with `allSources` for savings and the checks too. */
export function fetchedSpecs(settings: Settings, allSources = false, needs?: HistoryNeeds): SourceSpec[] {
  const ofRun = sourceSpecs(settings, needs);
  if (!allSources) return ofRun;
  const wanted = [...ofRun.map(({ name }) => name), ...IN_EITHER_SCOPE];
  return reviewSpecs(settings, needs).filter(
    ({ name }) => settings.scope === "account" || wanted.includes(name),
  );
}

/** Whether the source is read for more than warehouses, so that its rows without one are needed too. */
export const isAccountWide = ({ columns }: SourceSpec): boolean =>
  columns.some(({ name }) => name === "cluster_id");

/** Whether the source gets a row only when something changes, so that its age says nothing. */
export const isOfChanges = ({ timeColumn }: SourceSpec): boolean =>
  ["change_time", "create_time", "price_start_time"].includes(timeColumn);
