// What each doubt says: what is wrong, then the step that mends it.
import { basename } from "node:path";
import type { DayRange } from "../../base/values/day.js";
import { formatAmount, plural } from "../../base/values/format.js";
import type { Money } from "../../base/values/money.js";

type Say = (days: DayRange, quantity: Money) => string;

const resetOf = ({ from, to }: DayRange): string => `"chargeback reset --from ${from} --to ${to}"`;
const these = ({ from, to }: DayRange): string => (from === to ? "this day" : "these days");
const fileOf = (path: string | null): string =>
  path && path !== "(store)" ? basename(path) : "an earlier export";

export const missingUsage: Say = (days) =>
  `The warehouse did work, but has no bill. Export the usage of ${these(days)}, and run again.`;

export const partialDay: Say = () =>
  "Billing ends hours before the work does, so the day's cost is too low. Run again once the usage has caught up, within about a day.";

export const keptBill: Say = (days) =>
  `The sources show a bill that the stored rows lack, but cannot replace them. Export the usage, prices and history of ${these(days)} whole, and run again. ` +
  `If they are whole, use ${resetOf(days)} and "chargeback run --force".`;

export const keptShares: Say = (days) =>
  `Statements have come that the stored shares lack, while others have gone. Export the history of ${these(days)} whole, and run again. ` +
  `To charge by what the sources hold now, use ${resetOf(days)} and "chargeback run --force".`;

const computeOf = (workspace: string): string =>
  `Classic compute was billed${workspace === "(unknown)" ? "" : ` in workspace ${workspace}`}`;

export const missingCloudCost =
  (workspace: string): Say =>
  (days) =>
    `${computeOf(workspace)}, but its machines have no cloud cost, unlike before. Add the cloud's export of ${these(days)}, with Databricks' tags, and run again.`;

export const awaitedCloudCost =
  (workspace: string): Say =>
  () =>
    `${computeOf(workspace)}, and its cloud cost has not come yet. That can take three days: wait for the cloud's next delivery, and run again.`;

export const onlyCorrections: Say = (days) =>
  `The cloud's exports hold later corrections of ${these(days)}, but not the cost that they correct. Add the export of that month's own billing period, and run again.`;

export const unplacedCloudCost =
  (currency: string | null, example?: string): Say =>
  (_, cost) =>
    `Cloud cost of ${formatAmount(cost.toFixed(2))} ${currency} is left out: it carries Databricks' tags, but ` +
    (example
      ? `matches no usage, as for ${example}. Export its usage, and run again. If it is another Databricks account's, it is rightly left out.`
      : "names no warehouse, cluster or pool. If the export lacks those tags, add them and run again. Otherwise charge it by other means.");

export const gap: Say = (days) =>
  `No source has anything, unlike in the weeks around. If an export was skipped, export ${these(days)} and run again.`;

export const missingHistory: Say = (days) =>
  `The warehouse was billed, but its history is missing, so the cost is unattributed. Add the history of ${these(days)} from its region, and run again.`;

export const mixedSettings =
  (differences: readonly string[]): Say =>
  (days) =>
    `These days were computed under different settings (${differences.join(", ")}). To apply today's to all of them, use ${resetOf(days)} and run again.`;

export const otherDiscount: Say = (days, amount) =>
  `Today's dated discounts would change the cost of ${these(days)} by ${formatAmount(amount.toFixed(2))}. To apply them, use ${resetOf(days)} and run again. ` +
  "A closed month gets the difference as an adjustment.";

export const mixedScope: Say = (days) =>
  `Only the warehouses were charged on ${these(days)}, and the whole account on others of the month. Export all the usage of ${these(days)}, and run with "scope: account".`;

export const missingLabel =
  (name: string | null): Say =>
  (days) =>
    `The history of ${these(days)} is gone or lacks ${name}, so no rule that goes by it can match. Export that history with it, and run again. On system tables, use ${resetOf(days)} first.`;

export const unknownUnit = (level: string, value: string, nearest: string | undefined): string =>
  `The tree has no ${level} ${JSON.stringify(value)}, so that value was passed over and the cost went by what came next.${nearest ? ` The nearest is ${nearest}.` : ""} ` +
  'Mend the tag, rule or person that gives it, or add the unit with "chargeback org import".';

export const unpriced =
  (currency: string | null, units: string): Say =>
  (_, dbu) =>
    `${formatAmount(dbu.toFixed(2))} ${units} have no ${currency} price, so nothing is charged for them. Export the prices again, or check pricing.currency, and run again.`;

export const ODDITY_WORDING: Readonly<Record<string, (detail: string | null) => Say>> = {
  other_currency: (currency) => (_, cost) =>
    `Cloud cost of ${formatAmount(cost.toFixed(2))} ${currency} is left out, since the store is in another currency. Convert it in its source, and run again.`,
  other_unit: (unit) => (_, quantity) =>
    `Usage of ${formatAmount(quantity.toFixed())} ${unit} names this warehouse, but only DBUs are split. Charge it by other means.`,
  too_many: (file) => (_, dbu) =>
    `${formatAmount(dbu.toFixed(2))} DBUs in ${fileOf(file)} are more than a warehouse can bill in the time. A spreadsheet may have moved a decimal mark: export it again, and run again.`,
  wrong_time: (file) => (_, rows) =>
    `The times of ${plural(rows.toNumber(), "usage row")} in ${fileOf(file)} contradict usage_date, as local times do. Export usage and history again in UTC, and run again.`,
};
