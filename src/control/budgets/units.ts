// Where an entity stands in the tree on a day, and what it is called there.
import { type Entity, keyOf } from "../../base/names/entity.js";
import { type Day, holds } from "../../base/values/day.js";
import { groupBy } from "../../base/values/grouping.js";
import type { Engine } from "../../data/engines/engine.js";
import { periodsOf, readShelf } from "../../data/store/matching/book.js";
import { placesOf } from "../../data/store/matching/tree.js";

export interface Standing {
  /** Its name in the tree; null if it has none. */
  readonly entity_display_name: string | null;
  /** The unit above it at each level; null at the top and outside the tree. */
  readonly parents: Readonly<Record<string, string>> | null;
}

export interface Organisation {
  standingOf(entity: Entity, day: Day): Standing;
  /** Of its entity name, from 0 at the top; -1 for one that is no level. */
  depthOf(entity: Entity, day: Day): number;
}

export async function readOrganisation(engine: Engine): Promise<Organisation> {
  const trees = periodsOf(await readShelf(engine)).map(({ book: { tree }, from, to }) => ({
    from,
    to,
    levels: tree.levels,
    places: groupBy(placesOf(tree), ({ level, value }) => keyOf(level, value)),
  }));
  const treeOn = (day: Day) => trees.find((tree) => holds(tree, day));
  return {
    standingOf({ organizational_entity_name: level, organizational_entity_value: value }, day) {
      const tree = treeOn(day);
      const place = tree?.places.get(keyOf(level, value))?.find((one) => holds(one, day));
      const above = (place?.values.slice(0, -1) ?? []).map((unit, n) => [tree?.levels[n], unit]);
      return {
        entity_display_name: place?.name && place.name !== value ? place.name : null,
        parents: above.length ? Object.fromEntries(above) : null,
      };
    },
    depthOf: (entity, day) => treeOn(day)?.levels.indexOf(entity.organizational_entity_name) ?? -1,
  };
}
