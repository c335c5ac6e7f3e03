// Which days a run examines, in which batches, and under which rules. Pure, so that every edge has a test.
import {
  addDays,
  type Day,
  type DayRange,
  daysBetween,
  earlier,
  inAny,
  LAST_DAY,
  monthOf,
} from "../../base/values/day.js";
import { byText, groupBy } from "../../base/values/grouping.js";
import type { Rules } from "../../data/settings/schema.js";
import { batchesOf } from "../allocation/batches.js";
import { inScope } from "../allocation/bills.js";
import type { Changes } from "../intake/intake.js";
import { type Change, DATED, hasRows } from "../intake/ledger.js";
import {
  type Calendar,
  isInOpenMonth,
  isOpen,
  standingOf,
  takesNewDiscounts,
  takesNewRules,
} from "./calendar.js";
import { discountsOn, type Rediscounted } from "./discounts.js";
import type { Computed } from "./facts.js";
import { ofKind, rangeOf } from "./notes.js";
import type { State } from "./state.js";

/** The rules of a bill on a day, as JSON. */
export type RulesOf = (day: Day, stored?: Computed) => string;

/** A day keeps the rules that it was stored with. A late bill among stored days follows the nearest of its month. */
export function rulesByDay(
  outline: readonly Computed[],
  calendar: Calendar,
  today: Rules,
  accountDays: readonly DayRange[] = [],
): RulesOf {
  const ruled = groupBy(
    outline.filter(({ settings }) => settings),
    ({ billing_date }) => monthOf(billing_date),
  );
  const keptOn = (day: Day, stored?: Computed): string | null | undefined => {
    if (takesNewRules(calendar, day)) return null;
    if (stored?.settings) return stored.settings;
    if (isOpen(calendar, day) && isInOpenMonth(calendar, day)) return null;
    const distance = ({ billing_date }: Computed): number => Math.abs(daysBetween(billing_date, day) - 0.1);
    return ruled
      .get(monthOf(day))
      ?.reduce((nearest, other) => (distance(other) < distance(nearest) ? other : nearest)).settings;
  };
  const known = new Map<string, string>();
  return (day, stored) => {
    // A day that found no price has no currency to keep.
    const isUnpriced = stored?.dbu_cost === null && stored.cloud_cost === null;
    const key = `${day} ${isUnpriced} ${stored?.settings}`;
    if (!known.has(key)) {
      const { allocation, pricing } = JSON.parse(keptOn(day, stored) ?? JSON.stringify(today)) as Rules;
      const currency = isUnpriced ? today.pricing.currency : pricing.currency;
      const discounts = takesNewDiscounts(calendar, day)
        ? discountsOn(day, pricing.discounts, today.pricing.discounts)
        : pricing.discounts;
      known.set(
        key,
        JSON.stringify(
          inScope({ allocation, pricing: { ...pricing, currency, discounts } }, inAny(accountDays, day)),
        ),
      );
    }
    return known.get(key) as string;
  };
}

/** Auto-termination goes up to 10,000 minutes, so work bears on the shares of that many days after it. */
const WORK_REACH_DAYS = 8;
/** How far from a day's unplaced cloud cost new usage may show whose it is. */
const PLACE_REACH_DAYS = 31;
const OF_BILLS = ["usage", "cloud_cost"];

export interface Situation {
  readonly state: Pick<State, "calendar" | "outline" | "notes" | "tornDays" | "billedDays">;
  readonly changes: Changes;
  readonly rulesOf: RulesOf;
  readonly rediscounted: readonly Rediscounted[];
  /** The days that lack labels. */
  readonly toLabel?: ReadonlyMap<Day, unknown>;
  readonly force: boolean;
  /** Whether the store remembers what is delivered, and so examines it whether its day is due or not. */
  readonly remembers: boolean;
}

export interface Plan {
  /** The days to examine, oldest first. */
  readonly examined: readonly Day[];
  /** New and recent days that are stored as the sources and the rules would give them. */
  readonly unchanged: readonly Day[];
  /** Every day that has a bill, or has had one. */
  readonly billed: readonly Day[];
}

/** Oldest first. */
export function billedDays({ state, changes }: Pick<Situation, "state" | "changes">): Day[] {
  const fresh = changes.changed.filter((change) => OF_BILLS.includes(change.source) && hasRows(change));
  return [...new Set([...state.billedDays, ...state.tornDays, ...fresh.map(({ day }) => day)])].sort();
}

