// Reads the column `parents`: where in the tree a line lies.
import { UNASSIGNED } from "../../base/names/entity.js";

export type Unit = readonly [level: string, value: string];

export interface Placed {
  readonly organizational_entity_value: string;
  readonly parents: string | null;
}

/** From the top down. Not by JSON.parse, which would put a level that looks like a number first. */
export function unitsIn(parents: string | null): Unit[] {
  const texts = (parents?.match(/"(?:[^"\\]|\\.)*"/g) ?? []).map((text) => JSON.parse(text) as string);
  return texts.flatMap((level, n): Unit[] => (n % 2 ? [] : [[level, texts[n + 1] ?? ""]]));
}

/** For cost that has no unit at its own level: the unit further up that was given it, if any. */
export const holderOf = ({ organizational_entity_value, parents }: Placed): Unit | undefined =>
  organizational_entity_value === UNASSIGNED ? unitsIn(parents).at(-1) : undefined;
