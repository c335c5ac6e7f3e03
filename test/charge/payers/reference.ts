// Who pays, once more: a charge at a time, in decimals of 80 digits. It shares nothing with the evaluator or the SQL.
import { groupBy } from "../../../src/base/values/grouping.js";
import { Money, sum } from "../../../src/base/values/money.js";

export const LEVELS = ["division", "department", "cost_center"];
export const NAMES = [...LEVELS, "team"];
export const NOBODY = "(unattributed)";
export const UNASSIGNED = "(unassigned)";

type Labels = Record<string, string>;
interface Dated {
  from?: string;
  to?: string;
}

/** What one user's workload cost on one day, under one set of labels. An id comes with its name, if it has one. */
export interface Charge {
  day: string;
  user: string;
  workspace: string[];
  product: string;
  resource: string[];
  workload: string[];
  application?: string;
  tags: Labels;
  queryTags?: Labels;
  /** Set for a task on a shared cluster. */
  jobTags?: Labels;
  dbu: number;
  cloud: number;
}

export type Unit = Dated & { level: string; value: string; parent: string | null };
/** `shares` gives each value its percentage. */
export type Stint = Dated & { user: string; name: string; shares: Record<string, number> };
type Payer = string | { tag?: string; query_tag?: string; split?: Record<string, number>; share?: "cost" };
export type Rule = Dated & {
  name: string;
  when: Record<string, string | string[] | Labels>;
  charge: Record<string, Payer>;
};
export type Owner = Dated & { warehouse?: string; resource?: string; product?: string; entities: Labels };
export interface Book {
  rules: Rule[];
  units: Unit[];
}
export interface Company {
  charges: Charge[];
  stints: Stint[];
  owners: Owner[];
  tags: Record<string, { keys: string[]; values?: Labels }>;
  bookOn(day: string): Book;
}

/** A part of a charge, with its payer from the top down. Nobody has the empty path. */
interface Part {
  path: string[];
  weight: Money;
  rule?: string;
}

/** The weight of each value that something gives under an entity name. */
type Values = Record<string, number | Money>;
interface Offer {
  rule: string;
  under(name: string): { values: Values; isTag?: boolean };
}

const holds = ({ from = "0", to = "9" }: Dated, day: string) => from <= day && day <= to;
const whole = (value?: string): Values => (value ? { [value]: 1 } : {});
const noShares = (): Values => ({});
const weightOf = (parts: Part[]) => sum(parts.map(({ weight }) => weight));

export function pathOn(units: Unit[], level: string, value: string, day: string): string[] {
  const unit = units.find((one) => one.level === level && one.value === value && holds(one, day));
  if (!unit) return [];
  return unit.parent
    ? [...pathOn(units, LEVELS[LEVELS.indexOf(level) - 1], unit.parent, day), value]
    : [value];
}

function unitForTag(units: Unit[], level: string, tag: string, day: string): string {
  const plain = (text: string) => text.toLowerCase().replace(/^0+/, "");
  const fitting = units.filter(
    (one) => one.level === level && plain(one.value) === plain(tag) && holds(one, day),
  );
  return fitting.length === 1 ? fitting[0].value : tag;
}

const fits = (patterns: unknown, texts: string | string[] = []) =>
  [patterns].flat().some((pattern: string) => {
    const source = pattern.replace(/[.()]/g, "\\$&").replaceAll("?", ".").replaceAll("*", ".*");
    return [texts].flat().some((text) => new RegExp(`^${source}$`, "i").test(text));
  });

const matches = (rule: Rule, charge: Charge) =>
  holds(rule, charge.day) &&
  Object.entries(rule.when).every(([field, wanted]) => {
    if (!field.endsWith("tag")) return fits(wanted, charge[field]);
    const labels = field === "tag" ? charge.tags : charge.queryTags;
    return Object.entries(wanted).every(([key, pattern]) => fits(pattern, labels?.[key]));
  });

