// The optional columns that the settings' rules cannot do without.
import { quoted } from "../../base/files/grid.js";
import { plural } from "../../base/values/format.js";
import type { Settings } from "../settings/schema.js";
import type { SourceColumn, SourceSpec, Sources } from "./source.js";
import { labelsOf } from "./specs.js";

const OF_TYPE: Readonly<Record<string, readonly string[]>> = {
  dbt_model: ["dbt_model"],
  airflow_task: ["airflow_dag", "airflow_task"],
};

function neededOf(settings: Settings, { name, columns }: SourceSpec): SourceColumn[] {
  const { queryTags, application, customTags } = labelsOf(settings);
  if (name === "usage") return columns.filter((column) => customTags && column.name === "custom_tags");
  if (name !== "history") return [];
  const types = settings.rules.flatMap(({ when }) => when.workload ?? []).map((text) => text.split(":")[0]);
  const names = [
    ...Object.entries(OF_TYPE).flatMap(([type, own]) =>
      types.some((given) => given?.toLowerCase() === type) ? own : [],
    ),
    ...(application ? ["client_application"] : []),
  ];
  return columns.filter(
    (column) =>
      names.includes(column.name) || (column.mapKey !== undefined && queryTags.includes(column.mapKey)),
  );
}

/** What to say where an opened source, or some of its files, lacks one. */
export function lackingLabels(settings: Settings, spec: SourceSpec, sources: Sources): string | undefined {
  const { files, lacks } = sources;
  if (!sources[spec.name]) return undefined;
  const places = files?.filter(({ source }) => source === spec.name).map(({ name }) => name) ?? [spec.table];
  const needed = neededOf(settings, spec);
  const lackingIn = (place: string): SourceColumn[] =>
    needed.filter(({ name }) => lacks?.(spec.name, place, name));
  const [first, ...others] = places.filter((place) => lackingIn(place).length);
  if (first === undefined) return undefined;
  const titles = lackingIn(first).map(({ name, mapKey }) =>
    mapKey === undefined ? name : `the query tag ${quoted(mapKey)}`,
  );
  const like = others.length ? ` (like ${plural(others.length, "other file")})` : "";
  const advice = files
    ? 'Pull again, or export those days with the queries of a new "chargeback init"'
    : `Name a table or view that has the column in sources.${spec.name}`;
  return `${first}${like} has no column for ${[...new Set(titles)].join(", ")}. Rules and workloads.query_tags find nothing there. ${advice}.`;
}
