// Signs that an import does something other than what was meant.
import { quoted } from "../../../../base/files/grid.js";
import { placeOf } from "../../../../base/files/sheet.js";
import type { Day } from "../../../../base/values/day.js";
import { formatAmount, plural } from "../../../../base/values/format.js";
import { groupBy } from "../../../../base/values/grouping.js";
import type { MembershipChange } from "../changes.js";
import { headerOf } from "../columns.js";
import type { Members } from "../ledger.js";
import type { Aliases } from "../people.js";
import { valueOn } from "../periods.js";
import { among } from "./layout.js";
import type { UserLine, UsersFile } from "./users-file.js";

/** Among fewer people, a department each is nothing unusual. */
const FEWEST_FOR_VARIETY = 8;

/** "sales" and "Sales" would get an invoice each, and so would everyone under a column of staff numbers. */
export function valueWarnings({ sheet, users }: UsersFile, isChosen: boolean): string[] {
  const filled = users.flatMap(({ lines }) => lines).filter(({ value }) => value !== null);
  return [...groupBy(filled, (line) => line.entityName)].flatMap(([name, lines]) => {
    const firsts = new Map<string, UserLine>();
    for (const line of lines) if (!firsts.has(line.value ?? "")) firsts.set(line.value ?? "", line);
    const warnings = [...groupBy(firsts.values(), ({ value }) => value?.toLowerCase()).values()].flatMap(
      ([first, other]) =>
        other
          ? `${placeOf(sheet, other.row)}: ${quoted(other.value ?? "")} and ${quoted(first.value ?? "")} on ${sheet.unit} ` +
            `${first.row.line} differ only in letter case, and count as two entities.`
          : [],
    );
    if (
      isChosen ||
      users.length < FEWEST_FOR_VARIETY ||
      firsts.size < Math.max(FEWEST_FOR_VARIETY, lines.length * 0.9)
    )
      return warnings;
    return [
      ...warnings,
      `${sheet.path}: nearly every row has its own ${name} (${plural(firsts.size, "value")}), and reports will show them all. ` +
        `If it is no entity, choose the columns with --entities, and remove it with "chargeback users forget --entity ${name}".`,
    ];
  });
}

/** An earlier import may have made entities of columns that this one leaves out. */
export function staleWarnings(
  { sheet, layout }: UsersFile,
  known: readonly string[],
  isChosen: boolean,
): string[] {
  const unfit = [...layout.ignored].filter(([, why]) => why === "personal" || (!isChosen && why !== "empty"));
  const held = among(
    known,
    unfit.map(([name]) => name),
  );
  if (!held.length) return [];
  return [
    `The store still holds ${plural(held.length, "entity name")} that this import of ${sheet.path} leaves out. To keep one up ` +
      `to date, name it in --entities. To remove them, use "chargeback users forget --entity ${held.join(",")}".`,
  ];
}

export function costWarnings({ sheet }: UsersFile, names: ReadonlySet<string>, aliases: Aliases): string[] {
  const [example] = aliases.keys();
  const withCost = new Set([...aliases.values()].flat());
  const costless = [...names].filter((name) => !withCost.has(name));
  if (example && costless.length === names.size) {
    return [
      `None of the users in ${sheet.path} has any stored cost. The file has names such as ${quoted(costless[0] ?? "")}, ` +
        `and query history such as ${quoted(example)}. "chargeback users unassigned" lists those who have.`,
    ];
  }
  const spaced = costless.filter((name) => name.includes(" "));
  if (!example || !spaced[0]) return [];
  return [
    `${sheet.path}: no cost is stored under ${plural(spaced.length, "name")} with a space, such as ${quoted(spaced[0])}. ` +
      "A user must be named as in query history, which is by e-mail address for most people.",
  ];
}

export function departureWarnings(before: Members, after: Members, today: Day): string[] {
  const counts = new Map<string, { staying: number; leaving: number }>();
  for (const [key, { entityName, timeline }] of before) {
    if (valueOn(timeline, today) === null) continue;
    const count = counts.get(entityName) ?? { staying: 0, leaving: 0 };
    count[valueOn(after.get(key)?.timeline ?? timeline, today) === null ? "leaving" : "staying"]++;
    counts.set(entityName, count);
  }
  return [...counts].flatMap(([name, { staying, leaving }]) =>
    leaving > Math.max(staying, 1)
      ? `${formatAmount(leaving)} of ${plural(leaving + staying, "user")} lose their ${name}. If this is only a part of the list, ` +
        "import the whole one today, which undoes that."
      : [],
  );
}

export function pastWarnings(
  { sheet, layout }: UsersFile,
  changes: readonly MembershipChange[],
  { today, from, dryRun }: { today: Day; from: Day | null; dryRun: boolean },
): string[] {
  const restated = changes.filter(({ old_value, start_date }) => old_value !== null && start_date < today);
  if (!restated.length) return [];
  const effect = `change past days for ${plural(restated.length, "membership")}, and their cost moves with them.`;
  const start = layout.roles.start && quoted(headerOf(sheet, layout.roles.start));
  if (!start || restated.every(({ change, start_date }) => change === "left" || start_date === from))
    return [`The dates given ${effect}`];
  const undo = dryRun
    ? ""
    : "import the previous file with --from 2000-01-01, which restores the past, and then ";
  return [
    `The dates under ${start} ${effect} If they are hire dates, ${undo}import this file with --ignore ${start}.`,
  ];
}
