import { InputError, OperationError } from "../../../base/errors.js";
import { quoted } from "../../../base/files/grid.js";
import { DEFAULT_ENTITY_NAME, keyOf } from "../../../base/names/entity.js";
import { plural } from "../../../base/values/format.js";
import { type CommonOptions, type Session, withSession } from "../../../data/session.js";
import type { DirectoryResult } from "./changes.js";
import { departed, entityNamesOf, type Member, type Members, memberKey } from "./ledger.js";
import { type Aliases, memberAmong, namesOf } from "./people.js";
import {
  changeToday,
  type Period,
  periodOn,
  type Source,
  sameShares,
  type Timeline,
  valueOn,
  wholly,
} from "./periods.js";
import { pool } from "./pool.js";
import { listEntra } from "./providers/entra.js";
import { listOkta } from "./providers/okta.js";
import type { Listing, Person } from "./providers/person.js";
import { listScim } from "./providers/scim.js";
import { updateDirectory } from "./update.js";

/** A sync may end this many memberships under an entity name, or half of them, without being forced. */
const UNREMARKABLE_DEPARTURES = 10;

export interface SyncUsersOptions extends CommonOptions {
  /** Do nothing, rather than fail, where the settings name no provider. */
  readonly ifConfigured?: boolean;
  /** Let the providers also replace splits, and values written with SQL. */
  readonly overwrite?: boolean;
  /** Accept a sync that ends most memberships. */
  readonly force?: boolean;
  readonly dryRun?: boolean;
}

export interface SyncUsersResult extends DirectoryResult {
  /** entra, okta or databricks; none where nothing is configured. */
  readonly providers: readonly string[];
}

interface Entry {
  readonly userName: string;
  /** All names of the person. */
  readonly names: readonly string[];
  readonly entityName: string;
  readonly value: string | null;
  readonly person: Person;
  readonly source: Source;
}

async function fetchListings(session: Session): Promise<Listing[]> {
  const { entra, okta, databricks } = session.settings.directory;
  const listings: Listing[] = [];
  session.progress({ message: "Reading the directory" });
  if (entra) listings.push(await listEntra(session, entra));
  if (okta) listings.push(await listOkta(session, okta));
  if (databricks) listings.push(await listScim(session, databricks));
  for (const { source, entityNames, people } of listings) {
    if (!people.length) throw new OperationError(`The provider ${source} listed no users.`);
    const empty = entityNames.find((name) => people.every(({ values }) => !values.get(name)));
    if (empty) {
      throw new OperationError(
        `The provider ${source} gave nobody a value for ${empty}. Check directory.${source}.entities.${empty}.`,
      );
    }
  }
  return listings;
}

/** Where several providers list a user, the first that has a value wins. */
function entriesOf(
  listings: readonly Listing[],
  namesOnlyUnder: string,
  peopleOf: (listing: Listing) => ReadonlyMap<Person, readonly string[]>,
): Map<string, Entry> {
  const entries = new Map<string, Entry>();
  for (const listing of listings) {
    const { source, entityNames } = listing;
    for (const [person, names] of peopleOf(listing)) {
      for (const entityName of entityNames.length ? entityNames : [namesOnlyUnder]) {
        const value = person.values.get(entityName) ?? null;
        for (const userName of names) {
          const earlier = entries.get(keyOf(userName, entityName));
          if (earlier && (earlier.value !== null || value === null)) continue;
          entries.set(keyOf(userName, entityName), { userName, names, entityName, value, person, source });
        }
      }
    }
  }
  return entries;
}

const isSynced = (period?: Period): boolean =>
  period !== undefined && period.shares.length > 0 && period.source !== "file" && period.source !== "sql";

