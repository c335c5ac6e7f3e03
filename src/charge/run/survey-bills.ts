// The bill of every day that a run must look at.
import { dayBounds } from "../../base/sql/bounds.js";
import { date, literal, numeric, type Sql, sql, sqlFile } from "../../base/sql/sql.js";
import {
  addDays,
  type Day,
  type DayRange,
  daysOf,
  earlier,
  FIRST_DAY,
  holds,
  LAST_DAY,
  later,
  rangesOf,
} from "../../base/values/day.js";
import { plural } from "../../base/values/format.js";
import type { Rules } from "../../data/settings/schema.js";
import type { SourceSpec } from "../../data/sources/source.js";
import { isCharged } from "../allocation/bill-id.js";
import { acceptBill, type Billed, priceRecords } from "../allocation/bills.js";
import { cloudOnBills, placeCloudCost } from "../allocation/cloud-places.js";
import { emptySource, type Inputs } from "../allocation/inputs.js";
import { stageCloudRecords, stageUsageRecords } from "../allocation/records.js";
import { inSmallerRanges } from "../allocation/scans.js";
import {
  type Forgetting,
  isForgotten,
  isWhollyForgotten,
  type Recalled,
  rememberedUsage,
} from "../memory/records.js";
import { type Bill, type Moved, readBills, readMoved } from "./facts.js";
import { type Note, ofKind } from "./notes.js";
import { firstOpenDay, standingOf } from "./plan.js";
import { usageRead } from "./scope.js";
import type { State } from "./state.js";

/** System tables keep this much. */
const RETENTION_DAYS = 366;
/** A row may become visible some time after its ingestion_date. */
const INGESTION_SLACK_DAYS = 3;
/** Well above the largest warehouse with all its clusters. */
const MOST_DBU_AN_HOUR = 50_000;

export interface BillSurvey {
  readonly billed: Billed;
  /** The days whose bill was read. */
  readonly ranges: readonly DayRange[];
  readonly bills: readonly Bill[];
  readonly moved: readonly Moved[];
  readonly oddities: readonly Note[];
  readonly warning?: string;
}

/** Steps back a year at a time, so that no scan is open at its start. */
async function firstBilledDay(inputs: Inputs, to: Day): Promise<Day | undefined> {
  const { engine, sources } = inputs;
  const from = addDays(to, -RETENTION_DAYS);
  const found = await inSmallerRanges({ from, to }, async (range) => {
    const bounds = dayBounds(range);
    const [row] = await engine.query<{ day: Day | null }>(sql`
      SELECT CAST(min(usage_date) AS STRING) AS day FROM ${sources.usage} AS source_rows
      WHERE usage_date >= ${bounds.from} AND usage_date <= ${bounds.to} AND ${isCharged(inputs)}`);
    return row?.day ?? [];
  });
  const [first] = found.flat();
  return (first && (await firstBilledDay(inputs, addDays(from, -1)))) || first;
}

/** Narrows a range that begins before any bill, where scans cost money. */
export async function boundedRange(
  inputs: Inputs,
  { stored, calendar }: State,
  range: DayRange,
): Promise<DayRange> {
  if (inputs.historyFiles || range.from > FIRST_DAY) return range;
  const retained = earlier(range.to, addDays(calendar.today, -RETENTION_DAYS));
  const start = stored[0]?.billing_date ?? (await firstBilledDay(inputs, range.to)) ?? retained;
  const open = calendar.checkpoint ? firstOpenDay(calendar) : start;
  return { from: earlier(earlier(start, retained), open), to: range.to };
}

/** With an `ingestion_date` to go by, the days that are not due anyway are read only if they have gained rows. */
async function daysToRead(inputs: Inputs, state: State, range: DayRange): Promise<DayRange[]> {
  const { calendar, notes, stored, tables } = state;
  const ingested = ofKind(notes, "ingested").find(({ detail }) => detail === usageRead(inputs))?.last_day;
  if (!ingested) return [range];
  const bindings = {
    ...inputs.sources,
    ...tables,
    is_charged: isCharged(inputs),
    ingested: date(addDays(ingested, -INGESTION_SLACK_DAYS)),
  };
  const corrected = await inSmallerRanges(range, (part) =>
    inputs.engine.query<{ day: Day }>(
      sqlFile("charge/run/corrected_days", { ...bindings, ...dayBounds(part) }),
    ),
  );
  const days = [
    range.to,
    ...corrected.flat().map(({ day }) => day),
    ...daysOf(range).filter((day) => (standingOf(calendar, day) ?? "watched") !== "watched"),
    ...stored
      .filter((day) => day.isTorn || day.pricedRows < day.usageRows)
      .map(({ billing_date }) => billing_date),
    ...ofKind(notes, "kept_bill", "moved_bill", "new_history", "recount").flatMap((note) =>
      daysOf({ from: note.first_day, to: note.last_day }),
    ),
    ...(calendar.checkpoint ? [calendar.checkpoint] : []),
  ];
  return rangesOf(
    days.filter((day) => holds(range, day)),
    7,
  );
}

