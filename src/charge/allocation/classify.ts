// Which product and resource each row of usage belongs to.
import { identifier, type Sql, sql, sqlFile } from "../../base/sql/sql.js";
import { texts } from "../../data/sources/shapes/columns.js";
import { USAGE } from "../../data/sources/shapes/warehouses.js";
import type { SourceColumn } from "../../data/sources/source.js";

/**
 * A relation of usage, as `scope: account` reads it, with three more columns: `product`, `resource_type` and
 * `resource_id`.
 */
export const classified = (usage: Sql): Sql =>
  sql`(${sqlFile("charge/allocation/0_records/parts/classified", { usage })})`;

/** What a run keeps of usage under `scope: account`. */
export const NARROW_USAGE: readonly SourceColumn[] = [
  ...USAGE,
  ...texts(["billing_origin_product", "resource_type", "resource_id", "resource_name", "identity_name"]),
  ...texts(["cluster_id", "instance_pool_id", "custom_tags", "data_object"]),
];

export function narrowed(usage: Sql): Sql {
  const kept = USAGE.map(({ name }) => ({ name: identifier(name) }));
  return sql`(${sqlFile("charge/allocation/0_records/parts/narrowed", { classified: classified(usage) }, { kept })})`;
}
