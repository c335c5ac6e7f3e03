import { InputError } from "../../../base/errors.js";
import { quoted } from "../../../base/files/grid.js";
import { placeOf } from "../../../base/files/sheet.js";
import { addDays, type Day, FIRST_DAY, parseDay } from "../../../base/values/day.js";
import { plural } from "../../../base/values/format.js";
import { groupBy } from "../../../base/values/grouping.js";
import { type CommonOptions, type Session, withSession } from "../../../data/session.js";
import { namedInSettings } from "../../../data/settings/directory.js";
import { SHORTEST_ID } from "../../../data/store/views/directory.js";
import { type DirectoryResult, describeOn } from "./changes.js";
import { storedNames } from "./file/entity-names.js";
import { type FilePeriods, filePeriods } from "./file/file-periods.js";
import { textsOf } from "./file/layout.js";
import { type Reading, readingOf } from "./file/reading.js";
import {
  type FileUser,
  type ReadOptions,
  readUsersFile,
  type UserLine,
  type UsersFile,
} from "./file/users-file.js";
import {
  costWarnings,
  departureWarnings,
  pastWarnings,
  staleWarnings,
  valueWarnings,
} from "./file/warnings.js";
import { departed, entityNamesOf, type Member, type Members, memberKey } from "./ledger.js";
import { type Aliases, memberAmong, namesOf, type Roll } from "./people.js";
import { changeToday, periodOn, restate, sameShares, type Timeline, valueOn } from "./periods.js";
import { pool } from "./pool.js";
import { updateDirectory } from "./update.js";

export interface ImportUsersOptions extends CommonOptions, ReadOptions {
  /** CSV, Excel or YAML. */
  readonly file?: string;
  /** The start date of rows that give none, YYYY-MM-DD. Default: a change starts today. */
  readonly from?: string;
  /** Take users whom the file leaves out as having left, under the entity names that it has. A file of people alone keeps service principals. */
  readonly replace?: boolean;
  readonly dryRun?: boolean;
}

export interface ImportUsersResult extends DirectoryResult, Reading {}

function merged(
  recorded: Timeline,
  { undated, dated }: FilePeriods,
  today: Day,
  warn: (text: string) => void,
): Timeline {
  const from = dated[0]?.start;
  if (!undated) return restate(recorded, dated);
  if (!from || from > today) {
    return restate(changeToday(recorded, { start: today, shares: undated, source: "file" }), dated);
  }
  // The undated row tells of days that are over, so it only fills a past that is unknown.
  if (!recorded.some(({ start }) => start < from)) {
    return restate([], [{ start: FIRST_DAY, shares: undated, source: "file" }, ...dated]);
  }
  const eve = addDays(from, -1);
  if (!sameShares(periodOn(recorded, eve)?.shares, undated)) {
    warn(
      `keeps ${quoted(describeOn(recorded, eve) ?? "")} before ${from}. To change past days, give the row a start date`,
    );
  }
  return restate(recorded, dated);
}

function rollOf({ sheet, layout, users }: UsersFile, { warn }: Session): Roll<FileUser> {
  const isCount = (id: string): boolean => /^\d+$/.test(id) && id.length < SHORTEST_ID;
  const numbersRows = layout.roles.id === "id" && !layout.download && textsOf(sheet, "id").every(isCount);
  const valuesOf = ({ lines }: FileUser): (string | null)[] => lines.map(({ value }) => value);
  return { accounts: users, source: "file", idsLast: !numbersRows, valuesOf, warn };
}

const byEntityName = ({ lines }: FileUser): Map<string, [UserLine, ...UserLine[]]> =>
  groupBy(lines, ({ entityName }) => entityName);

