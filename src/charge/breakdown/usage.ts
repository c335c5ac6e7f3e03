// The dimensions that a row of cost has by itself, whoever pays for it.
import { productName } from "../../base/names/product.js";
import { UNKNOWN, userName } from "../../base/names/user-name.js";
import { workloadLabel } from "../../base/names/workload.js";
import type { Row } from "../../base/sql/rows.js";
import { byText } from "../../base/values/grouping.js";
import { tagKey } from "../../data/settings/directory.js";
import { type Dimension, NONE, plainValue, type Value } from "./dimension.js";

export type Names = ReadonlyMap<string | null | undefined, string | null | undefined>;

/** A person goes by their address, and a service principal by its name. */
export const userDimension = (names: Names): Dimension => ({
  name: "user",
  details: ["user_name", "display_name"],
  keys: ["user_name"],
  read(row) {
    const user_name = userName(row.user_name ?? UNKNOWN);
    const display_name = names.get(user_name) ?? user_name;
    return {
      ...plainValue(user_name, display_name),
      text: user_name.includes("@") ? user_name : display_name,
      details: { user_name, display_name },
    };
  },
});

export const workspaceDimension = (names: Names): Dimension => ({
  name: "workspace",
  details: ["workspace_id"],
  keys: ["workspace_id"],
  read(row) {
    const id = row.workspace_id ?? UNKNOWN;
    const text = names.get(id) ?? id;
    return { ...plainValue(id, text), text, details: { workspace_id: id } };
  },
});

export const PRODUCT: Dimension = {
  name: "product",
  keys: ["product"],
  read: ({ product }) => plainValue(product ?? UNKNOWN, productName(product ?? UNKNOWN)),
};

/** Their id is a name, and means the same in every workspace. */
const EVERYWHERE = new Set([
  ...["dbt_model", "airflow_task", "application", "catalog", "schema", "table"],
  ...["product", "unknown", "none"],
]);

function typedValue(kind: "resource" | "workload", row: Row): Value {
  const type = row[`${kind}_type`] ?? "unknown";
  const id = row[`${kind}_id`] ?? UNKNOWN;
  const name = row[`${kind}_name`] || null;
  const label = workloadLabel({ workload_type: type, workload_id: id, workload_name: name });
  const ids = EVERYWHERE.has(type)
    ? [id, `${type}:${id}`]
    : [id, `${type}:${id}`, `${row.workspace_id}/${type}:${id}`];
  return {
    key: ids.at(-1) as string,
    text: kind === "workload" ? label : (name ?? id),
    isNamed: name !== null,
    ids,
    spellings: [`${type}:${id}`, label, name ?? id, id, `${type} ${name ?? id}`],
    details: { [`${kind}_type`]: type, [`${kind}_id`]: id },
  };
}

const typed = (kind: "resource" | "workload"): Dimension => ({
  name: kind,
  details: [`${kind}_type`, `${kind}_id`],
  keys: [`${kind}_id`, `${kind}_type`, "workspace_id"],
  naming: [`${kind}_name`],
  needsWorkloads: kind === "workload",
  read: (row) => typedValue(kind, row),
});

export const RESOURCE: Dimension = typed("resource");
export const WORKLOAD: Dimension = typed("workload");

/** The tags that have a value, in the order of their keys. */
export const tagsIn = (json: string | null | undefined): [key: string, value: string][] =>
  Object.entries((JSON.parse(json || "null") ?? {}) as Record<string, unknown>)
    .map(([key, held]): [string, string] => [key, String(held ?? "").trim()])
    .filter(([, held]) => held)
    .sort(([a], [b]) => byText(a, b));

export type TagKind = "tag" | "query_tag";

/** Values that differ only in case are one, as they are to a rule. */
export const tagDimension = (kind: TagKind, key: string): Dimension => ({
  name: `${kind}:${key}`,
  keys: [`${kind}s`],
  needsWorkloads: true,
  read(row) {
    const text = tagsIn(row[`${kind}s`]).find(([own]) => tagKey(own) === tagKey(key))?.[1] ?? NONE;
    return { ...plainValue(userName(text), text), text };
  },
});
