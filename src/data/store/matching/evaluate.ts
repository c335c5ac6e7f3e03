// The one evaluator: who pays for a line of cost on a day. Pure.
import type { Day } from "../../../base/values/day.js";
import { byText } from "../../../base/values/grouping.js";
import { type Offer, PERSON, type Question, type Rule } from "./offers.js";
import type { Units } from "./tree.js";

/** All of a line. Weights stay exact through three splits by percent. */
const WHOLE = 10n ** 18n;

interface Unit {
  /** From the top down; none for nobody. */
  readonly values: readonly string[];
  /** The entity, or in the tree its path. */
  readonly payer: string | null;
}

export interface Part extends Unit {
  readonly weight: bigint;
  readonly rule: string | null;
  readonly narrowedBy: string | null;
  /** See the column payer_day.person_within. */
  readonly personWithin: string | null;
}

export interface Outcome {
  /** In the order of their payers. */
  readonly parts: readonly Part[];
  /** The first value that was no unit, as NAME=VALUE. */
  readonly passedOver: string | null;
  /** Whether a rule that shares had its turn, whatever came of it. */
  readonly isShared: boolean;
}

export interface Setting {
  readonly units: Units;
  /** The units' own cost over the 30 days up to a day. */
  readonly shares: (level: string, day: Day) => Offer;
  /** Whether the line's user has a value under an entity name on any day. */
  readonly isPlaced: (level: string) => boolean;
}

const NOBODY: Unit = { values: [], payer: null };
const UNDECIDED: Part = { ...NOBODY, weight: WHOLE, rule: null, narrowedBy: null, personWithin: null };

type Weighed = Unit & { readonly weight: bigint };

/** The part, divided among those of the offered units that lie within it. */
function narrowed(part: Part, offered: readonly Weighed[], rule: string): Part[] {
  const depth = part.values.length;
  const within = offered.filter(
    ({ values }) => !depth || (values.length > depth && part.values.every((value, n) => value === values[n])),
  );
  const total = within.reduce((sum, { weight }) => sum + weight, 0n);
  if (!total) return [part];
  return within.map(({ values, payer, weight }) => ({
    values,
    payer,
    weight: (part.weight * weight) / total,
    rule: payer !== null && !depth ? rule : part.rule,
    narrowedBy: payer !== null && depth ? rule : part.narrowedBy,
    personWithin: part.personWithin,
  }));
}

const inOrder = (a: Part, b: Part): number =>
  byText(a.payer ?? "\uffff", b.payer ?? "\uffff") ||
  byText(`${a.rule}`, `${b.rule}`) ||
  byText(`${a.narrowedBy}`, `${b.narrowedBy}`);

/** The units of a day's shares, which every shared line asks for. They are in order, so that sorting its parts is quick. */
const sharers = new WeakMap<Offer, Weighed[]>();

/** The first rule that gives a unit assigns the line. Later ones may only narrow it within that unit. */
export function evaluate(
  rules: readonly Rule[],
  question: Question,
  { units, shares, isPlaced }: Setting,
): Outcome {
  const { levels, inTree, moment } = question;
  let parts = [UNDECIDED];
  let passedOver: string | null = null;
  let isShared = false;
  const unitOf = (level: string, value: string): Unit => {
    if (!inTree) return { values: [value], payer: value };
    const [place, rival] = units.named(level, value).filter((one) => moment.isIn(one));
    return place && !rival ? { values: place.values, payer: place.path } : NOBODY;
  };
  /** Of the narrowest level at which the rule names any unit. */
  const offerOf = (rule: Rule, decided: number): Weighed[] => {
    for (const level of levels.slice(decided).reverse()) {
      const given = rule.offers(level, question);
      const unitsIn = (offer: Offer): Weighed[] =>
        offer.map(({ value, weight }) => ({ ...unitOf(level, value), weight }));
      if (given === "share") {
        isShared = true;
        moment.isIn({ from: moment.day, to: moment.day });
        const offer = shares(level, moment.day);
        const known =
          sharers.get(offer) ??
          unitsIn(offer)
            .filter(({ payer }) => payer !== null)
            .sort((a, b) => byText(a.payer ?? "", b.payer ?? ""));
        sharers.set(offer, known);
        if (known.length) return known;
        continue;
      }
      for (const offer of given) {
        const found = unitsIn(offer);
        const stranger = offer[found.findIndex(({ payer }) => payer === null)];
        if (stranger) passedOver ??= `${level}=${stranger.value}`;
        if (found.some(({ payer }) => payer !== null)) return found;
      }
    }
    return [];
  };
  for (const rule of rules) {
    const decided = parts.reduce((least, { values }) => Math.min(least, values.length), levels.length);
    if (decided === levels.length) break;
    if (rule.name === PERSON && !levels.every(isPlaced))
      parts = parts.map((part) =>
        part.values.length < levels.length
          ? { ...part, personWithin: part.payer ? `${part.payer.slice(0, -1)},` : "" }
          : part,
      );
    const offered = offerOf(rule, decided);
    if (offered.length) parts = parts.flatMap((part) => narrowed(part, offered, rule.name));
  }
  return { parts: parts.sort(inOrder), passedOver, isShared };
}
