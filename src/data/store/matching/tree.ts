// The organisation as one tree, whose units may move. Pure.
import { type Day, type DayRange, holds, overlap } from "../../../base/values/day.js";
import { groupBy } from "../../../base/values/grouping.js";

/** A unit over some days. The periods of one unit never overlap. */
export interface UnitPeriod extends DayRange {
  /** An entity name. */
  readonly level: string;
  readonly value: string;
  /** The unit of the level above; null at the top. */
  readonly parent: string | null;
  readonly name: string | null;
  readonly owner: string | null;
  readonly account: string | null;
}

export interface Tree {
  /** Entity names, from the top down. Without any there is no tree. */
  readonly levels: readonly string[];
  readonly units: readonly UnitPeriod[];
}

export const NO_TREE: Tree = { levels: [], units: [] };

/** The dimension that all levels of the tree share. */
export const TREE = "(tree)";

/** A unit over days on which nothing above it changes. */
export interface Place extends UnitPeriod {
  /** The values from the top down, its own last. */
  readonly values: readonly string[];
  readonly path: string;
}

/** Written out by hand, since an object would put a level that looks like a number first. */
export const pathOf = (levels: readonly string[], values: readonly string[]): string =>
  `{${values.map((value, n) => `${JSON.stringify(levels[n])}:${JSON.stringify(value)}`).join(",")}}`;

/** From the top down. A unit has no place on days on which its parent has none. */
export function placesOf({ levels, units }: Tree): Place[] {
  const places: Place[] = [];
  for (const [depth, level] of levels.entries()) {
    const above = groupBy(
      places.filter((place) => place.level === levels[depth - 1]),
      ({ value }) => value,
    );
    for (const unit of units.filter((one) => one.level === level)) {
      const parents = depth ? (above.get(unit.parent ?? "") ?? []) : [{ ...unit, values: [] }];
      for (const parent of parents) {
        const values = [...parent.values, unit.value];
        for (const days of overlap(unit, parent))
          places.push({ ...unit, ...days, values, path: pathOf(levels, values) });
      }
    }
  }
  return places;
}

const loosely = (value: string): string =>
  value
    .trim()
    .normalize("NFC")
    .toLowerCase()
    .replace(/^0+(?=.)/, "");

/** A tree's places, for looking up. */
export class Units {
  readonly places: readonly Place[];
  private readonly alike: Map<string, Place[]>;

  constructor(readonly tree: Tree) {
    this.places = placesOf(tree);
    this.alike = groupBy(this.places, ({ level, value }) => `${level} ${loosely(value)}`);
  }

  /** On any day: the unit that is spelt so, else those that differ only in case or leading zeros. */
  named(level: string, value: string): Place[] {
    const alike = this.alike.get(`${level} ${loosely(value)}`) ?? [];
    return alike.some((place) => place.value === value)
      ? alike.filter((place) => place.value === value)
      : alike;
  }

  /** The unit that a value stands for on a day, if only one fits. */
  find(level: string, value: string, day: Day): Place | undefined {
    const [place, rival] = this.named(level, value).filter((one) => holds(one, day));
    return rival ? undefined : place;
  }
}
