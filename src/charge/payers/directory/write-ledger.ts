// Writes the members that have changed to user_info and membership_history.

import { normalEntityName } from "../../../base/names/entity.js";
import { quickUserName } from "../../../base/names/user-name.js";
import type { Column, Row } from "../../../base/sql/rows.js";
import { join, raw, type Sql, scratch, sql, sqlFile } from "../../../base/sql/sql.js";
import type { Day } from "../../../base/values/day.js";
import type { Engine } from "../../../data/engines/engine.js";
import { MEMBERSHIP_HISTORY, USER_INFO } from "../../../data/store/tables/directory.js";
import type { Ledger, Member, Members, StoredRow } from "./ledger.js";
import { periodOn, valueOn } from "./periods.js";

/** A load takes many times its rows' size in memory, so a large directory goes in parts. */
const ROWS_PER_LOAD = 20_000;

const keyColumns = (member: Member): Row => ({
  user_name: member.userName,
  organizational_entity_name: member.entityName,
});

function userInfoChange(member: Member, stored: readonly StoredRow[], today: Day): Row[] {
  const written = stored.find(({ start_date }) => start_date === null);
  const value = valueOn(member.timeline, today);
  if (value === null && !member.listed) return written ? [{ ...keyColumns(member), removed: "true" }] : [];
  const { userId: user_id, displayName: display_name } = member;
  if (written?.entity_value === value && written.user_id === user_id && written.display_name === display_name)
    return [];
  return [{ user_id, display_name, organizational_entity_value: value, ...keyColumns(member) }];
}

function historyChange(member: Member, stored: readonly StoredRow[], today: Day): Row[] {
  const present = periodOn(member.timeline, today);
  const rows = member.timeline.flatMap((period) =>
    (period.shares.length ? period.shares : [{ value: null, percent: "100.0000" }]).map((share, n) => ({
      start_date: period.start,
      entity_value: share.value,
      share_percent: share.percent,
      display_name: member.displayName,
      source: period.source,
      in_user_info: String(period === present && n === 0),
    })),
  );
  const recorded = stored.filter(({ start_date }) => start_date !== null);
  const isRecorded = (row: Row): boolean =>
    recorded.some((other: Row) => Object.keys(row).every((name) => row[name] === other[name]));
  if (rows.length === recorded.length && rows.every(isRecorded)) return [];
  if (!rows.length) return [keyColumns(member)];
  return rows.map((row) =>
    Object.assign(row, keyColumns(member), { organizational_entity_value: row.entity_value }),
  );
}

/** A query for all the rows; undefined if there are none. */
async function load(
  engine: Engine,
  name: string,
  columns: readonly Column[],
  rows: Iterable<Row>,
): Promise<Sql | undefined> {
  const parts: Sql[] = [];
  let waiting: Row[] = [];
  const send = async (): Promise<void> => {
    const part = `${name}_${parts.length}`;
    await engine.load(part, columns, waiting);
    parts.push(sql`SELECT * FROM ${scratch(part)}`);
    waiting = [];
  };
  for (const row of rows) if (waiting.push(row) === ROWS_PER_LOAD) await send();
  if (waiting.length) await send();
  return parts.length ? join(parts, "\nUNION ALL\n") : undefined;
}

/** Writes what differs from the stored rows, and nothing if nothing does. */
export async function writeLedger(
  engine: Engine,
  ledger: Ledger,
  changed: Members,
  today: Day,
): Promise<void> {
  function* rowsOf(change: typeof userInfoChange): Iterable<Row> {
    for (const [key, member] of changed) yield* change(member, ledger.stored.get(key) ?? [], today);
    for (const [key, member] of ledger.members)
      if (!changed.has(key)) yield* change(member, ledger.stored.get(key) ?? [], today);
  }
  const userInfoColumns = [...USER_INFO.columns, { name: "removed", type: "BOOLEAN" } as const];
  const userInfo = await load(engine, "user_info_changes", userInfoColumns, rowsOf(userInfoChange));
  const history = await load(engine, "history_changes", MEMBERSHIP_HISTORY.columns, rowsOf(historyChange));
  const write = async (name: string, file: string, changes?: Sql): Promise<void> => {
    if (!changes) return;
    const spelling = {
      user_name: quickUserName(raw("kept.user_name")),
      entity_name: normalEntityName(raw("kept.organizational_entity_name")),
    };
    await engine.replace(
      name,
      raw("true"),
      sqlFile(`charge/payers/directory/${file}`, { ...spelling, changes }),
    );
  };
  await engine.transaction(async () => {
    // user_info first: after a stop in between, its new values count as edits, which is nearly right.
    await write(USER_INFO.name, "write_user_info", userInfo);
    await write(MEMBERSHIP_HISTORY.name, "write_history", history);
  });
}
