// The rules as SQL conditions on whoever is reading.

import { normalUserName } from "../../base/names/user-name.js";
import { join, literal, raw, type Sql, sql } from "../../base/sql/sql.js";
import type { Entity, Recipient, Rule } from "../../data/settings/access.js";

/** How SQL learns who is reading. */
export interface Identity {
  readonly user: Sql;
  readonly memberOf: (group: string) => Sql;
  readonly recipient: Sql;
}

export const UNITY_CATALOG: Identity = {
  user: raw("session_user()"),
  memberOf: (group) => sql`is_account_group_member(${literal(group)})`,
  // Every recipient has this property, and cannot change it.
  recipient: raw("current_recipient('databricks.name')"),
};

/** What holds for a row. None of the conditions is ever NULL. */
export interface Sight {
  /** The reader sees every row. */
  readonly all: Sql;
  /** A rule names the entity that these two expressions name. */
  readonly entity: (name: Sql, value: Sql) => Sql;
  /** A rule names one of the units in this path of the tree, such as a row's `parents`. */
  readonly within: (path: Sql) => Sql;
}

export interface Reader {
  readonly is: (userName: Sql) => Sql;
  /** By any rule, masked or not. */
  readonly figures: Sight;
  /** By the rules that do not mask. */
  readonly names: Sight;
  /** The reader meets some rule that is tied to an entity. */
  readonly hasEntity: Sql;
}

interface Permission {
  readonly when: Sql;
  readonly sees: Entity | "all";
  readonly mask_users: boolean;
}

export const anyOf = (conditions: readonly Sql[]): Sql =>
  conditions.length ? sql`coalesce(${join(conditions, "\n    OR ")}, false)` : raw("false");

/** A quote within a value is escaped in the JSON, so no value can pass for another unit. */
export const pathHolds = (path: Sql, { name, value }: Entity): Sql =>
  sql`instr(${path}, ${literal(`${JSON.stringify(name)}:${JSON.stringify(value)}`)}) > 0`;

function sightOf(permissions: readonly Omit<Permission, "mask_users">[]): Sight {
  const some = (holds: (entity: Entity) => Sql): Sql =>
    anyOf(permissions.flatMap(({ when, sees }) => (sees === "all" ? [] : sql`(${when} AND ${holds(sees)})`)));
  return {
    all: anyOf(permissions.filter(({ sees }) => sees === "all").map(({ when }) => when)),
    entity: (name, value) =>
      some((sees) => sql`${name} = ${literal(sees.name)} AND ${value} = ${literal(sees.value)}`),
    within: (path) => some((sees) => pathHolds(path, sees)),
  };
}

/** That of a reader with one rule. */
export const sightOfEntity = (sees: Entity): Sight => sightOf([{ when: raw("true"), sees }]);

function readerWith(permissions: readonly Permission[], is: Reader["is"]): Reader {
  return {
    is,
    figures: sightOf(permissions),
    names: sightOf(permissions.filter(({ mask_users }) => !mask_users)),
    hasEntity: anyOf(permissions.filter(({ sees }) => sees !== "all").map(({ when }) => when)),
  };
}

export function personReader(rules: readonly Rule[], identity: Identity): Reader {
  return readerWith(
    rules.map((rule) => ({ ...rule, when: join(rule.groups.map(identity.memberOf), " AND ") })),
    (userName) => anyOf([sql`${normalUserName(userName)} = ${normalUserName(identity.user)}`]),
  );
}

/** A recipient is no user, so it has no rows of its own. */
export function recipientReader(recipients: readonly Recipient[], identity: Identity): Reader {
  return readerWith(
    recipients.map((one) => ({ ...one, when: sql`lower(${identity.recipient}) = ${literal(one.name)}` })),
    () => raw("false"),
  );
}
