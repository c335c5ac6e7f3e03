// A charge's entities, as the tags of FOCUS rows.
import { UNASSIGNED } from "../../base/names/entity.js";
import { IDLE, UNATTRIBUTED } from "../../base/names/user-name.js";
import { type Day, LAST_DAY } from "../../base/values/day.js";
import { groupBy } from "../../base/values/grouping.js";
import { Money } from "../../base/values/money.js";
import { unitsIn } from "../../control/finance/parents.js";
import type { Engine } from "../../data/engines/engine.js";
import { selectRelation } from "../../data/store/select.js";
import { CHARGED_MEMBERSHIP } from "../../data/store/tables/directory.js";
import type { Stretch } from "./focus-payers.js";
import { unpackedAll } from "./packed.js";

type Member = Record<
  "user_name" | `organizational_entity_${"name" | "value"}` | "share_percent" | "start_date" | "end_date",
  string
>;

type Tag = readonly [name: string, value: string];

/** A tag holds one value, so that of a user who is split names each entity with its percentage. */
function tagsOf(current: readonly Member[]): Tag[] {
  return [...groupBy(current, (member) => member.organizational_entity_name)].map(([name, parts]) => {
    const values = parts.map(({ organizational_entity_value: entity, share_percent }) =>
      parts.length > 1 ? `${entity} ${new Money(share_percent)}%` : entity,
    );
    return [name, values.join(", ")] as const;
  });
}

const asJson = (tags: readonly Tag[]): string | null =>
  tags.length
    ? JSON.stringify(Object.fromEntries(tags.map(([name, value]) => [`chargeback/${name}`, value]).sort()))
    : null;

/** What `payers` says of a charge. A person who is split by percent keeps their own tag, which has the percentages. */
function tagsWith(payers: string, personal: readonly Tag[], { names, levels }: Stretch): Tag[] {
  const cells = unpackedAll(payers);
  const given = names.flatMap((name, n) => [
    ...unitsIn(cells[2 * n] ?? null),
    [name, cells[2 * n + 1] ?? ""] as const,
  ]);
  const decided = new Set([...levels, ...given.flatMap(([name, entity]) => (entity ? name : []))]);
  return [
    ...personal.filter(([name]) => !decided.has(name)),
    ...given.filter(([, entity]) => entity && ![UNASSIGNED, UNATTRIBUTED, IDLE].includes(entity)),
  ];
}

/** To be asked for days in order. A user's tags are kept until one of their periods starts or ends. */
export type TagsOn = (day: Day, user: string, payers: string | null | undefined) => string | null;

interface Personal {
  readonly tags: readonly Tag[];
  readonly json: string | null;
  readonly byPayers: Map<string, string | null>;
  readonly lastDay: string;
  readonly nextStart: string;
}

/** Under an entity name that nothing else gives, the views too go by charged_membership alone. */
export async function readTags(engine: Engine, stretch: Stretch): Promise<TagsOn> {
  const members: Member[][] = [];
  for await (const rows of selectRelation(CHARGED_MEMBERSHIP, stretch).read(engine))
    members.push(rows as Member[]);
  const byUser = groupBy(members.flat(), (member) => member.user_name);
  const kept = new Map<string, Personal>();
  const first = (days: string[]): string => days.sort()[0] ?? LAST_DAY;
  const ofUser = (day: Day, user: string): Personal => {
    const known = kept.get(user);
    if (known && day <= known.lastDay && day < known.nextStart) return known;
    const periods = byUser.get(user.toLowerCase()) ?? [];
    const current = periods.filter(({ start_date, end_date }) => start_date <= day && day <= end_date);
    const tags = tagsOf(current);
    const found = {
      tags,
      json: asJson(tags),
      byPayers: new Map(),
      lastDay: first(current.map(({ end_date }) => end_date)),
      nextStart: first(periods.map(({ start_date }) => start_date).filter((start) => start > day)),
    };
    kept.set(user, found);
    return found;
  };
  return (day, user, payers) => {
    if (!stretch.tagsAll && (user === IDLE || user === UNATTRIBUTED)) return null;
    const { tags, json, byPayers } = ofUser(day, user);
    if (!payers) return json;
    if (!byPayers.has(payers)) byPayers.set(payers, asJson(tagsWith(payers, tags, stretch)));
    return byPayers.get(payers) ?? null;
  };
}