function storedCloudCost(inputs: Recalled, { stored, tables }: State, forgetting?: Forgetting): Sql[] {
  if (stored.every(({ cloud_cost }) => cloud_cost === null)) return [];
  const forgotten = isForgotten(inputs.delivered, "billing_date", forgetting);
  return [sqlFile("charge/run/stored_cloud_cost", { ...tables, forgotten })];
}

export interface BillQuestion {
  readonly rules: Rules;
  readonly range: DayRange;
  /** Set to read only the days that may have changed. */
  readonly changedOnly: boolean;
  readonly forgetting?: Forgetting;
}

export async function surveyBills(
  given: Recalled,
  state: State,
  question: BillQuestion,
): Promise<BillSurvey> {
  const { rules, range, changedOnly, forgetting } = question;
  const { engine, memory, specs } = given;
  const rememberedCloudCost = [
    ...(given.rememberedCloudCost ?? []),
    ...storedCloudCost(given, state, forgetting),
  ];
  const inputs = { ...given, rememberedCloudCost };
  // Files may be gone by the next run, so all their records are taken in, whatever their days.
  const always = { from: FIRST_DAY, to: LAST_DAY };
  const ranges = await stageCloudRecords(inputs, memory ? always : range, async () =>
    memory || !changedOnly ? [range] : daysToRead(inputs, state, range),
  );
  const warning = await stageUsageRecords(inputs, memory ? [always] : ranges);
  await placeCloudCost(inputs, state.tables, isWhollyForgotten("billing_date", forgetting));
  const span = { from: later(range.from, ranges[0]?.from ?? range.from), to: range.to };
  const priced = await priceRecords(inputs, rules, span);
  const remembered = memory ? rememberedUsage(inputs, memory) : emptySource(specs[0] as SourceSpec);
  const odd = {
    ...dayBounds(span),
    cloud_on_bills: cloudOnBills(inputs),
    currency: literal(priced.currency),
    most_dbu_an_hour: numeric(MOST_DBU_AN_HOUR),
  };
  const [billed, bills, oddities, moved] = await engine.together(
    () => acceptBill(priced),
    () => readBills(priced, span, remembered),
    () => engine.query<Note>(sqlFile("charge/run/oddities", odd)),
    () => readMoved(priced, remembered),
  );
  const isRead = (day: Day): boolean => ranges.some((part) => holds(part, day));
  return {
    billed,
    ranges,
    bills: bills.filter(({ billing_date }) => isRead(billing_date)),
    moved,
    oddities: oddities.filter(({ first_day }) => isRead(first_day)),
    warning,
  };
}

/** Why sources that are there give no day to allocate. */
export async function whyNoBill(
  { engine, sources, accountDays }: Inputs,
  ranges: readonly DayRange[],
  today: Day,
): Promise<string> {
  const { from, to } = dayBounds({ from: ranges[0]?.from ?? today, to: addDays(today, RETENTION_DAYS) });
  const [row] = await engine.query(sqlFile("charge/run/usage_extent", { ...sources, from, to }));
  if (!Number(row?.row_count)) {
    const since = (ranges[0]?.from ?? FIRST_DAY) > FIRST_DAY ? ` from ${ranges[0]?.from} on` : "";
    return `The usage has no rows${since}. Export a period in which SQL warehouses ran.`;
  }
  if (accountDays)
    return `The usage has no rows before today, ${today}, and only earlier days are allocated.`;
  if (!Number(row?.warehouse_row_count)) {
    return (
      `The usage has ${plural(Number(row?.row_count), "row")}, but none names a SQL warehouse in usage_metadata.warehouse_id. ` +
      "Only warehouses are split: export a period in which one ran, and check that this column is filled. " +
      'To charge other usage too, set "scope: account".'
    );
  }
  return row?.first_dbu_day
    ? `The warehouses' usage begins on ${row.first_dbu_day}, and only days before today, ${today}, are allocated.`
    : "None of the warehouses' usage is in DBUs, and no other unit is split.";
}
