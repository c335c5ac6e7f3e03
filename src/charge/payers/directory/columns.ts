// The columns that users files and budgets files share.
import type { Sheet } from "../../../base/files/sheet.js";

export const ENTITY_COLUMNS = {
  name: ["organizational_entity_name", "entity_name", "entity_type"],
  value: ["organizational_entity_value", "entity_value"],
  start: [
    "effective_start_date",
    "start_date",
    "start",
    "from",
    "valid_from",
    "effective_from",
    "effective_date",
    "since",
    "date_from",
    "from_date",
  ],
  end: [
    "effective_end_date",
    "end_date",
    "end",
    "to",
    "valid_to",
    "effective_to",
    "until",
    "date_to",
    "to_date",
    "valid_until",
  ],
} as const;

/** The first of these that the sheet has; else "", under which every cell is empty. */
export const columnAmong = (sheet: Sheet, names: readonly string[]): string =>
  names.find((name) => sheet.names.includes(name)) ?? "";

/** A column's header as it was written. */
export const headerOf = (sheet: Sheet, name: string): string =>
  sheet.headers[sheet.names.indexOf(name)] ?? name;
