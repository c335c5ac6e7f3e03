// What readers get of each table and view of the store. One that is missing here is given to nobody.
import type { Relation } from "../../data/engines/engine.js";
import { TABLES, VIEWS } from "../../data/store/schema.js";

export type Exposure =
  /** Names no person and no cost. */
  | { readonly kind: "open"; readonly withheld?: readonly string[] }
  /** Only for those who see all. */
  | { readonly kind: "bill"; readonly withheld?: readonly string[] }
  /** The same, but other readers get the names of the warehouses on which they see cost. */
  | { readonly kind: "warehouses" }
  /** Readers get those in which they see cost. */
  | { readonly kind: "workspaces" }
  /** Readers get those that are on cost that they see unmasked. */
  | { readonly kind: "resource_tags" }
  /** Everyone gets the kind and the days, and only those who see all get the rest. */
  | { readonly kind: "doubts" }
  /** Each goes to those who may know all that its sentences say. */
  | { readonly kind: "findings" }
  /** For those who see all; if they are masked, only the rows of whole warehouses. */
  | { readonly kind: "query_metrics" }
  /** Readers get their own units and those under them. Masked ones get no owner. */
  | { readonly kind: "units" }
  /** Each row is an entity's, for some days. */
  | { readonly kind: "entity" }
  /** Each row is what an entity spent over a whole period. */
  | { readonly kind: "budget_status" }
  /** Each row is a user's or a resource's cost under an entity. */
  | { readonly kind: "entity_user" }
  /** Each row describes a member. Masked readers get none, since its dates would give the person away. */
  | { readonly kind: "member"; readonly withheld?: readonly string[] }
  /** Each row is a user's cost under no entity; `parts` is the view that splits it among entities. */
  | { readonly kind: "user"; readonly parts: string; readonly covers: "warehouses" | "others" | "all" }
  | { readonly kind: "left_out"; readonly reason: string };

/** `withheld` columns are NULL except for the user whom the row names, and those who see all unmasked. */
export const EXPOSURES: Readonly<Record<string, Exposure>> = {
  schema_version: { kind: "open" },
  checkpoint: { kind: "open" },
  computed_range: { kind: "open" },
  run_log: { kind: "open", withheld: ["message"] },
  month_close: { kind: "open", withheld: ["reopen_reason", "force_reason", "overridden", "closed_by"] },
  doubt: { kind: "doubts" },
  finding: { kind: "findings" },
  auto_stop_day: { kind: "bill" },
  query_metric_day: { kind: "query_metrics" },
  bill_line: { kind: "bill" },
  product_day: { kind: "bill" },
  product_line: { kind: "bill" },
  workspace: { kind: "workspaces" },
  resource_tag: { kind: "resource_tags" },
  warehouse_day: { kind: "warehouses" },
  cost_agg_day: { kind: "user", parts: "cost_entity_user_day", covers: "warehouses" },
  cost_resource_day: { kind: "user", parts: "cost_entity_user_day", covers: "others" },
  cost_day: { kind: "user", parts: "cost_entity_user_day", covers: "all" },
  cost_origin_day: { kind: "user", parts: "cost_entity_origin_day", covers: "warehouses" },
  cost_workload_day: { kind: "user", parts: "cost_entity_workload_day", covers: "all" },
  cost_entity_workload_day: { kind: "entity_user" },
  cost_entity_user_day: { kind: "entity_user" },
  cost_entity_origin_day: { kind: "entity_user" },
  statement_line: { kind: "entity_user" },
  cost_entity_day: { kind: "entity_user" },
  governance_result: { kind: "bill", withheld: ["resource_id", "resource_name", "subject", "found"] },
  budget: { kind: "entity" },
  budget_status: { kind: "budget_status" },
  org_unit: { kind: "units" },
  entity_level: { kind: "open" },
  owner_rule: { kind: "entity" },
  user_info: { kind: "member" },
  // A part and its percentage would give the whole.
  membership: { kind: "member", withheld: ["share_percent"] },
  membership_history: { kind: "left_out", reason: "Read membership instead." },
  charged_membership: { kind: "left_out", reason: "Read membership instead." },
  workload_day: { kind: "left_out", reason: "Read cost_workload_day instead." },
  workload_name: { kind: "left_out", reason: "It names every workload. Read cost_workload_day instead." },
  payer_member: { kind: "left_out", reason: "Read membership instead." },
  payer_month: { kind: "left_out", reason: "Read statement_line instead." },
  payer_addition: { kind: "left_out", reason: "Read statement_line instead." },
  payer_day: { kind: "left_out", reason: "Read cost_entity_workload_day instead." },
  payer_book: {
    kind: "left_out",
    reason: "Rules name people, workloads and every unit. Read org_unit instead.",
  },
  tag_rule: { kind: "left_out", reason: "The values that it maps may name people." },
  user_alias: { kind: "left_out", reason: "It links the names of one person." },
  user_display_name: { kind: "left_out", reason: "It names everyone who has cost." },
  closed_statement_line: { kind: "left_out", reason: "Read statement_line instead." },
  finance_entry: {
    kind: "left_out",
    reason: "It holds the invoices, and who recorded them. Read statement_line instead.",
  },
  run_note: { kind: "left_out", reason: "It names files and amounts. Read doubt instead." },
  source_day: { kind: "left_out", reason: "It names every warehouse, and only runs read it." },
  resource_metric_day: { kind: "left_out", reason: "It names every resource. Read finding instead." },
  alert_log: { kind: "left_out", reason: "It holds the channels and their errors." },
  alert_watch: { kind: "left_out", reason: "Only the check of budgets reads it." },
  access_object: { kind: "left_out", reason: "It lists who has access." },
  access_secret: { kind: "left_out", reason: "It undoes the pseudonyms." },
};

/** The columns that can tell who a row is about. */
export const PERSON_COLUMNS: readonly string[] = ["user_name", "user_id", "display_name", "origin_id"];

/** A notebook's path, or the name of a cluster or job, often says whose it is, and an id can be looked up. */
export const RESOURCE_COLUMNS: readonly string[] = ["resource_id", "resource_name"];

/** A job, a dashboard or a model has an owner too, and an application may be one person's. */
export const WORKLOAD_COLUMNS: readonly string[] = ["workload_id", "workload_name", "application"];

/** JSON in which anyone may have written a name. */
export const TAG_COLUMNS: readonly string[] = ["tags", "job_tags", "query_tags"];

/** A rule's name often says whose work it takes. */
export const RULE_COLUMNS: readonly string[] = ["rule", "narrowed_by"];

const RELATIONS: readonly Relation[] = [...TABLES, ...VIEWS];

export const SECURED: readonly Relation[] = RELATIONS.filter(
  ({ name }) => (EXPOSURES[name]?.kind ?? "left_out") !== "left_out",
);

export const hasColumn = ({ columns }: Relation, name: string): boolean =>
  columns.some((column) => column.name === name);

export function relationNamed(name: string): Relation {
  const relation = RELATIONS.find((known) => known.name === name);
  if (!relation) throw new Error(`The store has no ${name}`);
  return relation;
}
