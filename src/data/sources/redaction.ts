// Samples of usage that are handed around often have a word in place of whatever could name a person.
import { literal } from "../../base/sql/sql.js";

/** The columns that a bill can do without, and what their absence means. */
export const REDACTABLE: ReadonlyMap<string, string> = new Map([
  ["identity_metadata", "names no identity, and goes to the resource's owner or stays unattributed"],
  ["custom_tags", "counts as untagged"],
]);

export const REDACTED = literal("(?i)^([^a-z0-9{]*(redacted|masked|hidden|removed)[^a-z0-9]*|[*]+)$");

export const redactionWarning = (place: string, column: string): string =>
  `${place} has usage whose ${column} is redacted. That usage ${REDACTABLE.get(column)}. If that matters, export the column as it is.`;
