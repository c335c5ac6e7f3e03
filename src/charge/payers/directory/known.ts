import { quoted } from "../../../base/files/grid.js";
import { DEFAULT_ENTITY_NAME, type Entity, UNASSIGNED } from "../../../base/names/entity.js";
import { nearest } from "../../../base/names/nearest.js";
import { IDLE, UNATTRIBUTED } from "../../../base/names/user-name.js";
import { sqlFile } from "../../../base/sql/sql.js";
import { byText, groupBy } from "../../../base/values/grouping.js";
import type { Engine } from "../../../data/engines/engine.js";
import { ENTITY_SPELLING } from "../../../data/store/views/directory.js";

/** The values of each entity name, in order. */
export type KnownEntities = ReadonlyMap<string, readonly string[]>;

export async function knownEntities(engine: Engine): Promise<KnownEntities> {
  const rows = await engine.query<Entity>(sqlFile("charge/payers/directory/entities", ENTITY_SPELLING));
  const byName = [...groupBy(rows, (row) => row.organizational_entity_name)].sort(([a], [b]) => byText(a, b));
  const known = byName.map(
    ([name, own]) => [name, own.flatMap((row) => row.organizational_entity_value ?? []).sort()] as const,
  );
  return new Map(known.length ? known : [[DEFAULT_ENTITY_NAME, []]]);
}

const sets = new WeakMap<readonly string[], ReadonlySet<string>>();

/** Thousands of budgets may ask of the same list. */
function holds(values: readonly string[], value: string): boolean {
  const set = sets.get(values) ?? new Set([...values, UNASSIGNED, UNATTRIBUTED, IDLE]);
  sets.set(values, set);
  return set.has(value);
}

export function isKnown(known: KnownEntities, name: string, value?: string): boolean {
  const values = known.get(name);
  return values !== undefined && (value === undefined || holds(values, value));
}

/** Why the directory has no such entity name or value, with the nearest that it has; undefined if it has. */
export function whyUnknown(known: KnownEntities, name: string, value?: string): string | undefined {
  const values = known.get(name);
  if (!values)
    return `the directory has no entity name ${quoted(name)}. The nearest is ${nearest(name, [...known.keys()])}`;
  if (value === undefined || holds(values, value)) return undefined;
  const advice = values.length ? `The nearest is ${nearest(value, values)}` : "Import or sync the users";
  return `the directory has no ${name} ${quoted(value)}. ${advice}`;
}
