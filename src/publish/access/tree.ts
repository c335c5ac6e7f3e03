// What a reader of a unit gets of the units under it, where a row has no `parents` to say where it lay.

import { date, raw, type Sql, sql, sqlFile, table } from "../../base/sql/sql.js";
import { FIRST_DAY, LAST_DAY } from "../../base/values/day.js";
import { storedDays } from "../../data/store/views/budgets.js";
import { ENTITY_SPELLING } from "../../data/store/views/directory.js";
import type { Sight } from "./reader.js";

/** Holds where a rule names the row's own entity, or lets the reader see all. */
const isNamed = (sight: Sight): Sql =>
  sql`(${sight.all}\n  OR ${sight.entity(raw("organizational_entity_name"), raw("organizational_entity_value"))})`;

const places = (sight: Sight): Sql => sqlFile("publish/access/places", { sees: sight.within(raw("path")) });

/** The rows of budget_status. */
export const statusesSeen = (sight: Sight): Sql =>
  sqlFile("publish/access/budget_status", {
    is_named: isNamed(sight),
    places: places(sight),
    stored_days: storedDays(),
  });

/** A relation whose rows have a start_date and an end_date, cut to the days on which the reader sees their entity. */
export const periodsSeen = (name: string, sight: Sight, isOwn: Sql): Sql =>
  sqlFile("publish/access/periods", {
    periods: table(name),
    is_named: sql`(${isOwn} OR ${isNamed(sight)})`,
    places: places(sight),
  });

/** The rows of budget or user_info. Those of user_info have no days, so the last stored one decides. */
export function writtenSeen(name: string, sight: Sight, isOwn: Sql): Sql {
  const days =
    name === "budget"
      ? {
          from: sql`coalesce(CAST(effective_start_date AS DATE), ${date(FIRST_DAY)})`,
          to: sql`coalesce(CAST(effective_end_date AS DATE), ${date(LAST_DAY)})`,
          with_stored: raw(""),
        }
      : {
          from: raw("stored.last_day"),
          to: raw("stored.last_day"),
          with_stored: sql`CROSS JOIN (${storedDays()}) AS stored`,
        };
  return sqlFile("publish/access/written", {
    ...ENTITY_SPELLING,
    ...days,
    rows: table(name),
    is_named: sql`${isOwn} OR ${sight.all}\n  OR ${sight.entity(raw("written_name"), raw("written_value"))}`,
    places: places(sight),
  });
}
