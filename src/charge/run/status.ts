import { sqlFile } from "../../base/sql/sql.js";
import { addDays, daysBetween, rangesOf } from "../../base/values/day.js";
import { type CommonOptions, withSession } from "../../data/session.js";
import { peekStore } from "../../data/store/open.js";
import { type Doubt, readDoubts } from "../doubts/doubt.js";
import { readProgress } from "./checkpoint.js";
import { type Covered, coverageIn } from "./state.js";

export type LoggedRun = {
  readonly command: string;
  readonly started_at: string;
  readonly finished_at: string | null;
  readonly status: "started" | "succeeded" | "failed";
  readonly message: string | null;
};

export interface StatusResult {
  readonly store: string;
  readonly checkpoint: string | null;
  /** Days between the checkpoint and yesterday. */
  readonly days_behind: number | null;
  readonly first_day: string | null;
  readonly last_day: string | null;
  /** Rows in `cost_agg_day` and `cost_resource_day`. */
  readonly row_count: number;
  /** The days of which each source has held something, in any run so far. */
  readonly sources: readonly {
    readonly source: string;
    readonly days: readonly { readonly from: string; readonly to: string }[];
  }[];
  readonly doubts: readonly Doubt[];
  /** The last ten entries of the run log, newest first. */
  readonly runs: readonly LoggedRun[];
}

/** The checkpoint, what the sources have covered, the doubts and the last runs. It reads no source and writes nothing. */
export function status(options: CommonOptions = {}): Promise<StatusResult> {
  return withSession(options, async ({ engine, today, settings }) => {
    const tables = await peekStore(engine);
    const { checkpoint } = await readProgress(engine, tables);
    const [extent] = await engine.query(sqlFile("charge/run/status", tables));
    const covered = await engine.query<Covered>(coverageIn(tables));
    return {
      store: engine.location,
      checkpoint,
      days_behind: checkpoint && Math.max(daysBetween(checkpoint, addDays(today, -1)), 0),
      first_day: extent?.first_day ?? null,
      last_day: extent?.last_day ?? null,
      row_count: Number(extent?.row_count),
      sources: [
        "usage",
        "history",
        "events",
        "cloud_cost",
        ...(settings.scope === "account" ? ["commands"] : []),
      ].map((source) => ({
        source,
        days: rangesOf(covered.flatMap((row) => (row.source === source ? row.day : []))),
      })),
      doubts: await readDoubts(engine, undefined, tables),
      runs: await engine.query<LoggedRun>(sqlFile("charge/run/last_runs", tables)),
    };
  });
}
