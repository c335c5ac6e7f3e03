import type { Command } from "commander";
import { formatAmount, plural, printable } from "../../base/values/format.js";
import { FINDING_TITLES, type NotAssessed } from "../../control/savings/finding.js";
import type { SavingsOptions, SavingsResult } from "../../control/savings/savings.js";
import { renderDoubts } from "../doubts.js";
import { renderLeftRunning } from "../left-running.js";
import { perform } from "../perform.js";

const SHOWN = 20;
const NAMED = 3;
const WIDTH = 100;

/** Breaks at spaces, so that a sentence stays under its heading. */
function indented(text: string): string[] {
  const lines: string[] = [];
  for (const word of printable(text).split(" ")) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + word.length < WIDTH) lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(`    ${word}`);
  }
  return lines;
}

export function renderFindings(findings: SavingsResult["findings"]): string[] {
  return findings.flatMap((one, n) => {
    const amount = `${formatAmount(one.saving ?? one.cost_involved)} ${one.currency_code}`;
    const about = [FINDING_TITLES[one.kind], one.resource_name ?? one.resource_id, one.display_name];
    return [
      "",
      printable(
        `${String(n + 1).padStart(2)}. ${one.saving ? `Save ${amount}` : `${amount} involved`}: ${about.filter(Boolean).join(", ")}`,
      ),
      ...indented(one.evidence),
      ...indented(`To do: ${one.action}`),
    ];
  });
}

function renderGap({ kinds, resource_ids: ids, message }: NotAssessed): string[] {
  const more = ids.length > NAMED ? ` and ${formatAmount(ids.length - NAMED)} more` : "";
  const where = ids.length ? ` on ${ids.slice(0, NAMED).join(", ")}${more}` : "";
  return [printable(`  ${kinds.join(", ")}${where}`), ...indented(message)];
}

function renderSavings(result: SavingsResult): string[] {
  const { from, to, currency_code, findings, left_running, not_assessed, doubts } = result;
  if (currency_code === null) return ["savings.scheduled is not set, so nothing was done."];
  const rest = findings.length - SHOWN;
  return [
    `${findings.length ? plural(findings.length, "finding") : "No findings"} for ${from} to ${to}.` +
      (findings.length > 1 ? " Savings can overlap, so they do not add up." : ""),
    ...renderFindings(findings.slice(0, SHOWN)),
    ...(rest > 0 ? ["", `and ${formatAmount(rest)} more; --json lists them all.`] : []),
    ...renderLeftRunning(left_running),
    ...(not_assessed.length ? ["", "Not assessed:", ...not_assessed.flatMap(renderGap)] : []),
    ...renderDoubts(doubts),
  ];
}

export function addSavings(program: Command): void {
  program
    .command("savings")
    .description("find what to change, and what that would have saved; changes nothing in the account")
    .option("--from <date>", "first day (default: so that the period has 30 days)")
    .option("--to <date>", "last day (default: yesterday)")
    .option("--if-configured", "do nothing unless the settings have savings.scheduled")
    .action(async (flags: SavingsOptions, command: Command) => {
      const { savings } = await import("../../control/savings/savings.js");
      await perform(command, (common) => savings({ ...common, ...flags }), renderSavings);
    });
}
