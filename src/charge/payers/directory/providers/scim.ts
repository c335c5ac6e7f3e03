// Databricks has no departments, so its groups stand for them.
import { quoted } from "../../../../base/files/grid.js";
import { plural } from "../../../../base/values/format.js";
import type { Session } from "../../../../data/session.js";
import type { GroupRule, ScimSettings } from "../../../../data/settings/directory.js";
import { type Listing, namesAmong } from "./person.js";
import { scimClient } from "./scim-client.js";
import { groupsOf } from "./scim-groups.js";

/** The value that a rule gives to a group's members: its own, else what its * stands for, else the name. */
function valueFor({ group, value }: GroupRule, name: string): string | undefined {
  const pattern = group
    .split("*")
    .map((part) => part.replace(/[^\w\s]/g, (mark) => `\\${mark}`))
    .join("(.+)");
  const match = new RegExp(`^${pattern}$`, "i").exec(name);
  return match ? (value ?? match[1] ?? name).trim() || undefined : undefined;
}

export async function listScim(session: Session, scim: ScimSettings): Promise<Listing> {
  const client = await scimClient(session, scim);
  const users = await client.list("Users", "id,userName,displayName,active");
  const principals = await client.list("ServicePrincipals", "id,applicationId,displayName,active");
  const groups = scim.entities ? await client.list("Groups", "id,displayName,members") : [];
  groups.sort((a, b) => ((a.displayName ?? "") < (b.displayName ?? "") ? -1 : 1));
  const { peopleIn, unread } = groupsOf(client, groups, [...users, ...principals]);

  const place = async (rules: readonly GroupRule[]): Promise<Map<string, string>> => {
    const placed = new Map<string, string>();
    for (const rule of rules) {
      const settled = new Set(placed.keys());
      const torn = new Set<string>();
      const matches = groups.flatMap(({ id, displayName }) => {
        const value = valueFor(rule, displayName ?? "");
        return value ? { id, value } : [];
      });
      for (const { id, value } of matches) {
        for (const member of await peopleIn(id)) {
          if (!placed.has(member)) placed.set(member, value);
          else if (!settled.has(member) && placed.get(member) !== value) torn.add(member);
        }
      }
      if (!matches.length) session.warn(`No Databricks group matches ${quoted(rule.group)}.`);
      if (torn.size) {
        session.warn(
          `Several groups that match ${quoted(rule.group)} share ${plural(torn.size, "member")}. ` +
            "The first by name is used; an earlier rule can choose another.",
        );
      }
    }
    return placed;
  };
  const placements: [string, Map<string, string>][] = [];
  for (const [name, rules] of Object.entries(scim.entities ?? {}))
    placements.push([name, await place(rules)]);
  if (unread[0]) {
    session.warn(
      `Databricks would not show ${plural(unread.length, "nested group")}, such as ${quoted(unread[0])}, so their members are ` +
        "not placed by them. Add such a group to the workspace, or sync from the account.",
    );
  }

  return {
    source: "databricks",
    entityNames: placements.map(([name]) => name),
    // A workspace always has a user, so service principals alone are not a whole answer.
    people: (users.length ? [...users, ...principals] : []).map((each) => ({
      id: each.id,
      names: namesAmong(each.userName ?? each.applicationId),
      enabled: each.active !== false,
      displayName: each.displayName?.trim() || null,
      values: new Map(placements.map(([name, placed]) => [name, placed.get(each.id) ?? null])),
    })),
  };
}
