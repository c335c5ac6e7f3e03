import { type CommonOptions, withSession } from "../../../data/session.js";
import { type NameChanges, seenOn } from "./dated.js";
import { listNames } from "./listing.js";
import { updateNames } from "./store.js";

export interface SyncNamesOptions extends CommonOptions {
  /** Counts the changes, and writes nothing. */
  readonly dryRun?: boolean;
}

export interface SyncNamesResult extends NameChanges {
  readonly dry_run: boolean;
  /** How many names were read. */
  readonly name_count: number;
  /** The lists that the workspace did not give, such as "Genie spaces". */
  readonly unlisted: readonly string[];
}

/** Stores the names of the dashboards, alerts, Genie spaces and jobs that the workspace lists. */
export function syncNames(options: SyncNamesOptions = {}): Promise<SyncNamesResult> {
  const { dryRun = false } = options;
  return withSession(options, async (session) => {
    const { names, unlisted } = await listNames(session);
    const changes = await updateNames(
      session,
      { source: "workspace", names: seenOn(session.today, names) },
      dryRun,
    );
    return { dry_run: dryRun, name_count: names.length, ...changes, unlisted };
  });
}
