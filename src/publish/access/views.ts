// The query of each secured view: the rows that the reader may see, in the store's own columns.

import { typedNull } from "../../base/sql/nulls.js";
import type { Column } from "../../base/sql/rows.js";
import {
  type Bindings,
  date,
  identifier,
  join,
  raw,
  type Sql,
  sql,
  sqlFile,
  table,
} from "../../base/sql/sql.js";
import { FIRST_DAY } from "../../base/values/day.js";
import type { Relation } from "../../data/engines/engine.js";
import { ACCESS_SECRET } from "../../data/store/tables/access.js";
import { ENTITY_NAME, ENTITY_VALUE, PARENTS } from "../../data/store/tables/columns.js";
import { OF_WAREHOUSE } from "../../data/store/views/directory.js";
import { EXPOSURES, hasColumn, relationNamed } from "./catalogue.js";
import { maskedColumn } from "./masks.js";
import type { Reader, Sight } from "./reader.js";
import { periodsSeen, statusesSeen, writtenSeen } from "./tree.js";

const USER = raw("user_name");
const PATH = raw("path");
const COVERED = { warehouses: OF_WAREHOUSE, others: sql`NOT ${OF_WAREHOUSE}`, all: raw("true") } as const;
const nameOf = ({ name }: Column): Sql => identifier(name);

function selectList(relation: Relation, expression: (column: Column) => Sql): Sql {
  return join(
    relation.columns.map((column) => sql`${expression(column)} AS ${nameOf(column)}`),
    ",\n  ",
  );
}

/** The reader sees the row's entity, or a unit that it lay under. For a relation that has `parents`. */
const seesEntity = (sight: Sight): Sql =>
  sql`(${sight.entity(nameOf(ENTITY_NAME), nameOf(ENTITY_VALUE))}\n  OR ${sight.within(nameOf(PARENTS))})`;

/** `rows` has the relation's columns, and `named`, which says whether the reader may know whose a row is. */
function masked(relation: Relation, rows: Sql): Sql {
  const columns = selectList(relation, ({ name }) => maskedColumn(name));
  return sql`SELECT\n  ${columns}\nFROM (\n${rows}\n) AS visible
CROSS JOIN (SELECT min(salt) AS salt FROM ${table(ACCESS_SECRET.name)}) AS secret`;
}

/** The part of each row that the reader's entities carry. What cannot be split is given for whole rows only. */
function entityParts(relation: Relation, parts: Relation, covered: Sql, reader: Reader): Sql {
  const isAmount = ({ type }: Column): boolean => type !== "STRING" && type !== "DATE";
  const key = relation.columns.filter((column) => hasColumn(parts, column.name) && !isAmount(column));
  const split = relation.columns.filter((column) => hasColumn(parts, column.name) && isAmount(column));
  const others = relation.columns.filter((column) => !hasColumn(parts, column.name));
  const aggregate = (column: Column): Sql =>
    sql`CAST(${raw(isAmount(column) ? "sum" : "min")}(${nameOf(column)}) AS ${raw(column.type)}) AS ${nameOf(column)}`;
  const of = (side: string, { name }: Column): Sql => identifier(side, name);
  const keys = join(key.map(nameOf));
  // Adopted rows may repeat a key.
  const stored = sql`SELECT ${keys}, ${join(others.map(aggregate))} FROM ${table(relation.name)} GROUP BY ${keys}`;
  const sameKey = key.map(
    (column) => sql`${of("parts", column)} IS NOT DISTINCT FROM ${of("stored", column)}`,
  );
  return sqlFile("publish/access/entity_parts", {
    entity_view: table(parts.name),
    applies: sql`${covered} AND ${reader.hasEntity} AND NOT ${reader.figures.all} AND NOT ${reader.is(USER)}`,
    sees: seesEntity(reader.figures),
    sees_names: seesEntity(reader.names),
    key: keys,
    sums: join(split.map(aggregate)),
    with_stored: others.length
      ? sql`LEFT JOIN (${stored}) AS stored ON ${join(sameKey, "\n  AND ")}`
      : raw(""),
    columns: selectList(relation, (column) => {
      if (hasColumn(parts, column.name)) return of("parts", column);
      return isAmount(column) ? sql`CASE WHEN whole THEN ${of("stored", column)} END` : of("stored", column);
    }),
  });
}

