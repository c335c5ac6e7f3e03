// What is stored about resources beside their cost: their tags, and the names of their workspaces.
import { dayBounds } from "../../base/sql/bounds.js";
import { raw, sqlFile } from "../../base/sql/sql.js";
import { type Day, type DayRange, rangesOf } from "../../base/values/day.js";
import { type Inputs, specOf } from "../allocation/inputs.js";
import { within } from "../allocation/scans.js";
import { type Calendar, standingOf } from "./calendar.js";

const TAG_MAP = {
  duckdb: raw(`json_transform(custom_tags, '"MAP(VARCHAR, VARCHAR)"')`),
  databricks: raw("from_json(custom_tags, 'MAP<STRING,STRING>')"),
};

export const readsTags = (inputs: Inputs): boolean =>
  specOf(inputs, "usage").columns.some(({ name }) => name === "custom_tags");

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
    tag_map: TAG_MAP[engine.name],
  });
  await engine.replace("resource_tag", is_replaced, tags);
}

export const writeWorkspaces = ({ engine, sources }: Inputs): Promise<void> =>
  engine.replace("workspace", raw("true"), sqlFile("charge/run/workspaces", sources));
