// What every provider gives, and the reading of attributes that Entra ID and Okta share.
import { OperationError } from "../../../../base/errors.js";
import { userName } from "../../../../base/names/user-name.js";
import type { Account } from "../people.js";
import type { Source } from "../periods.js";

export interface Person extends Account {
  readonly id: string;
  readonly displayName: string | null;
  /** By entity name. */
  readonly values: ReadonlyMap<string, string | null>;
}

export interface Listing {
  readonly source: Exclude<Source, "file" | "sql">;
  /** The entity names that the settings map for this provider. */
  readonly entityNames: readonly string[];
  readonly people: readonly Person[];
}

/** The names that query history may know a person by, the one to sign in with first. */
export const namesAmong = (...names: readonly (string | null | undefined)[]): string[] => [
  ...new Set(names.map((name) => userName(name ?? "")).filter(Boolean)),
];

/** Letter case does not matter, and a list gives its first item. */
function attribute(record: unknown, path: string): string | null {
  let held = record;
  for (const step of path.toLowerCase().split(".")) {
    const entries = typeof held === "object" && held !== null ? Object.entries(held) : [];
    held = entries.find(([name]) => name.toLowerCase() === step)?.[1];
    if (Array.isArray(held)) [held] = held;
  }
  if (typeof held !== "object" || held === null) return String(held ?? "").trim() || null;
  throw new OperationError(
    `The attribute ${path} is not a single value. Name one of its parts: ${Object.keys(held).join(", ")}.`,
  );
}

export function valuesOf(record: unknown, paths: Readonly<Record<string, string>>): Person["values"] {
  return new Map(Object.entries(paths).map(([name, path]) => [name, attribute(record, path)]));
}
