// What the tree says of the entities on a statement.
import { type Month, monthRange } from "../../base/values/day.js";
import { byText } from "../../base/values/grouping.js";
import { Money } from "../../base/values/money.js";
import type { Engine } from "../../data/engines/engine.js";
import { bookOn, readShelf } from "../../data/store/matching/book.js";
import { NO_TREE, type Place, pathOf, Units } from "../../data/store/matching/tree.js";
import type { Account, Branch } from "./accounts.js";
import type { Books } from "./books.js";
import { holderOf, unitsIn } from "./parents.js";
import type { Standing } from "./statement-result.js";
import { entityLabel, spokenName } from "./wording.js";

/** The tree that a month goes by. One that was closed without any keeps its statements when it is restated. */
export async function treeOf(engine: Engine, books: Books): Promise<Units> {
  const { tree } = bookOn(await readShelf(engine), monthRange(books.month).to);
  return new Units(books.closedAt && !books.frozeParents && tree.levels.length > 1 ? NO_TREE : tree);
}

/** Where a unit was at the month's end, or else last before it. */
function placeIn(month: Month, units: Units, level: string, value: string): Place | undefined {
  const { to } = monthRange(month);
  const places = units.named(level, value).filter((place) => place.value === value);
  places.sort((a, b) => byText(a.from, b.from));
  return places.findLast(({ from }) => from <= to) ?? places[0];
}

export function standingOf({ branches }: Account, level: string, month: Month, units: Units): Standing {
  const holder = holderOf(branches[0]);
  const [unitLevel, value] = holder ?? [level, branches[0].organizational_entity_value];
  const place = placeIn(month, units, unitLevel, value);
  const name = place?.name ?? value;
  const last = place && pathOf(units.tree.levels, holder ? place.values : place.values.slice(0, -1));
  // The parents are always those of some of the lines, which a close has frozen.
  const main =
    branches.find(({ parents }) => parents === last) ??
    branches.reduce((a, b) => (new Money(b.amount).gt(a.amount) ? b : a));
  const parentsOf = ({ parents }: Branch): Record<string, string> => Object.fromEntries(unitsIn(parents));
  return {
    display_name: holder
      ? `${entityLabel({ entity_value: value, display_name: name })}, no ${spokenName(level).toLowerCase()}`
      : name,
    parents: parentsOf(main),
    ...(branches.length > 1 && {
      by_parents: branches.map((branch) => ({
        parents: parentsOf(branch),
        amount: branch.amount,
        ...(branch.reporting_amount && { reporting_amount: branch.reporting_amount }),
      })),
    }),
  };
}
