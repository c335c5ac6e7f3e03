// The owners and tags of the settings, as the rows of owner_rule and tag_rule.
import { IDLE, UNATTRIBUTED, userName } from "../../../base/names/user-name.js";
import type { Row } from "../../../base/sql/rows.js";
import { type Owner, ownedBy, type TagSource, tagKey } from "../../../data/settings/directory.js";
import type { Settings } from "../../../data/settings/schema.js";

function rowsOfOwner(owner: Owner): Row[] {
  const { entities, costs, from, to } = owner;
  return [...new Set(costs)].flatMap((cost) =>
    Object.entries(entities).map(([name, entity]) => ({
      warehouse_id: ownedBy(owner),
      user_name: cost === "idle" ? IDLE : UNATTRIBUTED,
      organizational_entity_name: name,
      organizational_entity_value: entity,
      start_date: from,
      end_date: to,
    })),
  );
}

function rowsOfTag([name, { keys, values }]: [string, TagSource]): Row[] {
  const mappings = new Map(Object.entries(values).map(([given, entity]) => [userName(given), entity]));
  const blank = { tag_key: null, place: null, tag_value: null, organizational_entity_value: null };
  return [
    ...[...new Set(keys.map(tagKey))].map((tag_key, n) => ({ tag_key, place: String(n + 1) })),
    ...[...mappings].map(([tag_value, entity]) => ({ tag_value, organizational_entity_value: entity })),
  ].map((row) => ({ ...blank, ...row, organizational_entity_name: name }));
}

export const ownerRows = ({ directory }: Settings): Row[] => directory.owners.flatMap(rowsOfOwner);
export const tagRows = ({ directory }: Settings): Row[] =>
  Object.entries(directory.tags ?? {}).flatMap(rowsOfTag);
