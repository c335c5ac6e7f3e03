// Which sources and columns a pull takes: those that the settings need, and those that earlier settings did.
import { groupsOf } from "../../base/values/grouping.js";
import type { Settings } from "../../data/settings/schema.js";
import { nameInFile } from "../../data/sources/flat-keys.js";
import { CUSTOM_TAGS } from "../../data/sources/shapes/account.js";
import type { SourceColumn, SourceSpec } from "../../data/sources/source.js";
import { fetchedSpecs, historyNeeds, labelsOf, sourceSpecs } from "../../data/sources/specs.js";
import type { Notes } from "./notes.js";

const joined = (some: readonly string[], others: readonly string[]): string[] =>
  [...new Set([...some, ...others])].sort();

/** Adds what the settings need to the notes. */
export function specsToPull(settings: Settings, notes: Notes, allSources = false): SourceSpec[] {
  const needs = historyNeeds([settings.allocation]);
  const inUse = sourceSpecs(settings).flatMap(({ columns }) => columns);
  notes.metrics = joined(notes.metrics, needs.metrics);
  notes.userTags = joined(notes.userTags, needs.userTags);
  notes.queryTags = joined(notes.queryTags, labelsOf(settings).queryTags);
  notes.customTags ||= inUse.includes(CUSTOM_TAGS);
  notes.wholeAccount ||= settings.scope === "account";
  notes.allSources ||= allSources;
  const required = inUse.filter((column) => column.required).map(nameInFile);
  const columnsOf = ({ name, columns }: SourceSpec): SourceColumn[] => {
    // One key may be dbt's, a shared identity's and a rule's at once.
    const distinct = groupsOf(columns, nameInFile).map(([column]) => column);
    if (name !== "history") return distinct;
    return distinct.map((column) => ({ ...column, required: required.includes(nameInFile(column)) }));
  };
  const scope = notes.wholeAccount ? "account" : "warehouses";
  return fetchedSpecs({ ...settings, scope }, notes.allSources, notes).map((spec) => ({
    ...spec,
    columns: columnsOf(spec),
  }));
}