export function planDays({
  state,
  changes,
  rulesOf,
  rediscounted,
  toLabel,
  force,
  remembers,
}: Situation): Plan {
  const { calendar, notes } = state;
  const stored = groupBy(state.outline, ({ billing_date }) => billing_date);
  const daysWith = (test: (change: Change) => boolean): Day[] => [
    ...new Set(changes.changed.filter(test).map(({ day }) => day)),
  ];
  const billed = billedDays({ state, changes });
  const delivered = daysWith((change) => [...OF_BILLS, "history"].includes(change.source) && hasRows(change));
  const first = (test: (change: Change) => boolean): Day => daysWith(test).reduce(earlier, LAST_DAY);
  const [repricedFrom, describedFrom] = [
    first(({ source }) => source === "prices"),
    first(({ source }) => !(source in DATED) && source !== "workspaces"),
  ];
  const [worked, used] = [
    daysWith(({ source }) => Boolean(DATED[source])),
    daysWith(({ source }) => source === "usage"),
  ];
  const linked = changes.linked.flatMap(({ from, to }) => [from, to]);

  const touched = new Set([
    ...daysWith(({ source }) => source in DATED),
    ...linked,
    ...state.tornDays,
    ...(toLabel?.keys() ?? []),
    ...ofKind(notes, "unlabelled").flatMap(({ first_day }) =>
      inAny(changes.arrived, first_day) ? first_day : [],
    ),
    ...rediscounted.map(({ billing_date }) => billing_date).filter((day) => takesNewDiscounts(calendar, day)),
    // What waits for detail is no doubt, and may wait for ever, so only a new file is worth a look.
    ...ofKind(notes, "waiting").flatMap(({ detail, first_day }) =>
      detail !== "detail" || inAny(changes.arrived, first_day) ? first_day : [],
    ),
    ...ofKind(notes, "unplaced")
      .map(({ first_day }) => first_day)
      .filter((day) => used.some((other) => Math.abs(daysBetween(day, other)) <= PLACE_REACH_DAYS)),
  ]);
  const mayDiffer = (day: Day): boolean =>
    touched.has(day) ||
    day >= repricedFrom ||
    inAny(changes.gained, day) ||
    inAny(ofKind(notes, "recount").map(rangeOf), day);
  const isAsStored = (day: Day): boolean =>
    !force &&
    !mayDiffer(day) &&
    day < describedFrom &&
    !worked.some((other) => other < day && day <= addDays(other, WORK_REACH_DAYS)) &&
    (stored.get(day)?.every((bill) => bill.settings === rulesOf(day, bill)) ?? false);

  const [examined, unchanged] = [new Set(remembers ? [...delivered, ...linked] : []), new Set<Day>()];
  for (const day of billed) {
    const standing = standingOf(calendar, day);
    if (standing === "reset" || (standing === "watched" && mayDiffer(day))) examined.add(day);
    else if (standing && standing !== "watched") (isAsStored(day) ? unchanged : examined).add(day);
  }
  return { examined: [...examined].sort(), unchanged: [...unchanged].sort(), billed };
}

/** Days to examine at once, and each set of rules that their bills are computed under. */
export interface Stretch {
  readonly range: DayRange;
  readonly rules: readonly string[];
}

/** Oldest first. A stretch spans empty days, but no day with a bill that is not its own. */
export function stretchesOf(
  { examined, billed }: Plan,
  { state, rulesOf }: Pick<Situation, "state" | "rulesOf">,
  size: number,
): Stretch[] {
  const stored = groupBy(state.outline, ({ billing_date }) => billing_date);
  const rulesOn = (day: Day): string[] =>
    [...new Set([rulesOf(day), ...(stored.get(day) ?? []).map((bill) => rulesOf(day, bill))])].sort();
  const groups = [...groupBy(examined, (day) => JSON.stringify(rulesOn(day))).values()];
  return groups
    .flatMap((days) => {
      const own = new Set(days);
      const others = [...billed, ...examined].filter((day) => !own.has(day));
      return batchesOf(days, others, size).map((range) => ({ range, rules: rulesOn(range.from) }));
    })
    .sort((a, b) => byText(a.range.from, b.range.from));
}
