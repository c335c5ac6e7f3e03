import type { ColumnType } from "../../../base/sql/rows.js";
import type { SourceColumn } from "../source.js";

type Need = "optional" | "required" | "filled";

export const AMOUNT = "DECIMAL(38,18)";
export const GAUGE = "DECIMAL(18,6)";

export function column(name: string, type: ColumnType, need: Need = "optional", path = name): SourceColumn {
  return { name, type, path: path.split("."), required: need !== "optional", notNull: need === "filled" };
}

export const text = (name: string, need: Need = "optional", path = name): SourceColumn =>
  column(name, "STRING", need, path);

/** Optional text under its own names, as columns or as the fields of a struct. */
export const texts = (names: readonly string[], struct?: string): SourceColumn[] =>
  names.map((name) => text(name, "optional", struct ? `${struct}.${name}` : name));

export const queryTag = (name: string, mapKey: string): SourceColumn => ({
  ...text(name, "optional", "query_tags"),
  mapKey,
  isExactKey: true,
});

export const keyword = (name: string): SourceColumn => ({ ...text(name), spelling: "capitals" });
export const tagMap = (name: string): SourceColumn => ({ ...text(name), json: "map" });
export const list = (name: string, need?: Need): SourceColumn => ({ ...text(name, need), json: "array" });

export const PLACE = texts(["account_id", "workspace_id"]);
export const CHANGE = [column("change_time", "TIMESTAMP", "filled"), column("delete_time", "TIMESTAMP")];
