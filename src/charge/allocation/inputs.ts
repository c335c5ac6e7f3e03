import { nullColumn, typedNull } from "../../base/sql/nulls.js";
import { join, type Sql, sql } from "../../base/sql/sql.js";
import { type DayRange, FIRST_DAY, LAST_DAY } from "../../base/values/day.js";
import type { Engine } from "../../data/engines/engine.js";
import type { Session } from "../../data/session.js";
import type { Rules } from "../../data/settings/schema.js";
import { type Access, openSources } from "../../data/sources/open.js";
import type { SourceName, SourceSpec, Sources } from "../../data/sources/source.js";
import { type HistoryNeeds, historyNeeds, sourceSpecs } from "../../data/sources/specs.js";
import { NARROW_USAGE, narrowed } from "./classify.js";

export const ALL_DAYS: DayRange = { from: FIRST_DAY, to: LAST_DAY };

/** The opened sources. One that is missing reads as empty. */
export interface Inputs extends HistoryNeeds, Pick<Sources, "cloudRemarks" | "files"> {
  readonly engine: Engine;
  readonly specs: readonly SourceSpec[];
  readonly sources: Readonly<Record<SourceName, Sql>>;
  /** The sources that are there. */
  readonly found: readonly SourceName[];
  /** Set where the sources are opened for `scope: account`: the days on which all usage is charged. */
  readonly accountDays?: readonly DayRange[];
  /** Where the sources are, if they are files. */
  readonly folder: string;
  /** Queries for cloud cost that is remembered or stored, in the columns of `CLOUD_ROW`. */
  readonly earlierCloudCost?: readonly Sql[];
}

export const specOf = ({ specs }: Pick<Inputs, "specs">, source: SourceName): SourceSpec =>
  specs.find(({ name }) => name === source) as SourceSpec;

export const readsTags = (inputs: Pick<Inputs, "specs">): boolean =>
  specOf(inputs, "usage").columns.some(({ name }) => name === "custom_tags");

export function emptySource(spec: SourceSpec): Sql {
  return sql`(SELECT ${join(spec.columns.map(nullColumn))}, ${typedNull("STRING")} AS source_file WHERE false)`;
}

type Opened = Omit<Inputs, keyof HistoryNeeds> & Pick<Sources, "lacks">;

/** Opens `specs`. The rest of `all` read as empty. */
export async function openSpecs(
  session: Session & Access,
  specs: readonly SourceSpec[],
  all: readonly SourceSpec[] = specs,
): Promise<Opened> {
  session.progress({ message: "Reading the sources" });
  const opened = await openSources(session, specs);
  const sources = Object.fromEntries(all.map((spec) => [spec.name, opened[spec.name] ?? emptySource(spec)]));
  return {
    engine: session.engine,
    folder: session.settings.source,
    specs,
    sources: sources as Inputs["sources"],
    found: specs.map(({ name }) => name).filter((name) => opened[name]),
    files: opened.files,
    lacks: opened.lacks,
    cloudRemarks: opened.cloudRemarks,
  };
}

/** Under `scope: account` every day is charged whole, and usage is cut down to what a run keeps of it. */
export function inScope({ settings }: Session, inputs: Inputs): Inputs {
  if (settings.scope !== "account") return inputs;
  return {
    ...inputs,
    specs: inputs.specs.map((spec) => (spec.name === "usage" ? { ...spec, columns: NARROW_USAGE } : spec)),
    sources: { ...inputs.sources, usage: narrowed(inputs.sources.usage) },
    accountDays: [ALL_DAYS],
  };
}

/** Opens the sources with the columns that any of `allocations` needs. */
export async function openInputs(
  session: Session,
  allocations: readonly Rules["allocation"][] = [session.settings.allocation],
): Promise<Inputs> {
  const needs = historyNeeds(allocations);
  const opened = await openSpecs(session, sourceSpecs(session.settings, needs));
  return inScope(session, { ...needs, ...opened });
}