const isShare = (payer?: Payer) => typeof payer === "object" && "share" in payer;

/** The names that are assigned together with this one on a day. */
export const namesWith = (name: string, { units }: Book) =>
  units.length && LEVELS.includes(name) ? LEVELS : [name];

export function payersOf(company: Company): (charge: Charge, name: string) => Part[] {
  const ownCosts = new Map<string, Values>();

  const rulesFor = (charge: Charge) =>
    company.bookOn(charge.day).rules.filter((rule) => matches(rule, charge));

  /** Whether a share gets its turn: earlier rules leave the charge open at its level, and its own gives no narrower unit. */
  function isShared(charge: Charge, name: string): boolean {
    const [rules, names] = [rulesFor(charge), namesWith(name, company.bookOn(charge.day))];
    const offers = offersFor(charge, noShares);
    return rules.some((rule, n) =>
      names.some(
        (level, depth) =>
          isShare(rule.charge[level]) &&
          partsOf(charge, name, offers.slice(0, n)).some(({ path }) => path.length <= depth) &&
          offered(offers[n], names, charge.day).every(({ path }) => path.length <= depth),
      ),
    );
  }

  function ownCost(name: string, day: string): Values {
    const [book, key] = [company.bookOn(day), `${name} ${day}`];
    if (ownCosts.has(key)) return ownCosts.get(key);
    const counted = company.charges.filter((charge) => {
      const age = (Date.parse(day) - Date.parse(charge.day)) / 86_400_000;
      return age >= 0 && age < 30 && !isShared(charge, name);
    });
    const costs = counted.flatMap((charge) =>
      partsOf(charge, name, offersFor(charge, noShares)).map(({ path, weight }) => ({
        value: path[namesWith(name, company.bookOn(charge.day)).indexOf(name)],
        cost: weight.times(charge.dbu + charge.cloud),
      })),
    );
    const isUnit = (value: string) =>
      namesWith(name, book).length === 1 || pathOn(book.units, name, value, day).length > 0;
    const weights = Object.fromEntries(
      [...groupBy(costs, ({ value }) => value)]
        .map(([value, own]) => [value, sum(own.map(({ cost }) => cost)).toDecimalPlaces(40)] as const)
        .filter(([value, cost]) => value && cost.gt(0) && isUnit(value)),
    );
    return ownCosts.set(key, weights).get(key);
  }

  const byRule = (rule: Rule, charge: Charge, sharesOf: typeof ownCost): Offer => ({
    rule: rule.name,
    under(name) {
      const payer = rule.charge[name];
      if (typeof payer !== "object") return { values: whole(payer) };
      if (payer.split) return { values: payer.split };
      if (payer.tag) return { values: whole(charge.tags[payer.tag]), isTag: true };
      if (payer.query_tag) return { values: whole(charge.queryTags?.[payer.query_tag]), isTag: true };
      return { values: sharesOf(name, charge.day) };
    },
  });

  function byOwners({ user, product, resource: [id], day }: Charge): Offer[] {
    const about =
      product === "SQL"
        ? [{ warehouse: id }, { warehouse: "*" }]
        : [{ resource: id }, { product }, { product: "*" }];
    return about
      .flatMap((subject) => Object.entries(subject))
      .flatMap(([key, value]) => company.owners.filter((owner) => owner[key] === value))
      .filter((owner) => user === NOBODY && holds(owner, day))
      .map(({ entities }) => ({ rule: "(owner)", under: (name) => ({ values: whole(entities[name]) }) }));
  }

  const byTags = (labels: Labels): Offer => ({
    rule: "(tag)",
    under(name) {
      const { keys = [], values = {} } = company.tags[name] ?? {};
      const value = keys.map((key) => labels[key]).find(Boolean);
      return { values: whole(values[value?.toLowerCase()] ?? value), isTag: true };
    },
  });

  const byPerson = ({ user, day }: Charge): Offer => ({
    rule: "(person)",
    under(name) {
      const own = company.stints.filter((stint) => stint.user === user && stint.name === name);
      const last = own.findLast(({ from }) => from <= day);
      const staysAfterLeaving = namesWith(name, company.bookOn(day)).length > 1;
      return { values: last && (staysAfterLeaving || holds(last, day)) ? last.shares : {} };
    },
  });

  function offersFor(charge: Charge, sharesOf = ownCost): Offer[] {
    const [person, tags] = [byPerson(charge), byTags(charge.tags)];
    const usual = charge.product === "SQL" ? [person, tags] : [tags, person];
    return [
      ...rulesFor(charge).map((rule) => byRule(rule, charge, sharesOf)),
      ...byOwners(charge),
      ...(charge.jobTags ? [byTags(charge.jobTags), person, tags] : usual),
    ];
  }

  /** What an offer gives at the narrowest level at which it names a unit. */
  function offered(offer: Offer, names: string[], day: string): Part[] {
    const { units } = company.bookOn(day);
    const levels = names.map((name) => {
      const { values, isTag } = offer.under(name);
      return Object.entries(values).map(([value, weight]) => ({
        path:
          names.length > 1
            ? pathOn(units, name, isTag ? unitForTag(units, name, value, day) : value, day)
            : [value],
        weight: new Money(weight),
      }));
    });
    return levels.findLast((parts) => parts.some(({ path }) => path.length)) ?? [];
  }

  function partsOf(charge: Charge, name: string, offers = offersFor(charge)): Part[] {
    const names = namesWith(name, company.bookOn(charge.day));
    let parts: Part[] = [{ path: [], weight: new Money(1) }];
    for (const offer of offers) {
      const given = offered(offer, names, charge.day);
      parts = parts.flatMap((part) => {
        const isWithin = ({ path }: Part) =>
          path.length > part.path.length && part.path.every((value, n) => value === path[n]);
        const takers = part.path.length ? given.filter(isWithin) : given;
        if (!takers.length) return [part];
        return takers.map(({ path, weight }) => ({
          path,
          weight: part.weight.times(weight).div(weightOf(takers)),
          rule: part.rule ?? (path.length ? offer.rule : undefined),
        }));
      });
    }
    return parts;
  }

  return partsOf;
}

