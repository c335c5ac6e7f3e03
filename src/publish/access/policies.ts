// Tags on the store's own tables, and the ABAC policies that go by them.

import { normalEntityName, normalEntityValue } from "../../base/names/entity.js";
import { identifier, join, literal, raw, type Sql, sql, table } from "../../base/sql/sql.js";
import type { StoreName } from "../../data/engines/databricks/target.js";
import type { Table } from "../../data/engines/engine.js";
import type { AccessSettings } from "../../data/settings/access.js";
import { TABLES } from "../../data/store/schema.js";
import { ENTITY_NAME, ENTITY_VALUE, PARENTS } from "../../data/store/tables/columns.js";
import { EXPOSURES, hasColumn } from "./catalogue.js";
import { MASKED } from "./masks.js";
import type { Step } from "./objects.js";
import type { Reader, Sight } from "./reader.js";

const COLUMN_TAGS: Readonly<Record<string, string>> = {
  user_name: "person",
  user_id: "person_detail",
  display_name: "person_detail",
  origin_id: "person_detail",
  [ENTITY_NAME.name]: "entity_name",
  [ENTITY_VALUE.name]: "entity_value",
};

export const TAGGED_COLUMNS: readonly { table: string; column: string; value: string }[] = TABLES.flatMap(
  ({ name, columns }) =>
    columns.flatMap((column) => {
      const value = COLUMN_TAGS[column.name];
      return value ? [{ table: name, column: column.name, value }] : [];
    }),
);

/** Which row filter a table gets. One without a tag, such as a run's scratch table, gets the strictest. */
function tableTag(definition: Table, nested: boolean): string | undefined {
  const exposure = EXPOSURES[definition.name];
  if (exposure?.kind === "open") return exposure.withheld ? undefined : "open";
  if (exposure?.kind === "user") return "by_person";
  const hasFigures = exposure?.kind === "entity" || hasColumn(definition, "dbu_cost");
  if (!hasFigures || !hasColumn(definition, ENTITY_NAME.name)) return undefined;
  return nested && hasColumn(definition, PARENTS.name) ? "by_unit" : "by_entity";
}

/**
 * `nested` says that some rule names a unit with others under it. Only then are the values by_unit and parents used,
 * since a governed tag refuses a value that nobody has allowed.
 */
export function tagSteps(key: string, { catalog, schema }: StoreName, nested: boolean): Step[] {
  const parents = TABLES.filter((definition) => tableTag(definition, nested) === "by_unit").map(
    ({ name }) => ({
      table: name,
      column: PARENTS.name,
      value: "parents",
    }),
  );
  const setting = (value: string): Sql => sql`SET TAGS (${literal(key)} = ${literal(value)})`;
  const ofColumns = [...TAGGED_COLUMNS, ...parents].map(
    ({ table: name, column, value }): Step => ({
      statement: sql`ALTER TABLE ${table(name)} ALTER COLUMN ${identifier(column)} ${setting(value)}`,
      object: { kind: "column_tag", path: [catalog, schema, name, column], detail: key },
    }),
  );
  const ofTables = TABLES.flatMap((definition): Step[] => {
    const value = tableTag(definition, nested);
    if (!value) return [];
    const statement = sql`ALTER TABLE ${table(definition.name)} ${setting(value)}`;
    return [
      { statement, object: { kind: "table_tag", path: [catalog, schema, definition.name], detail: key } },
    ];
  });
  // Columns first: a table's tag lifts the strictest filter, and the next needs its columns.
  return [...ofColumns, ...ofTables];
}

export interface Policy {
  /** Its function has the same name. */
  readonly name: string;
  readonly kind: "ROW FILTER" | "COLUMN MASK";
  /** The tag of the tables that it governs; none for all that have no tag. */
  readonly tables?: string;
  /** The function's parameters, each with the tags of the column passed to it. A mask's first is masked. */
  readonly parameters: Readonly<Record<string, readonly string[]>>;
  readonly body: Sql;
}

