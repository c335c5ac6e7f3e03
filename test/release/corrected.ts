import type { Release } from "./build.js";

export interface Correction {
  /** The release whose result it corrects. A fault that two releases share takes an entry for each. */
  readonly release: Release["version"];
  /** The comparisons that it shows in, as a failing test names them, such as "daily > later > store". */
  readonly within: readonly string[];
  /** Matches the places that differ there, such as /cost_agg_day > \d+ > idle_cost$/. */
  readonly at: RegExp;
  /** What the release got wrong, and why today's result is right. */
  readonly reason: string;
}

/**
 * Results that differ from a release on purpose. New fields, tables and last columns need no entry.
 * An entry fails each of its comparisons in which it excuses nothing.
 */
export const CORRECTED: readonly Correction[] = [
  {
    release: "0.1.0",
    within: ["daily", "timeline"].flatMap((method) =>
      ["fresh", "opened", "later"].map((stage) => `${method} > ${stage} > exports`),
    ),
    at: /focus > \d+ > (PricingQuantity|ListCost)$/,
    reason:
      "FOCUS requires price times quantity to equal cost, which DBUs and cost that are rounded apart did not. " +
      "PricingQuantity now follows the cost, to 12 places, and ListCost follows it. ConsumedQuantity keeps the DBUs.",
  },
  {
    release: "0.1.0",
    within: ["commands", "exports", "store"].map((part) => `daily > later > ${part}`),
    at: /(2026-04-03 budgets check > .*alerts|alert_log) > length$/,
    reason:
      "A check on 3 April said nothing of what had happened since the one on 11 March. " +
      "A month that was being watched now gets its alerts late, rather than never.",
  },
  {
    release: "0.2.0",
    within: ["prices"],
    at: /> (risen|discounted)$/,
    reason:
      "A new price list, or a discount that was dated back, never reached days beyond the lookback. Both now do.",
  },
  ...Object.entries({
    corrected:
      "A correction of -5 in the next billing period took the place of a day of 100. It now adds to it.",
    overwritten:
      "Lines that came again with a pool's tag, in the same file, were charged to cluster and pool. They count once.",
    beside: "So were lines that came again with a pool's tag in another file. They count once.",
    reserved:
      "Actual cost, in which reserved machines are free, beat amortized cost by reaching a day further. It no longer does.",
    idle: "A pool that no cluster used was left out, though all else in its cloud account was this account's. It is unattributed.",
  }).map(
    ([name, reason]): Correction => ({
      release: "0.2.0",
      within: ["cloud deliveries"],
      at: new RegExp(`> ${name}$`),
      reason,
    }),
  ),
];
