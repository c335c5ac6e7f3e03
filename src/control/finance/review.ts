// What to look at before a month is closed, and what stands in its way.

import { InputError, OperationError } from "../../base/errors.js";
import { UNASSIGNED } from "../../base/names/entity.js";
import { UNATTRIBUTED } from "../../base/names/user-name.js";
import { addDays, addMonths, type Month, monthOf, monthRange } from "../../base/values/day.js";
import { plural } from "../../base/values/format.js";
import { groupsOf } from "../../base/values/grouping.js";
import { sum } from "../../base/values/money.js";
import { findFaults } from "../../charge/allocation/audit.js";
import { isProduct } from "../../charge/allocation/bill-day.js";
import { type Doubt, readDoubts, stopsClose } from "../../charge/doubts/doubt.js";
import { awaitedCloudCost } from "../../charge/run/cloud-doubts.js";
import { whyOutdated } from "../../charge/run/outdated.js";
import type { Engine } from "../../data/engines/engine.js";
import type { Session } from "../../data/session.js";
import { type Books, forceCommand, unfinished } from "./books.js";
import type { StoredLine, Unowned } from "./lines.js";
import { holderOf } from "./parents.js";
import { doubtHeading, listDoubts, listUnowned } from "./wording.js";

export interface Review {
  readonly doubts: readonly Doubt[];
  /** One for each entity name and currency that has any. */
  readonly unowned: readonly Unowned[];
}

export async function review(engine: Engine, month: Month, lines: readonly StoredLine[]): Promise<Review> {
  const total = (some: readonly StoredLine[], entity: string): string =>
    sum(
      some
        .filter((line) => line.organizational_entity_value === entity && !holderOf(line))
        .map(({ amount }) => amount),
    ).toFixed(2);
  const unowned = groupsOf(lines, (line) =>
    JSON.stringify([line.organizational_entity_name, line.currency_code]),
  )
    .map((some) => ({
      entity_name: some[0].organizational_entity_name,
      currency_code: some[0].currency_code,
      unassigned: total(some, UNASSIGNED),
      unattributed: total(some, UNATTRIBUTED),
    }))
    .filter(({ unassigned, unattributed }) => unassigned !== "0.00" || unattributed !== "0.00");
  return { doubts: await readDoubts(engine, monthRange(month)), unowned };
}

function refusal(month: Month, { doubts, unowned }: Review, quietEnd: string | undefined): InputError {
  const stopping = doubts.filter(stopsClose);
  const titled = (title: string, some: readonly Doubt[]): string[] =>
    some.length ? [title, ...listDoubts(some, `"chargeback statement --month ${month} --json"`)] : [];
  const lines = [
    quietEnd ? `${month} is not fully processed: ${quietEnd}` : `${month} stays open.`,
    ...titled(`${plural(stopping.length, "doubt stops", "doubts stop")} the close:`, stopping),
    ...titled(
      "In doubt, without stopping the close:",
      doubts.filter((doubt) => !stopsClose(doubt)),
    ),
    ...listUnowned(unowned),
  ];
  if (stopping.length) {
    lines.push(
      `Take the step that each doubt names, use "chargeback run", and close again. To close the month as it stands: ${forceCommand(month)}`,
    );
  }
  return new InputError(lines.join("\n"));
}

/** Refuses a month that cannot be closed. Gives what `force` overrides, in words. */
export async function clearToClose(
  session: Session,
  books: Books,
  reviewed: Review,
  force: boolean,
): Promise<string[]> {
  const [{ engine, today }, { month, lastClosed, firstDay }] = [session, books];
  const next = lastClosed ? addMonths(lastClosed, 1) : firstDay && monthOf(firstDay);
  if (!next) throw new InputError('The store holds no cost to close. Start with "chargeback run".');
  const open = month >= next ? unfinished(books, today) : undefined;
  if (open && !open.quietEnd) throw new InputError(`${month} is not fully processed: ${open.reason}`);
  if (month !== next)
    throw new InputError(`Months are closed in order, and the next is ${next}, not ${month}.`);
  const awaited = await awaitedCloudCost(engine, monthRange(month), today, reviewed.doubts);
  const doubts = [...reviewed.doubts, ...awaited];
  const outdated = await whyOutdated(session, monthRange(month));
  if (outdated.length && !force)
    throw new InputError(
      `${month} stays open, since its figures are out of date: ${outdated.join("; ")}. Use "chargeback run", and close again. To close the month as it stands: ${forceCommand(month)}`,
    );
  const overridden = [
    ...outdated,
    ...(open?.quietEnd ? [open.quietEnd] : []),
    ...doubts.filter(stopsClose).map(doubtHeading),
  ];
  if (overridden.length && !force) throw refusal(month, { ...reviewed, doubts }, open?.reason);
  const [fault] = await findFaults(engine, monthRange(month), {});
  if (fault) {
    const id = fault.bill_id;
    const what = isProduct(id) ? id.replace(":", " ") : `warehouse ${id}`;
    throw new OperationError(
      `${month} stays open, since ${what} fails the audit on ${fault.billing_date}: ` +
        `${fault.fault}. Use "chargeback reset --to ${addDays(fault.billing_date, -1)}", then "chargeback run".`,
    );
  }
  return overridden;
}
