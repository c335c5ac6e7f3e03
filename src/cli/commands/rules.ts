import type { Command } from "commander";
import { labelOf } from "../../base/names/label.js";
import { formatAmount, plural } from "../../base/values/format.js";
import type { CheckRulesOptions, CheckRulesResult } from "../../charge/payers/rules/check.js";
import type { RuleUse } from "../../charge/payers/rules/findings.js";
import type { RestateRulesOptions, RestateRulesResult } from "../../charge/payers/rules/restate.js";
import type { Move } from "../../charge/payers/rules/trial.js";
import { renderDoubts } from "../doubts.js";
import { columns } from "../output.js";
import { perform } from "../perform.js";

const BUILT_IN: Readonly<Record<string, string>> = {
  "(owner)": "Owners",
  "(tag)": "Tags",
  "(person)": "The person's own unit",
};

function remarkOn({ status, shadowed_by }: RuleUse): string {
  return {
    used: "",
    matches_nothing: "matches nothing",
    shadowed: `shadowed by ${shadowed_by.join(", ")}`,
    no_value: "fits some cost, but finds no unit for it",
    other_days: "is for other days",
  }[status];
}

/** The first of some items under a title, and how many more there are. */
function section<T>(
  title: string,
  items: readonly T[],
  most: number,
  lines: (shown: readonly T[]) => string[],
): string[] {
  const rest = items.length - most;
  return items.length
    ? [
        "",
        title,
        ...lines(items.slice(0, most)),
        ...(rest > 0 ? [`  and ${formatAmount(rest)} more; --all lists them.`] : []),
      ]
    : [];
}

const moveLines = (moves: readonly Move[]): string[] =>
  columns(
    "llrl",
    moves.map((move) => [
      move.entity_name,
      `${move.from} -> ${move.to}`,
      formatAmount(move.amount),
      move.currency_code ?? "",
    ]),
    "  ",
  );

function renderCheck(result: CheckRulesResult, all: boolean): string[] {
  const most = (count: number): number => (all ? Number.POSITIVE_INFINITY : count);
  const own = result.rules.filter(({ name }) => !BUILT_IN[name]);
  const idle = own.filter(({ status }) => status !== "used");
  const useLines = (uses: readonly RuleUse[]): string[] =>
    columns(
      "lrl",
      uses.map((use) => [BUILT_IN[use.name] ?? use.name, formatAmount(use.amount), remarkOn(use)]),
      "  ",
    );
  const step = result.has_closed_days
    ? '"chargeback run" applies it to open months, and "rules restate" to closed ones'
    : '"chargeback run" applies it';
  return [
    `${plural(own.length, "rule")} on ${formatAmount(result.total)} ${result.currency_code ?? ""} from ${result.first_day} to ${result.last_day}: ` +
      `${idle.length ? `${formatAmount(idle.length)} without effect, and ` : ""}${result.moves.length ? "cost would move" : "nothing would move"}. Nothing was written.`,
    ...section(`What would move (${step})`, result.moves, most(10), moveLines),
    ...section("Rules without effect", idle, most(10), useLines),
    ...section(
      "What each rule takes",
      own.filter((use) => !idle.includes(use)),
      most(15),
      useLines,
    ),
    ...section(
      "What is left to the built-in rules",
      result.rules.filter((use) => !own.includes(use)),
      3,
      useLines,
    ),
    ...section("Charged to a unit from outside it", result.outsiders, most(8), (shown) =>
      columns(
        "llrl",
        shown.map((one) => [
          `${one.entity_name} ${one.entity_value}`,
          `by ${labelOf(one)}`,
          formatAmount(one.amount),
          BUILT_IN[one.rule] ?? one.rule,
        ]),
        "  ",
      ),
    ),
    ...section(
      'Falls to a service principal or to nobody. To place one, paste its line under "rules:" and fill in UNIT',
      result.unruled,
      most(5),
      (shown) =>
        shown.flatMap((one) => [
          ...columns(
            "l",
            [
              [
                `${formatAmount(one.amount)}  ${one.workload}, run by ${labelOf(one)}, paid by ${one.paid_by ?? "nobody"}`,
              ],
            ],
            "  ",
          ),
          `    ${one.rule}`,
        ]),
    ),
    ...renderDoubts(result.doubts),
  ];
}

function renderRestate(
  { dry_run, months, adjusted_month, moves }: RestateRulesResult,
  all: boolean,
): string[] {
  if (!months.length) return ["Those closed months have today's rules and tree already."];
  const span = months.length === 1 ? months[0] : `${months[0]} to ${months.at(-1)}`;
  return [
    `${dry_run ? "Would apply" : "Applied"} today's rules and tree to ${span}. ` +
      (moves.length
        ? `The difference comes as adjustments on the statement for ${adjusted_month}.`
        : "No usage moves."),
    ...section("What moves", moves, all ? Number.POSITIVE_INFINITY : 20, moveLines),
    ...(dry_run ? ["Dry run: nothing was written."] : []),
  ];
}

export function addRules(program: Command): void {
  const rules = program
    .command("rules")
    .description("try the rules of who pays, or apply them to closed months");
  rules
    .command("check")
    .description("show what each rule takes and what would move, and write nothing")
    .option("--month <month>", "YYYY-MM (default: the last 30 days with cost)")
    .option("--all", "list everything, and not only the largest")
    .action(async ({ all = false, ...flags }: CheckRulesOptions & { all?: boolean }, command: Command) => {
      const { checkRules } = await import("../../charge/payers/rules/check.js");
      await perform(
        command,
        (common) => checkRules({ ...common, ...flags }),
        (result) => renderCheck(result, all),
      );
    });
  rules
    .command("restate")
    .description("apply today's rules and tree to closed months, as adjustments")
    .requiredOption("--from <month>", "the first closed month to restate, YYYY-MM")
    .option("--dry-run", "show what would move and write nothing")
    .option("--all", "list every move, and not only the largest")
    .action(async ({ all = false, ...flags }: RestateRulesOptions & { all?: boolean }, command: Command) => {
      const { restateRules } = await import("../../charge/payers/rules/restate.js");
      await perform(
        command,
        (common) => restateRules({ ...common, ...flags }),
        (result) => renderRestate(result, all),
      );
    });
}
