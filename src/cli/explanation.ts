// The result of `explain`, for people: the answer, then the largest parts of it, or under --all every one.
import { labelOf } from "../base/names/label.js";
import { formatAmount as amount, daysInWords, plural, printable } from "../base/values/format.js";
import { groupBy } from "../base/values/grouping.js";
import { sum } from "../base/values/money.js";
import type { CostRow } from "../charge/breakdown/lines.js";
import type { ExplainResult, ExplainSubjectResult } from "../charge/explain/explain.js";
import { costTable, labelIn, pendingLines, totalsInWords, WHEN_COMPUTED } from "./cost-table.js";
import { renderDoubts } from "./doubts.js";
import { INDENT } from "./method-steps.js";
import { columns } from "./output.js";
import { resourceLines } from "./resource-steps.js";
import { chargeLines } from "./warehouse-steps.js";

const SHORT = { rows: 6, statements: 5, stepLines: 40 };
const WHOLE = {
  rows: Number.POSITIVE_INFINITY,
  statements: Number.POSITIVE_INFINITY,
  stepLines: Number.POSITIVE_INFINITY,
};
type Room = typeof SHORT;

/** In each currency the first rows, and one for the rest. */
function shortened(by: readonly string[], rows: readonly CostRow[], room: Room): CostRow[] {
  return [...groupBy(rows, ({ currency_code }) => currency_code)].flatMap(([currency_code, own]) => {
    if (own.length <= room.rows) return own;
    const rest = own.slice(room.rows - 1);
    const cost = sum(rest.map((row) => row.cost)).toFixed(2);
    return [
      ...own.slice(0, room.rows - 1),
      { [by[0] ?? ""]: `${amount(rest.length)} more (--all)`, cost, currency_code },
    ];
  });
}

function payerLines({ subject, payers, totals }: ExplainSubjectResult, room: Room): string[] {
  const tables = payers.flatMap(({ by, rows, rules }) => {
    // The levels above a unit are not what was asked, unless it has moved.
    const above = by.slice(0, Math.max(0, by.indexOf(subject.dimension)));
    const hasMoved = above.some((level) => rows.some((row) => row[level] !== rows[0]?.[level]));
    const dimensions = [...by.slice(hasMoved ? 0 : above.length), "rule"];
    const shown = shortened(dimensions, rows, room);
    const used = rules.filter(({ name }) =>
      shown.some((row) => row.rule === name || row.narrowed_by === name),
    );
    return [
      "",
      ...costTable(dimensions, shown, totals, "  "),
      ...used.map(({ name, meaning }) => printable(`${INDENT}${name}: ${meaning}.`)),
    ];
  });
  return ["", "Who pays, and by which rule", ...tables.slice(1)];
}

function overviewLines(result: ExplainSubjectResult, room: Room): string[] {
  const { subject, totals } = result;
  if (!totals.length) return [];
  const section = (title: string, dimension: string, rows: readonly CostRow[]): string[] =>
    dimension === subject.dimension
      ? []
      : ["", title, ...costTable([dimension], shortened([dimension], rows, room), totals, "  ")];
  const isWorkload = subject.dimension === "workload";
  return [
    ...payerLines(result, room),
    ...section("What it was for", "workload", result.workloads),
    ...(isWorkload || room === WHOLE ? section("Where it ran", "resource", result.ran_on) : []),
    ...section("Who ran it", "user", result.run_by),
  ];
}

/** Every charge in the order of days if they fit, else the costliest. */
function stepLines({ charges, resources }: ExplainResult, room: Room): string[] {
  const all = [
    ...charges.map((charge) => ({ ...charge.stored, lines: chargeLines(charge) })),
    ...resources.map((charge) => ({ ...charge.stored, lines: resourceLines(charge) })),
  ];
  const whole = all.flatMap(({ lines }) => lines);
  if (whole.length <= room.stepLines) return whole;
  const size = ({ dbu_cost, cloud_cost }: (typeof all)[number]) => sum([dbu_cost, cloud_cost]);
  const { lines } = all.reduce((most, one) => (size(one).gt(size(most)) ? one : most));
  const half = room.stepLines / 2;
  const cut = `${INDENT}... ${plural(lines.length - 2 * half, "more line")} (--all)`;
  return [
    ...(all.length > 1
      ? ["", `The largest of ${plural(all.length, "charge")}; --all shows the steps of each.`]
      : []),
    ...(lines.length > 2 * half + 1 ? [...lines.slice(0, half), cut, ...lines.slice(-half)] : lines),
  ];
}

function statementLines({ statements, charges }: ExplainResult, room: Room): string[] {
  const names = new Map(charges.map((charge) => [charge.warehouse_id, charge.warehouse_name]));
  const rows = statements
    .slice(0, room.statements)
    .map((row) => [
      row.statement_id,
      row.end_time,
      names.get(row.warehouse_id) ?? row.warehouse_id,
      amount(row.dbu),
      amount(row.dbu_cost),
    ]);
  const heading = ["Id", "Ended (UTC)", "Warehouse", "DBU", "Cost"];
  return rows.length ? ["", "Most expensive statements", ...columns("lllrr", [heading, ...rows], "  ")] : [];
}

function titleOf(result: ExplainSubjectResult): string {
  if ("user_name" in result) return labelOf(result);
  const { dimension } = result.subject;
  const label = labelIn(result.subject, dimension);
  return dimension === "workload" || dimension === "resource" ? label : `${dimension} ${label}`;
}

function answerLines(result: ExplainSubjectResult, room: Room): string[] {
  const { totals, not_computed } = result;
  const title = `${printable(titleOf(result))}, ${daysInWords(result)}`;
  const pending = not_computed.map(daysInWords).join(", ");
  if (pending === daysInWords(result) && !totals.length)
    return [`${title}: not computed yet. ${WHEN_COMPUTED}`];
  const user = "user_name" in result ? result : undefined;
  if (!totals.length && !user?.charges.length && !user?.resources.length)
    return [`${title}: no charge${pending && " on the days computed"}.`, ...pendingLines(not_computed)];
  const cloud =
    user?.total.cloud_cost && totals.length === 1
      ? `, of which cloud cost ${amount(user.total.cloud_cost)}`
      : "";
  return [
    `${title}: ${totalsInWords(totals)}${user ? ` for ${amount(user.total.dbu)} DBU${cloud}` : ""}`,
    ...pendingLines(not_computed),
    ...overviewLines(result, room),
    ...(user ? [...stepLines(user, room), ...statementLines(user, room)] : []),
  ];
}

export const renderExplanation = (result: ExplainSubjectResult, all: boolean): string[] => [
  ...answerLines(result, all ? WHOLE : SHORT),
  ...renderDoubts(result.doubts),
];
