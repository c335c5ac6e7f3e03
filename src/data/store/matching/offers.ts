// The rules of the settings, and the built-in ones for owners, tags and the person, all in one form. Pure.
import { UNASSIGNED } from "../../../base/names/entity.js";
import { IDLE, UNATTRIBUTED, userName } from "../../../base/names/user-name.js";
import { type Day, type DayRange, FIRST_DAY, LAST_DAY, later } from "../../../base/values/day.js";
import { groupBy } from "../../../base/values/grouping.js";
import { Money } from "../../../base/values/money.js";
import { tagKey } from "../../settings/directory.js";
import type { Payer, PayerRule } from "../../settings/rules.js";
import { conditionOf, type Labelled, type Names } from "./conditions.js";

/** Entities of one name, each with its weight. */
export type Offer = readonly { readonly value: string; readonly weight: bigint }[];

/** A day, which notes how long all that was asked about it stays true. */
export class Moment {
  private before: string = LAST_DAY;
  private through: string = LAST_DAY;

  constructor(readonly day: Day) {}

  isIn({ from, to }: DayRange): boolean {
    if (this.day < from && from < this.before) this.before = from;
    if (this.day <= to && to < this.through) this.through = to;
    return from <= this.day && this.day <= to;
  }

  lastsUntil(day: Day): boolean {
    return day < this.before && day <= this.through;
  }
}

export interface Question {
  readonly labelled: Labelled;
  readonly moment: Moment;
  /** The entity names that are decided together: the levels of the tree, or one that stands alone. */
  readonly levels: readonly string[];
  readonly inTree: boolean;
}

export interface Rule {
  readonly name: string;
  /** What it offers under an entity name, best first; "share" for the units' own cost. */
  offers(level: string, question: Question): readonly Offer[] | "share";
}

type Dated = DayRange & Readonly<Record<"level" | "value", string>>;
export type Membership = Dated & Readonly<Record<"user_name" | "share_percent", string>>;
export type Ownership = Dated & Readonly<Record<"owned" | "user_name", string>>;

/** What the store knows beside the book. It holds for closed months too. */
export interface Directory {
  readonly members: readonly Membership[];
  readonly owners: readonly Ownership[];
  /** For each entity name, the keys in order, and the entity for a value in lower case. */
  readonly tags: ReadonlyMap<
    string,
    { readonly keys: readonly string[]; readonly values: ReadonlyMap<string, string> }
  >;
  readonly names: Names;
}

export const OWNER = "(owner)";
export const TAG = "(tag)";
export const PERSON = "(person)";

const RESERVED: readonly string[] = [UNASSIGNED, UNATTRIBUTED, IDLE];
const wholly = (value: string | undefined): Offer[] =>
  value && !RESERVED.includes(value) ? [[{ value, weight: 1n }]] : [];
const millionths = (percent: string): bigint => BigInt(new Money(percent).times(10_000).toFixed(0));

function offersOf(payer: Payer): (labelled: Labelled) => readonly Offer[] | "share" {
  if (typeof payer === "string") return () => wholly(payer.normalize("NFC"));
  const { tag, query_tag, split } = payer;
  const key = tagKey(tag ?? "");
  if (tag) return (labelled) => wholly(labelled.tag(key));
  if (query_tag) return (labelled) => wholly(labelled.queryTag(query_tag));
  if (!split) return () => "share";
  const parts = Object.entries(split).map(([value, percent]) => ({
    value: value.trim().normalize("NFC"),
    weight: millionths(percent),
  }));
  return () => [parts.filter(({ weight }) => weight > 0n)];
}

function written(rule: PayerRule): Rule {
  const days = { from: rule.from ?? FIRST_DAY, to: rule.to ?? LAST_DAY };
  const charged = new Map(Object.entries(rule.charge).map(([level, payer]) => [level, offersOf(payer)]));
  return {
    name: rule.name,
    offers: (level, { labelled, moment }) =>
      (charged.has(level) && moment.isIn(days) && charged.get(level)?.(labelled)) || [],
  };
}

/** From the narrowest to the widest of what an owner rule can be about. */
function owners(all: Directory["owners"]): (labelled: Labelled) => Rule[] {
  const byKey = groupBy(all, ({ user_name, owned }) => `${user_name} ${owned}`);
  return ({ line: { user_name, resource_type, resource_id, product } }) => {
    const owned =
      resource_type === "warehouse"
        ? [resource_id, "*"]
        : [`resource:${resource_id}`, `product:${product}`, "product:*"];
    return owned.flatMap((what): Rule[] => {
      const own = byKey.get(`${user_name} ${what}`);
      if (!own) return [];
      const offers: Rule["offers"] = (level, { moment }) =>
        own.flatMap((one) =>
          one.level === level && moment.isIn(one) ? [[{ value: one.value, weight: 1n }]] : [],
        );
      return [{ name: OWNER, offers }];
    });
  };
}

const tagged = (tags: Directory["tags"], of: "tags" | "job_tags"): Rule => ({
  name: TAG,
  offers(level, { labelled }) {
    const { keys = [], values } = tags.get(level) ?? {};
    return keys.flatMap((key) => {
      const text = labelled.tag(key, of);
      return text && !RESERVED.includes(text)
        ? [[{ value: values?.get(userName(text)) ?? text, weight: 1n }]]
        : [];
    });
  },
});

function person(own: readonly Membership[]): Rule {
  const weights = new Map(own.map((one) => [one, millionths(one.share_percent)]));
  return {
    name: PERSON,
    offers(level, { moment, levels, inTree }) {
      const placed = own.filter((one) => levels.includes(one.level));
      let held = placed.filter((one) => moment.isIn(one));
      if (inTree && !held.length) {
        // Someone who has left keeps their last unit.
        const last = placed.flatMap(({ to }) => (to < moment.day ? to : [])).reduce(later, FIRST_DAY);
        held = placed.filter(({ to }) => to === last);
      }
      const offer = held.flatMap((one) =>
        one.level === level ? { value: one.value, weight: weights.get(one) ?? 0n } : [],
      );
      return offer.length ? [offer] : [];
    },
  };
}

/** For each line, the rules that may have a say, in their order. */
export function rulesFor(rules: readonly PayerRule[], directory: Directory): (labelled: Labelled) => Rule[] {
  const own = rules.map((rule) => ({ rule: written(rule), holds: conditionOf(rule, directory.names) }));
  const people = new Map(
    [...groupBy(directory.members, ({ user_name }) => user_name)].map(([name, rows]) => [name, person(rows)]),
  );
  const [nobody, ownersOf] = [person([]), owners(directory.owners)];
  const [tag, jobTag] = [tagged(directory.tags, "tags"), tagged(directory.tags, "job_tags")];
  return (labelled) => {
    const { user_name, basis } = labelled.line;
    const who = people.get(user_name?.toLowerCase() ?? "") ?? nobody;
    return [
      ...own.flatMap(({ rule, holds }) => (holds(labelled) ? rule : [])),
      ...ownersOf(labelled),
      // Only a task on a shared cluster is both measured and has a job's tags.
      ...(basis === "measured" ? [jobTag, who, tag] : [tag, who]),
    ];
  };
}