export interface Terms {
  /** Named rows, such as (unassigned). */
  spread: string[];
  markup: number;
  invoice?: string;
}

/** What a month adds for each of its narrowest payers, given their usage. `row` is set where there is no unit. */
export function additionsTo(payers: { row?: string; dbu: Money; cost: Money }[], terms: Terms) {
  const inProportion = (amount: Money, weights: Money[]) => {
    const positive = weights.map((weight) => Money.max(weight, 0));
    return positive.map((weight) => amount.times(weight).div(sum(positive)));
  };
  const own = payers.map(({ row, cost }) => (row ? new Money(0) : cost));
  const spreadOf = (column: "dbu" | "cost") => {
    if (!own.some((cost) => cost.gt(0))) return payers.map(() => new Money(0));
    const given = payers.map((payer) => (terms.spread.includes(payer.row) ? payer[column] : new Money(0)));
    return inProportion(sum(given), own).map((part, n) => part.minus(given[n]));
  };
  const [spread, dbuSpread] = [spreadOf("cost"), spreadOf("dbu")];
  const billed = sum(payers.map(({ dbu }) => dbu));
  const trueUp = inProportion(
    new Money(terms.invoice ?? billed).minus(billed),
    payers.map(({ dbu }, n) => dbu.plus(dbuSpread[n])),
  );
  return payers.map(({ cost }, n) => ({
    spread: spread[n],
    true_up: trueUp[n],
    markup: sum([cost, spread[n], trueUp[n]]).times(terms.markup).div(100),
  }));
}
