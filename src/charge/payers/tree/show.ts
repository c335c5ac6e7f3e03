import { keyOf } from "../../../base/names/entity.js";
import { holds, parseDay } from "../../../base/values/day.js";
import { byText, groupBy } from "../../../base/values/grouping.js";
import { type CommonOptions, withSession } from "../../../data/session.js";
import { bookOn, readShelf } from "../../../data/store/matching/book.js";
import { openStore } from "../../../data/store/open.js";

export interface ShowOrgOptions extends CommonOptions {
  /** YYYY-MM-DD. Default: today. */
  readonly date?: string;
}

export interface OrgUnit {
  readonly level: string;
  readonly value: string;
  readonly parent: string | null;
  readonly name: string | null;
  readonly owner: string | null;
  readonly account: string | null;
  /** The days on which all of this holds; 2000-01-01 and 9999-12-31 for open ends. */
  readonly start_date: string;
  readonly end_date: string;
}

export interface ShowOrgResult {
  readonly date: string;
  /** Entity names, from the top down. None where that day has no tree. */
  readonly levels: readonly string[];
  /** Each is followed by those under it. */
  readonly units: readonly OrgUnit[];
  /** Whether the day is in a closed month that keeps another tree than that of the open months. */
  readonly is_kept: boolean;
}

/** The tree that a day's cost goes by. */
export function showOrg(options: ShowOrgOptions = {}): Promise<ShowOrgResult> {
  return withSession(options, async ({ engine, today }) => {
    const date = options.date === undefined ? today : parseDay(options.date, "--date");
    await openStore(engine, "read");
    const shelf = await readShelf(engine);
    const { tree } = bookOn(shelf, date);
    const present = tree.units.filter((unit) => holds(unit, date)).sort((a, b) => byText(a.value, b.value));
    const inside = groupBy(present, ({ level, parent }) => keyOf(level, parent ?? ""));
    const under = (depth: number, above: string): OrgUnit[] =>
      (inside.get(keyOf(tree.levels[depth] ?? "", above)) ?? []).flatMap(({ from, to, ...unit }) => [
        { ...unit, start_date: from, end_date: to },
        ...under(depth + 1, unit.value),
      ]);
    return {
      date,
      levels: tree.levels,
      units: under(0, ""),
      is_kept: JSON.stringify(tree) !== JSON.stringify(shelf.current.tree),
    };
  });
}