function userRows(relation: Relation, parts: Relation, covered: Sql, reader: Reader): Sql {
  const typed = selectList(relation, (column) => sql`CAST(${nameOf(column)} AS ${raw(column.type)})`);
  return sql`SELECT\n  ${typed},\n  ${reader.is(USER)} OR ${reader.names.all} AS named
FROM ${table(relation.name)}
WHERE ${reader.is(USER)} OR ${reader.figures.all}
UNION ALL
SELECT * FROM (\n${entityParts(relation, parts, covered, reader)}) AS entity_parts`;
}

/** For a table whose rows go to those who see cost on what they describe. */
const byCostSeen = (relation: Relation, reader: Reader, sight: Sight): Bindings => ({
  columns: selectList(relation, nameOf),
  sees_all: sight.all,
  is_own: reader.is(USER),
  sees_entity: seesEntity(sight),
});

/** The names stand on a day before any bill: on a real day, a row without figures would read as a bill of 0. */
function warehouseRows(relation: Relation, reader: Reader): Sql {
  const shown: Bindings = {
    billing_date: date(FIRST_DAY),
    account_id: raw("account_id"),
    workspace_id: raw("workspace_id"),
    warehouse_id: raw("warehouse_id"),
    warehouse_name: raw("max_by(warehouse_name, billing_date)"),
  };
  return sqlFile("publish/access/warehouses", {
    ...byCostSeen(relation, reader, reader.figures),
    names_only: selectList(relation, (column) => shown[column.name] ?? typedNull(column.type)),
  });
}

export function securedQuery(relation: Relation, reader: Reader): Sql {
  const exposure = EXPOSURES[relation.name];
  const own = hasColumn(relation, "user_name") ? reader.is(USER) : raw("false");
  const seen = (sight: Sight): Sql => sql`${sight.all}\n  OR ${seesEntity(sight)}`;
  const shown = (column: Column, withheld: readonly string[], isNamed = own): Sql =>
    withheld.includes(column.name)
      ? sql`CASE WHEN ${isNamed} OR ${reader.names.all} THEN ${nameOf(column)} END`
      : nameOf(column);
  const filtered = (condition: Sql, withheld: readonly string[] = [], isNamed = own): Sql => {
    const columns = selectList(relation, (column) => shown(column, withheld, isNamed));
    return sql`SELECT\n  ${columns}\nFROM ${table(relation.name)}\nWHERE ${condition}`;
  };
  const ofEntities = (sight: Sight, isOwn: Sql, withheld: readonly string[] = []): Sql => {
    const isDated = hasColumn(relation, "start_date");
    const columns = selectList(relation, (column) =>
      isDated && column.type === "DATE" ? identifier(`seen_${column.name}`) : shown(column, withheld),
    );
    const rows = (isDated ? periodsSeen : writtenSeen)(relation.name, sight, isOwn);
    return sql`SELECT\n  ${columns}\nFROM (\n${rows}\n) AS seen`;
  };
  switch (exposure?.kind) {
    case "open":
      return filtered(raw("true"), exposure.withheld);
    case "bill":
      return filtered(reader.figures.all, exposure.withheld);
    case "warehouses":
      return warehouseRows(relation, reader);
    case "workspaces":
      return sqlFile("publish/access/workspaces", byCostSeen(relation, reader, reader.figures));
    case "resource_tags":
      return sqlFile("publish/access/resource_tags", byCostSeen(relation, reader, reader.names));
    case "doubts":
      return sqlFile("publish/access/doubts", {
        sees_figures: reader.figures.all,
        sees_names: reader.names.all,
      });
    case "findings":
      return sqlFile("publish/access/savings_findings", {
        sees_figures: reader.figures.all,
        sees_names: reader.names.all,
        is_own: reader.is(raw("f.user_name")),
        sees_entity: seesEntity(reader.names),
      });
    case "query_metrics":
      return filtered(sql`${reader.names.all} OR (${reader.figures.all} AND level = 'warehouse')`);
    case "units":
      return filtered(
        sql`${reader.figures.all} OR ${reader.figures.within(PATH)}`,
        ["owner"],
        reader.names.within(PATH),
      );
    case "budget_status":
      return statusesSeen(reader.figures);
    case "entity":
      return ofEntities(reader.figures, raw("false"));
    case "member":
      return ofEntities(reader.names, own, exposure.withheld);
    case "entity_user":
      return masked(
        relation,
        sql`SELECT *, ${own}\n  OR ${seen(reader.names)} AS named
FROM ${table(relation.name)}\nWHERE ${own}\n  OR ${seen(reader.figures)}`,
      );
    case "user":
      return masked(
        relation,
        userRows(relation, relationNamed(exposure.parts), COVERED[exposure.covers], reader),
      );
    default:
      throw new Error(`${relation.name} has no secured view`);
  }
}
