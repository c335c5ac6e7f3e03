// What is stored about resources beside their cost: their tags, and the names of their workspaces.
import { dayBounds } from "../../base/sql/bounds.js";
import { raw, sqlFile } from "../../base/sql/sql.js";
import { type Day, type DayRange, rangesOf } from "../../base/values/day.js";
import { tagMap } from "../../data/engines/functions.js";
import { type Inputs, readsTags } from "../allocation/inputs.js";
import { within } from "../allocation/scans.js";
import { type Calendar, standingOf } from "./calendar.js";

/** For the due days of the staged records, and for those that lack them. */
export async function writeTags(
  inputs: Inputs,
  calendar: Calendar,
  range: DayRange,
  due: readonly Day[],
): Promise<void> {
  const { engine, accountDays } = inputs;
  if (!readsTags(inputs)) return;
  const untagged = await engine.query<{ day: Day }>(sqlFile("charge/run/untagged_days", dayBounds(range)));
  const ranges = rangesOf([
    ...due,
    ...untagged.map(({ day }) => day).filter((day) => standingOf(calendar, day)),
  ]);
  if (ranges.length === 0) return;
  const is_replaced = within(raw("billing_date"), ranges);
  const tags = sqlFile("charge/run/tags", {
    is_replaced,
    is_wanted: within(raw("usage_date"), ranges),
    resource_type: raw(accountDays ? "resource_type" : "NULL"),
    resource_id: raw(accountDays ? "resource_id" : "NULL"),
    tag_map: tagMap(engine, raw("custom_tags")),
  });
  await engine.replace("resource_tag", is_replaced, tags);
}

export const writeWorkspaces = ({ engine, sources }: Inputs): Promise<void> =>
  engine.replace("workspace", raw("true"), sqlFile("charge/run/workspaces", sources));
