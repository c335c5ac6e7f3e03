// The findings that query history shows by itself. None has a saving: what a mended query costs is not known.
import { formatAmount } from "../../../base/values/format.js";
import type { Finding } from "../finding.js";
import type { Review } from "../review.js";
import type { SymptomKind } from "../symptoms.js";
import { counted, duration, type Figures, finding, money, nameOf, originNamer } from "./wording.js";

type Cases = Figures<
  "statement_count" | "case_count" | "cost" | "is_serverless",
  "user_name" | "origin_type" | "origin_id" | "origin_count" | "measure"
> & { readonly kind: SymptomKind };

const gigabytes = (bytes: string | null): string =>
  `${formatAmount(Math.round(Number(bytes) / 1e8) / 10)} GB`;

function wordsOf({ settings: { savings } }: Review, row: Cases): readonly [seen: string, action: string] {
  const { measure } = row;
  switch (row.kind) {
    case "failed_statements":
      return ["failed", "Filter Query History by the status Failed, and mend or pause what keeps failing."];
    case "spill":
      return [
        `spilled ${gigabytes(measure)} to disk`,
        "Filter earlier in their joins and sorts, or run them on a larger warehouse size (cluster_size), which costs more by the hour.",
      ];
    case "queueing":
      return [
        `queued for ${savings.queue_seconds} seconds or more, ${duration(measure)} in all`,
        "Spread out the schedules, or raise the warehouse's maximum clusters (max_num_clusters), which costs more at peaks.",
      ];
    case "cold_start":
      return [
        `waited ${savings.cold_start_seconds} seconds or more for it to start, ${duration(measure)} in all`,
        row.is_serverless === "true"
          ? "Group the schedules, or lengthen Auto stop (auto_stop_mins), which adds idle cost."
          : "Change the warehouse's type to serverless, which starts in seconds but has a higher DBU price.",
      ];
    case "poor_pruning":
      return [
        `read ${counted(measure, "file")} and skipped less than ${savings.pruning_percent}% of their tables`,
        "Cluster those tables by the columns that the statements filter on (CLUSTER BY), which rewrites them once, or add a filter.",
      ];
    case "large_scan":
      return [
        `read ${savings.large_scan_gb} GB or more each, ${gigabytes(measure)} in all`,
        "Select fewer columns and days, or keep the result in a materialized view, which has a refresh cost.",
      ];
  }
}

export async function troubledStatements(review: Review): Promise<Finding[]> {
  const cases = await review.rows<Cases>("symptoms");
  const originOf = await originNamer(review, cases);
  return cases.map((row) => {
    const [seen, action] = wordsOf(review, row);
    const whose = row.user_name ? ` of ${row.user_name}` : "";
    const share = row.origin_count === row.case_count ? "All" : formatAmount(row.origin_count);
    const evidence = [
      `On the warehouse ${nameOf(row)}, ${formatAmount(row.case_count)} of ${counted(row.statement_count, "statement")}${whose} ${seen}.`,
      `By their work they account for ${money(review, row.cost)}.`,
      row.origin_id && `${share} came from ${originOf(row)}.`,
    ];
    return finding(review, row.kind, "warehouse", row, {
      cost_involved: row.cost,
      evidence: evidence.filter(Boolean).join(" "),
      action,
    });
  });
}
