// What there is to say of the rules, given what they make of some days. Pure.
import { workloadLabel } from "../../../base/names/workload.js";
import { type DayRange, FIRST_DAY, LAST_DAY, overlap } from "../../../base/values/day.js";
import { byText, groupBy, groupsOf } from "../../../base/values/grouping.js";
import { Money, sum } from "../../../base/values/money.js";
import type { Facts } from "../../../data/store/matching/facts.js";
import type { Matcher } from "../../../data/store/matching/match.js";
import { PERSON } from "../../../data/store/matching/offers.js";
import { dimensionOf } from "../../../data/store/matching/stale.js";
import { asYaml } from "./idle-owners.js";
import { byAmount, type Charged } from "./trial.js";

export interface RuleUse {
  /** A rule's name, or (owner), (tag) or (person). */
  readonly name: string;
  /** It is `shadowed` where it fits only cost that earlier rules have taken, and `no_value` where that cost names no unit. */
  readonly status: "used" | "matches_nothing" | "shadowed" | "no_value" | "other_days";
  /** What it assigns or narrows, under the entity name of which it takes most. */
  readonly amount: string;
  readonly shadowed_by: readonly string[];
}

/** Cost that a rule or a tag has given to a unit which its user does not belong to. */
export interface Outsider {
  readonly entity_name: string;
  readonly entity_value: string;
  readonly user_name: string;
  readonly display_name: string;
  readonly rule: string;
  readonly amount: string;
}

/** A workload that no rule or tag places, and that falls to a service principal or to nobody. */
export interface Unruled {
  readonly workload: string;
  readonly user_name: string;
  readonly display_name: string;
  /** Null for nobody. */
  readonly paid_by: string | null;
  readonly amount: string;
  /** A line for `rules:` in the settings, once its unit is filled in. */
  readonly rule: string;
}

const total = (rows: readonly Charged[]): string => sum(rows.map(({ amount }) => amount)).toFixed(2);
const inOrder = <T extends { amount: string }>(all: T[]): T[] =>
  all
    .filter(({ amount }) => new Money(amount).gt(0))
    .sort((a, b) => byAmount(a, b) || byText(JSON.stringify(a), JSON.stringify(b)));

function whose({ line }: Charged, { directory }: Facts): Record<"user_name" | "display_name", string> {
  const user_name = line.user_name ?? "";
  return { user_name, display_name: directory.names.user.get(user_name.toLowerCase())?.[0] ?? user_name };
}

export function usesOf(matcher: Matcher, rows: readonly Charged[], range: DayRange): RuleUse[] {
  const byRule = groupBy(
    rows.flatMap((row) => [row.rule, row.narrowed_by].flatMap((name) => (name ? { name, row } : []))),
    ({ name }) => name,
  );
  const taken = (name: string): string =>
    groupsOf(byRule.get(name) ?? [], ({ row }) => row.dimension)
      .map((own) => ({ amount: total(own.map(({ row }) => row)) }))
      .sort(byAmount)[0]?.amount ?? "0.00";
  const places = new Map(matcher.book.rules.map(({ name }, n) => [name, n]));
  const own = matcher.book.rules.map(({ name, charge, from = FIRST_DAY, to = LAST_DAY }, place): RuleUse => {
    const use = { name, amount: taken(name), shadowed_by: [] };
    if (byRule.has(name)) return { ...use, status: "used" };
    if (!overlap(range, { from, to }).length) return { ...use, status: "other_days" };
    const dimensions = Object.keys(charge).map((level) => dimensionOf(matcher.book, level));
    const fitting = rows.filter(
      ({ line, dimension }) =>
        dimensions.includes(dimension) &&
        line.first_day <= to &&
        from <= line.last_day &&
        matcher.rulesOn(line).rules.some((rule) => rule.name === name),
    );
    const shadowed_by = [
      ...new Set(fitting.flatMap(({ rule }) => (rule && (places.get(rule) ?? place) < place ? rule : []))),
    ].sort();
    return {
      ...use,
      shadowed_by,
      status: shadowed_by.length ? "shadowed" : fitting.length ? "no_value" : "matches_nothing",
    };
  });
  const builtIn = [...byRule.keys()].filter((name) => !places.has(name)).sort();
  return [
    ...own,
    ...builtIn.map((name): RuleUse => ({ name, status: "used", amount: taken(name), shadowed_by: [] })),
  ];
}

export function outsiders(rows: readonly Charged[], facts: Facts, range: DayRange): Outsider[] {
  const own = groupBy(
    facts.members.filter((member) => overlap(member, range).length),
    ({ user_name }) => user_name,
  );
  const found = rows.flatMap((row) => {
    const [entity_name, entity_value] = [...row.entities].at(-1) ?? [];
    if (
      !entity_name ||
      !entity_value ||
      !row.rule ||
      row.rule === PERSON ||
      row.line.user_name?.startsWith("(")
    )
      return [];
    // Their narrowest unit says it, or else the narrowest that they share a level with.
    const memberships = own.get(row.line.user_name?.toLowerCase() ?? "") ?? [];
    const level = [...row.entities.keys()].findLast((name) =>
      memberships.some((member) => member.level === name),
    );
    const belongs = memberships.some(
      (member) => member.level === level && member.value === row.entities.get(level),
    );
    return belongs ? [] : { about: { entity_name, entity_value, ...whose(row, facts), rule: row.rule }, row };
  });
  return inOrder(
    groupsOf(found, ({ about }) => JSON.stringify(about)).map((same) => ({
      ...same[0].about,
      amount: total(same.map(({ row }) => row)),
    })),
  );
}

/** Under one entity name. Anyone whose name is no address counts as a service principal. */
export function unruled(matcher: Matcher, rows: readonly Charged[], facts: Facts, name: string): Unruled[] {
  const people = new Set(
    facts.members.flatMap(({ user_name, known_as }) => (known_as.includes("@") ? user_name : [])),
  );
  const isPrincipal = ({ line: { user_name } }: Charged): boolean =>
    !user_name?.includes("@") && !people.has(user_name ?? "");
  const left = rows.filter(
    (row) =>
      row.dimension === dimensionOf(matcher.book, name) &&
      (row.payer === null || (row.rule === PERSON && isPrincipal(row))),
  );
  const found = groupsOf(left, ({ line }) => JSON.stringify([line.user_name, workloadLabel(line)])).map(
    (same) => {
      const [first, workload] = [same[0], workloadLabel(same[0].line)];
      const when = { user: first.line.user_name ?? "*", workload };
      const rule = asYaml(`${workload} of ${whose(first, facts).display_name}`, when, { [name]: "UNIT" });
      return {
        workload,
        ...whose(first, facts),
        paid_by: [...first.entities.values()].at(-1) ?? null,
        amount: total(same),
        rule,
      };
    },
  );
  return inOrder(found);
}
