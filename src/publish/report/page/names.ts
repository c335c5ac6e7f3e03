import { productName } from "../../../base/names/product.js";
import { byText, groupBy } from "../../../base/values/grouping.js";
import { type ReportData, unitLabels } from "../data.js";
import type { Filter } from "./choice.js";

/** What to call a value of a filter. */
export type NameOf = (filter: Filter, value: string) => string;

/** Two that share a name are told apart by their ids. */
function distinct(pairs: ReportData["display_names"]): Map<string, string> {
  const byName = groupBy(pairs, ([, name]) => name);
  return new Map(pairs.map(([id, name]) => [id, byName.get(name)?.length === 1 ? name : `${name} (${id})`]));
}

export const BASES: ReadonlyMap<string, { readonly name: string; readonly meaning: string }> = new Map([
  ["measured", { name: "Measured", meaning: "Split by who used it, and when" }],
  ["identity", { name: "Identity", meaning: "Charged to whom the bill names, such as a job’s user" }],
  ["owner", { name: "Owner", meaning: "No use was seen, so the resource’s owner pays" }],
  ["none", { name: "None", meaning: "No user to charge" }],
]);

/** Two that share a name are told apart by their ids, or else by their kinds and workspaces. */
function resourceNames(data: ReportData, workspaces: ReadonlyMap<string, string>): Map<string, string> {
  const [given, warehouses] = [new Map(data.resource_names), new Map(data.warehouse_names)];
  const resources = [...new Map(data.costs.series.map((series) => [series.resource, series])).values()];
  const byName = groupBy(resources, ({ resource, resource_type: type, resource_id: id }) => {
    if (type === "product") return productName(id);
    return (type === "warehouse" ? warehouses.get(id) : given.get(resource)) || id;
  });
  const names = new Map<string, string>();
  for (const [name, alike] of byName) {
    const idsDiffer = new Set(alike.map((one) => one.resource_id)).size === alike.length;
    for (const { resource, resource_type: type, resource_id: id, workspace_id: workspace } of alike) {
      const place = workspaces.get(workspace) ?? workspace;
      const detail = idsDiffer ? id : type === "product" ? place : `${type} ${id} in ${place}`;
      names.set(resource, alike.length > 1 ? `${name} (${detail})` : name);
    }
  }
  return names;
}

/** `by` gives the entity name that is chosen. */
export function namesOf(data: ReportData, by: () => string): NameOf {
  const units = new Map(data.entity_names.map((name) => [name, unitLabels(data, name)]));
  const workspace = distinct(data.workspace_names);
  const known: Partial<Record<Filter, Map<string, string>>> = {
    user: distinct(data.display_names),
    warehouse: distinct(data.warehouse_names),
    workspace,
    product: new Map(
      [...new Set(data.costs.series.map(({ product }) => product))].map((key) => [key, productName(key)]),
    ),
    resource: resourceNames(data, workspace),
    basis: new Map([...BASES].map(([basis, { name }]) => [basis, name])),
  };
  return (filter, value) =>
    (filter === "entity" ? units.get(by()) : known[filter])?.get(value) ?? (value || "(unknown)");
}

/** Rows such as (idle) and (unassigned), which stand for no person or team. */
export const isNamedRow = (name: string): boolean =>
  ["(unattributed)", "(idle)", "(unknown)", "(unassigned)"].includes(name);

const collator = new Intl.Collator("en", { numeric: true });
export const alphabetically = (a: string, b: string): number => collator.compare(a, b) || byText(a, b);