/** A policy's function sees one row and no other table, and a masked column may not feed a filter. */
export function policiesFor(reader: Reader, nested: boolean): Policy[] {
  const entity = { entity_name: ["entity_name"], entity_value: ["entity_value"] };
  const seen = (sight: Sight): Sql =>
    sql`${sight.all}\n  OR ${sight.entity(normalEntityName(raw("entity_name")), normalEntityValue(raw("entity_value")))}`;
  const unit = { ...entity, parents: ["parents"] };
  const seenWithin = (sight: Sight): Sql => sql`${seen(sight)}\n  OR ${sight.within(raw("parents"))}`;
  // First, so that these hold before the strictest filter lets go of their tables.
  const ofUnits: Policy[] = [
    {
      name: "chargeback_unit_mask",
      kind: "COLUMN MASK",
      tables: "by_unit",
      parameters: { person: ["person", "person_detail"], ...unit },
      body: sql`CASE WHEN ${seenWithin(reader.names)} THEN person ELSE ${literal(MASKED)} END`,
    },
    {
      name: "chargeback_by_unit",
      kind: "ROW FILTER",
      tables: "by_unit",
      parameters: unit,
      body: seenWithin(reader.figures),
    },
  ];
  return [
    ...(nested ? ofUnits : []),
    { name: "chargeback_restricted", kind: "ROW FILTER", parameters: {}, body: reader.names.all },
    {
      name: "chargeback_by_person",
      kind: "ROW FILTER",
      tables: "by_person",
      parameters: { person: ["person"] },
      body: sql`${reader.is(raw("person"))}\n  OR ${reader.names.all}`,
    },
    {
      name: "chargeback_by_entity",
      kind: "ROW FILTER",
      tables: "by_entity",
      parameters: entity,
      body: seen(reader.figures),
    },
    {
      name: "chargeback_mask",
      kind: "COLUMN MASK",
      tables: "by_entity",
      parameters: { person: ["person", "person_detail"], ...entity },
      body: sql`CASE WHEN ${seen(reader.names)} THEN person ELSE ${literal(MASKED)} END`,
    },
  ];
}

export function policySteps(
  { to, exempt }: NonNullable<AccessSettings["policies"]>,
  key: string,
  reader: Reader,
  { catalog, schema }: StoreName,
  nested: boolean,
): Step[] {
  const governed = ["open", "by_person", "by_entity", ...(nested ? ["by_unit"] : [])];
  const names = (all: readonly string[]): Sql => join(all.map((name) => identifier(name)));
  const tagged = (...values: readonly string[]): Sql =>
    sql`(${join(
      values.map((value) => sql`has_tag_value(${literal(key)}, ${literal(value)})`),
      " OR ",
    )})`;
  return policiesFor(reader, nested).flatMap(({ name, kind, tables, parameters, body }): Step[] => {
    const isMask = kind === "COLUMN MASK";
    const columns = Object.keys(parameters);
    const matches = Object.entries(parameters).map(
      ([alias, tags]) => sql`${tagged(...tags)} AS ${raw(alias)}`,
    );
    const clauses = [
      sql`CREATE OR REPLACE POLICY ${identifier(name)} ON SCHEMA ${identifier(catalog, schema)}`,
      sql`${raw(kind)} ${table(name)}`,
      sql`TO ${names(to)} EXCEPT ${names(exempt)}`,
      sql`FOR TABLES WHEN ${tables ? tagged(tables) : sql`NOT ${tagged(...governed)}`}`,
      ...(columns.length ? [sql`MATCH COLUMNS ${join(matches)}`] : []),
      ...(isMask ? [raw(`ON COLUMN ${columns[0]}`)] : []),
      ...(columns.length ? [raw(`USING COLUMNS (${columns.slice(isMask ? 1 : 0).join(", ")})`)] : []),
    ];
    const signature = raw(`(${columns.map((column) => `${column} STRING`).join(", ")})`);
    return [
      {
        statement: sql`CREATE OR REPLACE FUNCTION ${table(name)}${signature} RETURNS ${raw(isMask ? "STRING" : "BOOLEAN")}\nRETURN ${body}`,
        object: { kind: "function", path: [catalog, schema, name] },
      },
      { statement: join(clauses, "\n"), object: { kind: "policy", path: [catalog, schema], detail: name } },
    ];
  });
}
