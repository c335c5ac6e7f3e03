import { OperationError } from "../../../../base/errors.js";
import type { GroupMember, Resource, ScimClient } from "./scim-client.js";

export interface Groups {
  /** The ids of a group's users and service principals, those of the groups within it included. */
  peopleIn(groupId: string): Promise<Set<string>>;
  /** The members met so far that no list has, and that could not be read as groups. */
  readonly unread: readonly string[];
}

const isRefusal = (error: unknown): boolean =>
  error instanceof OperationError && /answered HTTP 40[034]\b/.test(error.message);

/**
 * A workspace lists its groups with their members, and limits how many may be read one by one. An account lists
 * none, and either may leave out a nested group: those are fetched, each once.
 */
export function groupsOf(
  client: ScimClient,
  groups: readonly Resource[],
  people: readonly Resource[],
): Groups {
  const listsMembers = groups.some(({ members }) => members?.length);
  const listed = new Map(groups.map(({ id, members }) => [id, listsMembers ? members : undefined]));
  const peopleIds = new Set(people.map(({ id }) => id));
  const unread: string[] = [];
  const fetch = ({ value: id, display }: GroupMember): Promise<GroupMember[]> =>
    client.membersOf(id).catch((error: unknown) => {
      if (listed.has(id) || !isRefusal(error)) throw error;
      unread.push(display ?? id);
      return [];
    });
  const isPerson = ({ value: id, $ref: kind }: GroupMember): boolean =>
    kind ? !kind.includes("Groups/") : peopleIds.has(id) && !listed.has(id);
  return {
    unread,
    async peopleIn(groupId) {
      const found = new Set<string>();
      const reached = new Map<string, GroupMember>([[groupId, { value: groupId }]]);
      for (const [id, group] of reached) {
        const members = listed.get(id) ?? (await fetch(group));
        listed.set(id, members);
        for (const member of members) {
          if (isPerson(member)) found.add(member.value);
          else reached.set(member.value, member);
        }
      }
      return found;
    },
  };
}
