// From doubts about single days to the rows of the table. Pure.
import { type Day, type DayRange, holds, rangesOf } from "../../base/values/day.js";
import { byText, groupsOf } from "../../base/values/grouping.js";
import { type Money, sum, sumKnown } from "../../base/values/money.js";
import type { Doubt } from "./doubt.js";

export interface DayInDoubt extends Pick<Doubt, "kind" | "account_id" | "workspace_id" | "resource_id"> {
  readonly day: Day;
  /** Days merge only where this is the same too. */
  readonly topic?: string | null;
  readonly amount?: string | null;
  readonly quantity?: string | null;
  /** Words the doubt for its days and their summed quantity. */
  readonly say: (days: DayRange, quantity: Money) => string;
}

const orderOf = (doubt: Doubt): string =>
  [doubt.first_day, doubt.kind, doubt.account_id, doubt.workspace_id, doubt.resource_id, doubt.message].join(
    "\0",
  );

export const inOrder = (doubts: readonly Doubt[]): Doubt[] =>
  doubts.toSorted((a, b) => byText(orderOf(a), orderOf(b)));

/** Neighbouring days make one row. */
export function mergeDays(days: readonly DayInDoubt[]): Doubt[] {
  const alike = groupsOf(days, (one) =>
    JSON.stringify([one.kind, one.account_id, one.workspace_id, one.resource_id, one.topic]),
  );
  const doubts = alike.flatMap((group) => {
    const [{ kind, account_id, workspace_id, resource_id, say }] = group;
    return rangesOf(group.map(({ day }) => day)).map((range): Doubt => {
      const own = group.filter(({ day }) => holds(range, day));
      return {
        kind,
        first_day: range.from,
        last_day: range.to,
        account_id,
        workspace_id,
        resource_id,
        amount: sumKnown(own.map(({ amount }) => amount ?? null)),
        message: say(range, sum(own.map(({ quantity }) => quantity ?? null))),
      };
    });
  });
  return inOrder(doubts);
}
