// Where cloud cost is missing, or is left out.
import type { Bindings, Sql } from "../../base/sql/sql.js";
import { sqlFile } from "../../base/sql/sql.js";
import { type Day, type DayRange, daysBetween, holds } from "../../base/values/day.js";
import { groupBy, groupsOf } from "../../base/values/grouping.js";
import { Money } from "../../base/values/money.js";
import type { Engine } from "../../data/engines/engine.js";
import type { BillDay } from "../allocation/bill-day.js";
import { billsIn, KINDS } from "../allocation/kinds.js";
import type { Doubt } from "../doubts/doubt.js";
import { type DayInDoubt, mergeDays } from "../doubts/merge.js";
import * as say from "../doubts/wording.js";
import type { Computed, Cover, Examined } from "./facts.js";
import { type Note, ofKind } from "./notes.js";

/** The clouds take this long to report a day. */
const LAG_DAYS = 3;

const isDue = (day: Day, today: Day): boolean => daysBetween(day, today) > LAG_DAYS;
const workspaceOf = ({ account_id, workspace_id }: Omit<BillDay, "billing_date" | "bill_id">): string =>
  `${account_id}\0${workspace_id}`;
const keyOf = (cover: Omit<Cover, "has_cloud_cost">): string => `${cover.day}\0${workspaceOf(cover)}`;
const coverOf = ({ billing_date: day, account_id, workspace_id }: BillDay): Cover => ({
  day,
  account_id,
  workspace_id,
  has_cloud_cost: "true",
});

/** Gives the `Cover` of the store. */
export const coverIn = (tables: Bindings): Sql => sqlFile("charge/run/cloud_cover", billsIn(tables, KINDS));

/** With the classic days that a run has found in place of the stored ones. `stored` has every bill that it met. */
export function coverAfter(
  before: readonly Cover[],
  { range, facts, classic }: Examined,
  stored: ReadonlyMap<string, Computed>,
): Cover[] {
  if (before.length + classic.length === 0) return [];
  const billed = new Set(facts.filter(({ bill }) => bill?.usageRows).map((one) => keyOf(coverOf(one))));
  const isStored = new Set(
    [...stored.values()].flatMap((bill) => (holds(range, bill.billing_date) ? keyOf(coverOf(bill)) : [])),
  );
  const stands = (cover: Cover): boolean =>
    !holds(range, cover.day) ||
    (cover.has_cloud_cost !== "true" && isStored.has(keyOf(cover)) && !billed.has(keyOf(cover)));
  return [...before.filter(stands), ...classic.filter((cover) => isStored.has(keyOf(cover)))];
}

/** The classic days without cloud cost, from each workspace's first day with any. */
function uncovered(covers: readonly Cover[]): Cover[] {
  return groupsOf(covers, workspaceOf).flatMap((own) => {
    const days = own.flatMap(({ day, has_cloud_cost }) => (has_cloud_cost === "true" ? day : [])).sort();
    const [first, covered] = [days[0], new Set(days)];
    return own.filter(({ day }) => first && day > first && !covered.has(day));
  });
}

const missing = ({ day, account_id, workspace_id }: Cover, wording = say.missingCloudCost): DayInDoubt => ({
  kind: "missing_cloud_cost",
  day,
  account_id,
  workspace_id,
  resource_id: null,
  say: wording(workspace_id),
});

export interface CloudEvidence {
  readonly cover: readonly Cover[];
  readonly stored: readonly Computed[];
  readonly notes: readonly Note[];
  readonly currency: string;
  readonly today: Day;
  readonly lastBilled?: Day;
}

const EVERYWHERE = { account_id: null, workspace_id: null, resource_id: null };

function unplaced({ notes, currency, today, lastBilled }: CloudEvidence): DayInDoubt[] {
  // A new cluster may be in the cloud's export before it is in the usage.
  const isWaiting = ({ first_day: day, resource_id }: Note): boolean =>
    resource_id !== null && day > (lastBilled ?? "") && !isDue(day, today);
  const left = ofKind(notes, "unplaced").filter(
    (note) => !new Money(note.amount ?? 0).toDecimalPlaces(2).isZero() && !isWaiting(note),
  );
  return [...groupBy(left, ({ detail, resource_id }) => `${detail} ${resource_id === null}`)].flatMap(
    ([topic, alike]) => {
      const exampleIn = (days: DayRange): string | undefined =>
        alike.flatMap((note) => (holds(days, note.first_day) && note.resource_id) || []).sort()[0];
      return alike.map(
        ({ first_day: day, amount, detail }): DayInDoubt => ({
          kind: "unplaced_cloud_cost",
          day,
          ...EVERYWHERE,
          topic,
          amount: detail === currency ? amount : null,
          quantity: amount,
          say: (days, cost) => say.unplacedCloudCost(detail, exampleIn(days))(days, cost),
        }),
      );
    },
  );
}

export function cloudDoubts(evidence: CloudEvidence): DayInDoubt[] {
  const { cover, stored, notes, today } = evidence;
  const withCost = cover.length ? stored.filter(({ cloud_cost }) => cloud_cost !== null).map(coverOf) : [];
  return [
    ...uncovered([...cover, ...withCost]).flatMap((gap) => (isDue(gap.day, today) ? missing(gap) : [])),
    ...ofKind(notes, "only_corrections").map(
      ({ first_day: day }): DayInDoubt => ({
        kind: "missing_cloud_cost",
        day,
        ...EVERYWHERE,
        say: say.onlyCorrections,
      }),
    ),
    ...unplaced(evidence),
  ];
}

/** For a close: the days without cloud cost that the last run did not doubt, since it could still come then. */
export async function awaitedCloudCost(
  engine: Engine,
  period: DayRange,
  today: Day,
  doubts: readonly Doubt[],
): Promise<Doubt[]> {
  const isDoubted = ({ day, account_id, workspace_id }: Cover): boolean =>
    doubts.some(
      (doubt) =>
        doubt.kind === "missing_cloud_cost" &&
        doubt.account_id === account_id &&
        doubt.workspace_id === workspace_id &&
        doubt.first_day <= day &&
        day <= doubt.last_day,
    );
  const gaps = uncovered(await engine.query<Cover>(coverIn({})));
  return mergeDays(
    gaps
      .filter((gap) => holds(period, gap.day) && !isDoubted(gap))
      .map((gap) =>
        isDue(gap.day, today) ? missing(gap) : { ...missing(gap, say.awaitedCloudCost), topic: "lag" },
      ),
  );
}
