import { type CommonOptions, withSession } from "../../../data/session.js";
import { type NameChanges, seenOn, workloadKey } from "./dated.js";
import { readNamesFile } from "./file.js";
import { updateNames } from "./store.js";

export interface ImportNamesOptions extends CommonOptions {
  /** CSV, Excel or YAML with Type, Id, Name and perhaps Workspace. */
  readonly file: string;
  /** Counts the changes, and writes nothing. */
  readonly dryRun?: boolean;
}

export interface ImportNamesResult extends NameChanges {
  readonly dry_run: boolean;
  /** How many names were read. */
  readonly name_count: number;
}

/** Names workloads from a file. Its names beat those of the workspace and of the jobs source. */
export function importNames(options: ImportNamesOptions): Promise<ImportNamesResult> {
  const { file, dryRun = false } = options;
  return withSession(options, async (session) => {
    const lines = await readNamesFile(file, session.warn);
    const named = lines.flatMap(({ workload_name, ...line }) =>
      workload_name ? { ...line, workload_name } : [],
    );
    const withdrawn = new Set(lines.filter(({ workload_name }) => !workload_name).map(workloadKey));
    const changes = await updateNames(
      session,
      { source: "file", names: seenOn(session.today, named), withdrawn },
      dryRun,
    );
    return { dry_run: dryRun, name_count: named.length, ...changes };
  });
}
