// One person under several names: who gets a name that two accounts claim, and whose a former name is.
import type { Bindings } from "../../../base/sql/sql.js";
import { plural } from "../../../base/values/format.js";
import { byText } from "../../../base/values/grouping.js";
import type { Engine } from "../../../data/engines/engine.js";
import { SHORTEST_ID, userAlias } from "../../../data/store/views/directory.js";
import { type Member, type Members, memberIn } from "./ledger.js";
import type { Source } from "./periods.js";

/** A person as a file or a provider lists them. */
export interface Account {
  readonly id: string | null;
  /** In their stored spelling, the one to sign in with first. */
  readonly names: readonly string[];
  readonly enabled: boolean;
}

/** For each name with cost, all names of the same Databricks user, itself included. */
export type Aliases = ReadonlyMap<string, readonly string[]>;

export async function readAliases(engine: Engine, tables: Bindings): Promise<Aliases> {
  const rows = await engine.query<Record<"user_name" | "known_as", string>>(userAlias(tables));
  const aliases = new Map<string, string[]>();
  for (const { user_name: name, known_as: other } of rows.sort((a, b) => byText(a.user_name, b.user_name)))
    if (!name.startsWith("(")) aliases.set(name, [...(aliases.get(name) ?? []), other]);
  return aliases;
}

export interface Roll<A extends Account> {
  readonly accounts: readonly A[];
  readonly source: Source;
  /** Whether an id stays with its person from one list to the next, as a row's number does not. */
  readonly idsLast: boolean;
  /** An account's values, to tell whether it has any and whether two agree. */
  readonly valuesOf: (account: A) => readonly (string | null)[];
  readonly warn: (message: string) => void;
}

/** The order of the rows or pages never decides. */
function ownersOf<A extends Account>({ accounts, valuesOf, warn }: Roll<A>): Map<string, A> {
  const owners = new Map<string, A>();
  const disputed = new Set<string>();
  const filled = (account: A): number => valuesOf(account).filter(Boolean).length;
  for (const account of accounts) {
    for (const name of account.names) {
      const rival = owners.get(name);
      if (rival && `${valuesOf(rival)}` !== `${valuesOf(account)}`) disputed.add(name);
      const lead =
        !rival ||
        Number(account.enabled) - Number(rival.enabled) ||
        Number(account.names[0] === name) - Number(rival.names[0] === name) ||
        filled(account) - filled(rival) ||
        byText(`${rival.id} ${rival.names}`, `${account.id} ${account.names}`);
      if (Number(lead) > 0) owners.set(name, account);
    }
  }
  const [name] = [...disputed].sort();
  if (name) {
    warn(
      `Accounts with different values share ${plural(disputed.size, "address", "addresses")}: ${name} goes with the account ` +
        `${owners.get(name)?.names[0]}. An enabled account comes first, then one that signs in with it, then one with a value.`,
    );
  }
  return owners;
}

/** The stored names that the list no longer has, under the account that they belong to. */
function formerNames<A extends Account>(
  { accounts, source, idsLast }: Roll<A>,
  owners: ReadonlyMap<string, A>,
  members: Members,
  aliases: Aliases,
): Map<string, A> {
  const missing = new Map<string, string | null>();
  let agreement = 0;
  for (const { userName, userId, timeline } of members.values()) {
    // Short ids of two sources may be equal by chance.
    const id = userId && (userId.length >= SHORTEST_ID || timeline.at(-1)?.source === source) ? userId : null;
    const owner = owners.get(userName);
    if (!owner) missing.set(userName, id ?? missing.get(userName) ?? null);
    // A disabled account does not win back an address that has gone to someone else.
    else if (!owner.enabled && id && id !== owner.id) missing.set(userName, id);
    else if (id && owner.id) agreement += id === owner.id ? 1 : -1;
  }
  // Where most people's ids differ from the stored ones, they were numbered anew.
  const byId = new Map(
    missing.size && idsLast && agreement >= 0 ? accounts.map((each) => [each.id, each]) : [],
  );
  const former = new Map<string, A>();
  for (const [name, id] of missing) {
    const account = id ? byId.get(id) : undefined;
    if (account && (account.enabled || !owners.has(name))) former.set(name, account);
  }
  for (const names of aliases.values()) {
    const [account, other] = new Set(names.flatMap((name) => owners.get(name) ?? []));
    for (const name of names)
      if (account && !other && missing.has(name) && !owners.has(name) && !former.has(name))
        former.set(name, account);
  }
  return former;
}

/** All names of each account: those listed that it keeps, and stored ones that the same person had before. */
export function namesOf<A extends Account>(
  roll: Roll<A>,
  members: Members,
  aliases: Aliases,
): Map<A, string[]> {
  const owners = ownersOf(roll);
  const former = formerNames(roll, owners, members, aliases);
  const names = new Map<A, string[]>();
  for (const [name, account] of new Map([...owners, ...former]))
    names.set(account, [...(names.get(account) ?? []), name]);
  const stored = new Set(former.size ? [...members.values()].map(({ userName }) => userName) : []);
  const renamed = [...former].filter(([, account]) => account.names.some((name) => !stored.has(name)));
  for (const [name, account] of renamed.slice(0, 1)) {
    roll.warn(
      `${name} has the same id as ${account.names[0]}, so both are one person` +
        `${renamed.length > 1 ? ` (${plural(renamed.length - 1, "more address", "more addresses")} changed too)` : ""}. ` +
        "To keep two people apart, list both.",
    );
  }
  return names;
}

/** The member under one of a person's names. A name that is new starts with the past of their others. */
export function memberAmong(
  members: Members,
  name: string,
  names: readonly string[],
  entityName: string,
): Member {
  const member = memberIn(members, name, entityName);
  if (member.timeline.length || names.length === 1) return member;
  const known = names
    .map((other) => memberIn(members, other, entityName))
    .find(({ timeline }) => timeline.length);
  return known ? { ...member, timeline: known.timeline } : member;
}