function refuseExodus(
  before: Members,
  after: Members,
  { today }: Session,
  entityNames: readonly string[],
): void {
  for (const name of entityNames) {
    const synced = [...before].filter(
      ([, each]) => each.entityName === name && isSynced(periodOn(each.timeline, today)),
    );
    const leaving = synced.filter(
      ([key, each]) => valueOn((after.get(key) ?? each).timeline, today) === null,
    ).length;
    if (leaving > UNREMARKABLE_DEPARTURES && leaving * 2 > synced.length) {
      throw new OperationError(
        `${leaving} of ${synced.length} users would lose their ${name}, which looks like a partial answer. ` +
          "If they did leave, sync with --force.",
      );
    }
  }
}

function revise(
  members: Members,
  aliases: Aliases,
  listings: readonly Listing[],
  session: Session,
  options: SyncUsersOptions,
): Members {
  const { today, warn } = session;
  const mapped = listings.flatMap(({ entityNames }) => entityNames);
  const known = entityNamesOf(members);
  // A provider that gives only names must not bring an entity name of its own.
  const entries = entriesOf(listings, mapped[0] ?? known[0] ?? DEFAULT_ENTITY_NAME, ({ source, people }) =>
    namesOf(
      { accounts: people, source, idsLast: true, valuesOf: ({ values }) => [...values.values()], warn },
      members,
      aliases,
    ),
  );
  const revised = new Map<string, Member>();
  const shared = pool<Timeline>(JSON.stringify);
  const kept: Entry[] = [];
  for (const [key, entry] of entries) {
    const member = memberAmong(members, entry.userName, entry.names, entry.entityName);
    const present = periodOn(member.timeline, today);
    const shares = wholly(entry.value);
    const byHand = present !== undefined && present.shares.length > (present.source === "sql" ? 0 : 1);
    const keep = byHand && shares.length > 0 && !options.overwrite && !sameShares(present.shares, shares);
    if (keep) kept.push(entry);
    const applies = shares.length ? !keep : isSynced(present) && mapped.includes(entry.entityName);
    const displayName = entry.person.displayName ?? member.displayName;
    revised.set(key, {
      ...member,
      displayName,
      userId: entry.person.id,
      listed: displayName !== null,
      timeline: applies
        ? shared(changeToday(member.timeline, { start: today, shares, source: entry.source }))
        : member.timeline,
    });
  }
  for (const member of members.values()) {
    const present = periodOn(member.timeline, today);
    if (
      present &&
      isSynced(present) &&
      mapped.includes(member.entityName) &&
      !entries.has(memberKey(member))
    ) {
      revised.set(memberKey(member), departed(member, today, present.source));
    }
  }
  if (!options.force) refuseExodus(members, revised, session, mapped);
  if (kept[0]) {
    warn(
      `Kept ${plural(kept.length, "value")} written with SQL or split by percent, where the directory says otherwise ` +
        `(${kept[0].userName}: ${kept[0].entityName} ${quoted(kept[0].value ?? "")}). --overwrite lets the directory win.`,
    );
  }
  return revised;
}

/** Reads every configured provider in full, and only then changes the directory. */
export function syncUsers(options: SyncUsersOptions = {}): Promise<SyncUsersResult> {
  return withSession(options, async (session) => {
    const dry_run = options.dryRun ?? false;
    const listings = await fetchListings(session).catch((error: unknown) => {
      throw error instanceof OperationError
        ? new OperationError(`${error.message} The directory was not changed.`)
        : error;
    });
    if (!listings.length && !options.ifConfigured) {
      throw new InputError(
        "The settings name no directory. Add directory.entra, directory.okta or directory.databricks, as docs/directory.md shows.",
      );
    }
    return {
      dry_run,
      providers: listings.map(({ source }) => source),
      user_count: listings.reduce((count, { people }) => count + people.length, 0),
      entity_names: [...new Set(listings.flatMap(({ entityNames }) => entityNames))].sort(),
      changes: listings.length
        ? await updateDirectory(session, dry_run, (members, aliases) =>
            revise(members, aliases, listings, session, options),
          )
        : [],
    };
  });
}
