// Whose cost a report holds, and the entity names that it can be grouped by.
import { InputError } from "../../base/errors.js";
import { DEFAULT_ENTITY_NAME } from "../../base/names/entity.js";
import { raw, type Sql, sql, table, value } from "../../base/sql/sql.js";
import type { DayRange } from "../../base/values/day.js";
import { byText, groupBy } from "../../base/values/grouping.js";
import { knownEntities, whyUnknown } from "../../charge/payers/directory/known.js";
import type { Engine } from "../../data/engines/engine.js";
import { periodsOf, readShelf } from "../../data/store/matching/book.js";
import { pathHolds } from "../access/reader.js";
import type { Entity } from "./data.js";

export interface Scope {
  readonly entity: Entity | null;
  readonly entityNames: readonly string[];
  /** The levels of the tree below the entity's own, each with the days on which it is one. */
  readonly below?: ReadonlyMap<string, readonly DayRange[]>;
  readonly asked: DayRange;
}

async function levelsBelow(engine: Engine, { name }: Entity): Promise<Map<string, DayRange[]>> {
  const levels = periodsOf(await readShelf(engine))
    .reverse()
    .flatMap(({ book: { tree }, from, to }) => {
      const depth = tree.levels.indexOf(name);
      return depth < 0 ? [] : tree.levels.slice(depth + 1).map((level) => ({ level, from, to }));
    });
  return groupBy(levels, ({ level }) => level);
}

export async function scopeOf(engine: Engine, entity: Entity | null, asked: DayRange): Promise<Scope> {
  if (entity) {
    const problem = whyUnknown(await knownEntities(engine), entity.name, entity.value);
    if (problem) throw new InputError(`--entity: ${problem}.`);
    const below = await levelsBelow(engine, entity);
    return { entity, entityNames: [entity.name, ...below.keys()], below, asked };
  }
  const rows = await engine.query<{ name: string }>(
    sql`SELECT DISTINCT organizational_entity_name AS name FROM ${table("cost_entity_user_day")}`,
  );
  const usualFirst = (name: string): number => Number(name !== DEFAULT_ENTITY_NAME);
  const names = rows.map(({ name }) => name).sort((a, b) => usualFirst(a) - usualFirst(b) || byText(a, b));
  return { entity, entityNames: names.length ? names : [DEFAULT_ENTITY_NAME], asked };
}

/** Holds for the entity's own rows, which have each of its costs once. */
export const isOwn = ({ entity }: Scope): Sql =>
  entity
    ? sql`organizational_entity_name = ${value(entity.name)} AND organizational_entity_value = ${value(entity.value)}`
    : raw("true");

/** Holds for those, and for the rows of the units under it. */
export const isOwnOrUnder = (scope: Scope): Sql =>
  scope.entity && scope.below?.size
    ? sql`((${isOwn(scope)}) OR ${pathHolds(raw("parents"), scope.entity)})`
    : isOwn(scope);
