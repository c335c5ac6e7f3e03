// What the store holds that decides who pays.
import type { Column, Row } from "../../../base/sql/rows.js";
import {
  type Bindings,
  identifier,
  join,
  raw,
  type Sql,
  sql,
  sqlFile,
  table,
} from "../../../base/sql/sql.js";
import type { Day } from "../../../base/values/day.js";
import { groupBy } from "../../../base/values/grouping.js";
import type { Engine, Table } from "../../engines/engine.js";
import { readAll } from "../../engines/steps.js";
import { OWNER_RULE, TAG_RULE } from "../tables/directory.js";
import { ENTITY_LEVEL, ORG_UNIT } from "../tables/payers.js";
import { membershipOfCost, userDisplayName } from "../views/directory.js";
import { type BookRow, type Shelf, shelfIn, shelfOf } from "./book.js";
import type { Directory, Membership } from "./offers.js";

/** A day's cost, with no dimension, or what is matched of it under one. */
export type DayRow = Record<"dimension" | "row_count" | "sums", string> & { day: Day; stamp: string | null };
export type NameRow = Record<"kind" | "id" | "name", string>;

export interface Facts {
  readonly tables: Bindings;
  readonly shelf: Shelf;
  readonly directory: Directory;
  readonly members: readonly (Membership & Readonly<{ first_day: Day; known_as: string }>)[];
  readonly names: readonly NameRow[];
  readonly days: readonly DayRow[];
  /** The runs that have not succeeded. Any of them may have written cost and not matched it. */
  readonly unfinishedRuns: number;
  readonly stored: Readonly<Record<"levels" | "units", readonly Row[]>>;
}

export const matchingFile = (name: string, bindings: Bindings, lists?: Parameters<typeof sqlFile>[2]): Sql =>
  sqlFile(`data/store/matching/${name}`, bindings, lists);

export const eachAmount = (names: readonly string[]): Record<"amounts", Bindings[]> => ({
  amounts: names.map((name) => ({ amount: raw(name) })),
});

const asText = ({ name }: Column): Sql => sql`CAST(${identifier(name)} AS STRING) AS ${identifier(name)}`;

type MemberRow = Record<"user_name" | "known_as" | "level" | "value" | "share_percent", string> &
  Record<"start_date" | "end_date" | "first_day", Day>;

/** Owner and tag rules as the evaluator takes them, from the rows of their tables. */
export function builtIn(owners: readonly Row[], tags: readonly Row[]): Pick<Directory, "owners" | "tags"> {
  const byName = groupBy(tags, (row) => row.organizational_entity_name ?? "");
  return {
    owners: owners.map((row) => ({
      owned: row.warehouse_id ?? "",
      user_name: row.user_name ?? "",
      level: row.organizational_entity_name ?? "",
      value: row.organizational_entity_value ?? "",
      from: row.start_date as Day,
      to: row.end_date as Day,
    })),
    tags: new Map(
      [...byName].map(([name, own]) => [
        name,
        {
          keys: own.sort((a, b) => Number(a.place) - Number(b.place)).flatMap(({ tag_key }) => tag_key ?? []),
          values: new Map(
            own.flatMap((row) =>
              row.tag_value ? [[row.tag_value, row.organizational_entity_value ?? ""]] : [],
            ),
          ),
        },
      ]),
    ),
  };
}

/** `tables` are those of `peekStore`, for a command that writes nothing. */
export async function readFacts(engine: Engine, tables: Bindings = {}): Promise<Facts> {
  const from = (name: string): Sql => tables[`table.${name}`] ?? table(name);
  const whole = ({ name, columns }: Table): Sql =>
    sql`SELECT ${join(columns.map(asText))} FROM ${from(name)} AS t`;
  const { shelf, owners, tags, runs, days, names, levels, units, ...read } = await readAll<
    Record<"owners" | "tags" | "runs" | "levels" | "units", Row> & {
      shelf: BookRow;
      days: DayRow;
      names: NameRow;
      members: MemberRow;
    }
  >(engine, {
    shelf: shelfIn(tables),
    owners: whole(OWNER_RULE),
    tags: whole(TAG_RULE),
    levels: whole(ENTITY_LEVEL),
    units: whole(ORG_UNIT),
    runs: sql`SELECT count(*) AS run_count FROM ${from("run_log")} AS l WHERE command = 'run' AND status <> 'succeeded'`,
    days: matchingFile("days", tables, eachAmount(["dbu", "dbu_cost", "cloud_cost"])),
    members: matchingFile("members", { ...tables, membership: membershipOfCost(tables) }),
    names: matchingFile("names", { ...tables, display_names: userDisplayName(tables) }),
  });
  const members = read.members.map(({ start_date: from, end_date: to, ...row }) => ({ ...row, from, to }));
  const aliases = members.flatMap(({ user_name: id, known_as: name }) =>
    id === name ? [] : { kind: "user", id, name },
  );
  const all = [...names, ...new Map(aliases.map((alias) => [`${alias.id} ${alias.name}`, alias])).values()];
  const namesOf = (wanted: string): Map<string, string[]> =>
    new Map(
      [
        ...groupBy(
          all.filter(({ kind }) => kind === wanted),
          ({ id }) => id,
        ),
      ].map(([id, own]) => [id, own.map(({ name }) => name)]),
    );
  return {
    tables,
    shelf: shelfOf(shelf),
    directory: {
      ...builtIn(owners, tags),
      members,
      names: { user: namesOf("user"), workspace: namesOf("workspace") },
    },
    members,
    names: all,
    days,
    unfinishedRuns: Number(runs[0]?.run_count),
    stored: { levels, units },
  };
}
