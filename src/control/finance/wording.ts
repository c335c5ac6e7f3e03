// What a reader of figures must know about them, in words. It loads little, so that `--help` stays quick.
import { formatAmount, plural, printable } from "../../base/values/format.js";
import { groupsOf } from "../../base/values/grouping.js";
import type { Doubt } from "../../charge/doubts/doubt.js";
import type { Forced } from "./books.js";
import type { StatementLine, Unowned } from "./lines.js";
import type { EntityStatement } from "./statement-result.js";

const SHOWN = 10;

export function doubtHeading({ kind, first_day, last_day, resource_id, amount }: Doubt): string {
  const days = first_day === last_day ? first_day : `${first_day} to ${last_day}`;
  return `${kind}: ${[days, resource_id, amount && formatAmount(amount)].filter(Boolean).join(", ")}`;
}

/** Those that say the same about one resource, together. */
export const doubtsByCause = (doubts: readonly Doubt[]): [Doubt, ...Doubt[]][] =>
  groupsOf(doubts, ({ kind, resource_id, message }) => JSON.stringify([kind, resource_id, message]));

/** The first few causes, indented. `where` lists the rest. */
export function listDoubts(doubts: readonly Doubt[], where: string): string[] {
  const groups = doubtsByCause(doubts);
  const lines = groups.slice(0, SHOWN).flatMap(([first, ...later]) => {
    const last = later.at(-1)?.last_day;
    const more = last ? `, and ${plural(later.length, "more period")} up to ${last}` : "";
    return [`  ${doubtHeading(first)}${more}`, `    ${first.message}`];
  });
  const rest = groups.slice(SHOWN).flat().length;
  return [...lines, ...(rest ? [`  and ${formatAmount(rest)} more; ${where} lists them all.`] : [])].map(
    printable,
  );
}

export const doubtParagraph = (doubts: readonly Doubt[], where: string): string[] =>
  doubts.length
    ? [`${plural(doubts.length, "doubt")} about these figures:`, ...listDoubts(doubts, where)]
    : [];

/** For output that has no room for them, such as CSV. */
export function warnOfDoubts(doubts: readonly Doubt[], warn: (message: string) => void): void {
  if (doubts.length) warn(doubtParagraph(doubts, '"chargeback export doubt"').join("\n"));
}

/** cost_center becomes "Cost center". */
export const spokenName = (name: string): string =>
  name.replaceAll("_", " ").replace(/^./, (first) => first.toUpperCase());

/** Such as "Field sales (0410)", or the value alone where there is no other name. */
export function entityLabel({
  entity_value,
  display_name = entity_value,
}: Pick<EntityStatement, "entity_value" | "display_name">): string {
  return display_name === entity_value || entity_value.startsWith("(")
    ? display_name
    : `${display_name} (${entity_value})`;
}

/** What a line that is not usage is for. */
export function additionLabel({ component, note }: StatementLine): string {
  if (component === "transfer") return `Transfer: ${note}`;
  if (component === "markup") return `Markup of ${note}`;
  if (component === "true_up") return "True-up to the Databricks invoice, by DBU cost";
  const rows = (note ?? "").replace(/[()]/g, "").replace(/, (?=\w+$)/, " and ");
  return `Spread of ${rows} cost, by own cost`;
}

export function listUnowned(unowned: readonly Unowned[]): string[] {
  const lines = unowned.map(({ entity_name, currency_code, unassigned, unattributed }) => {
    const money = (amount: string): string => `${formatAmount(amount)} ${currency_code ?? ""}`.trim();
    return printable(
      `  by ${entity_name}: ${money(unassigned)} unassigned, ${money(unattributed)} unattributed`,
    );
  });
  return lines.length ? ["Charged to no entity:", ...lines] : [];
}

export function listForced(forced: Forced | null): string[] {
  if (!forced?.overridden.length) return [];
  const lines = [
    `Closed by force: ${forced.reason}`,
    ...forced.overridden.map((one) => `  in spite of ${one}`),
  ];
  return lines.map(printable);
}