function revise(
  { today, warn }: Session,
  { sheet }: UsersFile,
  people: ReadonlyMap<FileUser, readonly string[]>,
  {
    members,
    spellings,
    from,
  }: { members: Members; spellings: ReadonlyMap<string, string>; from: Day | null },
): Map<string, Member> {
  const revised = new Map<string, Member>();
  const shared = pool<Timeline>(JSON.stringify);
  for (const [user, names] of people) {
    for (const [given, lines] of byEntityName(user)) {
      const entityName = spellings.get(given) ?? given;
      const periods = filePeriods(sheet, lines, from);
      for (const userName of names) {
        const member = memberAmong(members, userName, names, entityName);
        const displayName = user.displayName ?? member.displayName;
        const warnHere = (text: string): void =>
          warn(`${placeOf(sheet, lines[0].row)}: ${userName} ${text}.`);
        const timeline = shared(merged(member.timeline, periods, today, warnHere));
        const userId = user.id ?? member.userId;
        revised.set(memberKey(member), {
          userName,
          entityName,
          userId,
          displayName,
          timeline,
          listed: displayName !== null,
        });
      }
    }
  }
  return revised;
}

const isPrincipal = (name: string): boolean => !name.includes("@");

/** A list of staff says nothing of service principals, which tend to come from a file of their own. */
function leaversAmong(
  { today, warn }: Session,
  { sheet, users }: UsersFile,
  unlisted: readonly Member[],
): readonly Member[] {
  const isStaffList = !users.some(({ names }) => names.every(isPrincipal));
  const placed = unlisted.filter(
    ({ userName, timeline }) => isPrincipal(userName) && valueOn(timeline, today) !== null,
  );
  const names = new Set(placed.map(({ userName }) => userName));
  if (placed[0]) {
    const some = `${plural(names.size, "service principal")}, such as ${quoted(placed[0].displayName ?? placed[0].userName)}`;
    warn(
      isStaffList
        ? `${sheet.path} lists only people, so --replace keeps ${some}. To remove one, import it with empty cells.`
        : `${sheet.path} lists service principals, so --replace also removes those that it leaves out: ${some}. To keep them, import their own file again today, without --replace.`,
    );
  }
  return isStaffList ? unlisted.filter(({ userName }) => !isPrincipal(userName)) : unlisted;
}

/** Adds the file's users to the directory and moves those whose values differ. A bad row changes nothing. */
export function importUsers(options: ImportUsersOptions = {}): Promise<ImportUsersResult> {
  return withSession(options, async (session) => {
    const { today, warn } = session;
    if (!options.file) throw new InputError("Name the users file to import.");
    const from = options.from === undefined ? null : parseDay(options.from, "--from");
    const dryRun = options.dryRun ?? false;
    const file = await readUsersFile(options.file, options, warn);
    // Before the store is opened, so that a bad file leaves none behind.
    for (const user of file.users)
      for (const lines of byEntityName(user).values()) filePeriods(file.sheet, lines, from);
    let entityNames: string[] = [];
    const plan = (members: Members, aliases: Aliases): Members => {
      const configured = namedInSettings(session.settings.directory).map(({ name }) => name);
      const held = entityNamesOf(members).filter((name) => !configured.includes(name));
      const spellings = storedNames(file, [...configured, ...held]);
      entityNames = [...spellings.values()].sort();
      const people = namesOf(rollOf(file, session), members, aliases);
      const revised = revise(session, file, people, { members, spellings, from });
      const unlisted = (options.replace ? [...members] : []).flatMap(([key, member]) =>
        !revised.has(key) && entityNames.includes(member.entityName) ? member : [],
      );
      for (const member of leaversAmong(session, file, unlisted))
        revised.set(memberKey(member), departed(member, today, "file"));
      for (const warning of [
        ...valueWarnings(file, options.entities !== undefined),
        ...staleWarnings(file, held, options.entities !== undefined || options.ignore !== undefined),
        ...costWarnings(file, new Set([...people.values()].flat()), aliases),
        ...departureWarnings(members, revised, today),
      ])
        warn(warning);
      return revised;
    };
    const changes = await updateDirectory(session, dryRun, plan, (planned) => {
      for (const warning of pastWarnings(file, planned, { today, from, dryRun })) warn(warning);
    });
    return {
      dry_run: dryRun,
      user_count: file.users.length,
      entity_names: entityNames,
      ...readingOf(file),
      changes,
    };
  });
}
