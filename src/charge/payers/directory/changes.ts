// What an import or a sync did, for those who ran it.

import type { Day } from "../../../base/values/day.js";
import { byText } from "../../../base/values/grouping.js";
import { Money } from "../../../base/values/money.js";
import type { Members } from "./ledger.js";
import { firstDifference, periodOn, type Timeline } from "./periods.js";

export interface MembershipChange {
  readonly user_name: string;
  readonly organizational_entity_name: string;
  readonly change: "added" | "moved" | "left";
  /** The first day that differs; 2000-01-01 where all earlier cost is covered. */
  readonly start_date: string;
  /** The value on that day before and after; a split reads "Sales 60%, Finance 40%". */
  readonly old_value: string | null;
  readonly new_value: string | null;
}

export interface DirectoryResult {
  readonly dry_run: boolean;
  /** How many users the file or the providers list. */
  readonly user_count: number;
  readonly entity_names: readonly string[];
  readonly changes: readonly MembershipChange[];
}

export function describeOn(timeline: Timeline, day: Day): string | null {
  const shares = periodOn(timeline, day)?.shares ?? [];
  if (shares.length < 2) return shares[0]?.value ?? null;
  return shares.map(({ value, percent }) => `${value} ${new Money(percent).toFixed()}%`).join(", ");
}

export function changesBetween(before: Members, after: Members): MembershipChange[] {
  return [...after]
    .sort(([a], [b]) => byText(a, b))
    .flatMap(([key, { userName, entityName, timeline }]): MembershipChange[] => {
      const old = before.get(key)?.timeline ?? [];
      const day = firstDifference(old, timeline);
      if (!day) return [];
      const [from, to] = [describeOn(old, day), describeOn(timeline, day)];
      return [
        {
          user_name: userName,
          organizational_entity_name: entityName,
          change: from === null ? "added" : to === null ? "left" : "moved",
          start_date: day,
          old_value: from,
          new_value: to,
        },
      ];
    });
}
