// The directory in memory, as read from user_info and membership_history.

import { keyOf } from "../../../base/names/entity.js";
import { type Bindings, sqlFile } from "../../../base/sql/sql.js";
import type { Day } from "../../../base/values/day.js";
import { Money } from "../../../base/values/money.js";
import type { Engine } from "../../../data/engines/engine.js";
import { userInfoRows } from "../../../data/store/views/directory.js";
import {
  changeToday,
  inOrder,
  type Share,
  type Source,
  summed,
  type Timeline,
  valueOn,
  wholly,
} from "./periods.js";
import { pool } from "./pool.js";

/** One user under one entity name. */
export interface Member {
  readonly userName: string;
  readonly entityName: string;
  readonly userId: string | null;
  readonly displayName: string | null;
  readonly timeline: Timeline;
  /** Whether user_info keeps a row, for the sake of the name, while there is no value. */
  readonly listed: boolean;
}

export type Members = ReadonlyMap<string, Member>;

export interface Ledger {
  /** With the edits made by SQL taken in. */
  readonly members: Members;
  /** The rows behind each member, as they are stored. */
  readonly stored: ReadonlyMap<string, readonly [StoredRow, ...StoredRow[]]>;
}

export type StoredRow = {
  user_name: string;
  entity_name: string;
  entity_value: string | null;
  display_name: string | null;
  user_id: string | null;
  start_date: Day | null;
  share_percent: string;
  source: Source;
  in_user_info: string;
};

export const memberKey = ({ userName, entityName }: Pick<Member, "userName" | "entityName">): string =>
  keyOf(userName, entityName);

const withPlaces = ({ value, percent }: Share): Share => ({ value, percent: new Money(percent).toFixed(4) });

function recordedTimeline(rows: readonly StoredRow[]): Timeline {
  const starts = [...new Set(rows.flatMap(({ start_date }) => start_date ?? []))].sort();
  return starts.map((start) => {
    const own = rows.filter(({ start_date }) => start_date === start);
    const shares = own.flatMap(({ entity_value: value, share_percent: percent }) =>
      value === null ? [] : { value, percent },
    );
    return {
      start,
      shares: shares.length > 1 ? inOrder(summed(shares).map(withPlaces)) : shares,
      source: own[0]?.source ?? "sql",
    };
  });
}

export function memberOf(any: StoredRow, rows: readonly StoredRow[], today: Day): Member {
  const written = rows.find(({ start_date }) => start_date === null);
  const seen = rows.find(({ in_user_info }) => in_user_info === "true");
  const recorded = recordedTimeline(rows);
  const value = written?.entity_value ?? null;
  const edited = value !== (seen?.entity_value ?? null) && value !== valueOn(recorded, today);
  return {
    userName: any.user_name,
    entityName: any.entity_name,
    userId: written?.user_id ?? null,
    displayName: written?.display_name ?? rows.find((row) => row.display_name)?.display_name ?? null,
    timeline: edited
      ? changeToday(recorded, { start: today, shares: wholly(value), source: "sql" })
      : recorded,
    listed: written !== undefined && value === null,
  };
}

export async function readLedger(engine: Engine, today: Day, tables: Bindings = {}): Promise<Ledger> {
  const query = sqlFile("charge/payers/directory/read_directory", {
    ...tables,
    user_info_rows: userInfoRows(tables),
  });
  const [text, shared] = [pool<string | null>(), pool<Timeline>(JSON.stringify)];
  const stored = new Map<string, [StoredRow, ...StoredRow[]]>();
  for await (const rows of engine.stream<StoredRow>(query)) {
    for (const row of rows) {
      const cells: Record<string, string | null> = row;
      for (const name in cells) cells[name] = text(cells[name] ?? null);
      const key = keyOf(row.user_name, row.entity_name);
      // Unlike push, concat reserves no room for more.
      stored.set(key, (stored.get(key)?.concat(row) as [StoredRow]) ?? [row]);
    }
  }
  const members = new Map<string, Member>();
  for (const [key, rows] of stored) {
    const member = memberOf(rows[0], rows, today);
    members.set(key, Object.assign(member, { timeline: shared(member.timeline) }));
  }
  return { members, stored };
}

export function entityNamesOf(members: Members): string[] {
  const names = new Set<string>();
  for (const { entityName } of members.values()) names.add(entityName);
  return [...names].sort();
}

export function memberIn(members: Members, userName: string, entityName: string): Member {
  const blank = { userName, entityName, userId: null, displayName: null, timeline: [], listed: false };
  return members.get(keyOf(userName, entityName)) ?? blank;
}

/** The member after leaving on `today`. The past stays, and plans for later days go. */
export function departed(member: Member, today: Day, source: Source): Member {
  const unplanned = member.timeline.filter(({ start }, n) => n === 0 || start <= today);
  return { ...member, listed: false, timeline: changeToday(unplanned, { start: today, shares: [], source }) };
}
