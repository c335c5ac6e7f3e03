import { existsSync, readdirSync, realpathSync, statSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { InputError } from "../../../base/errors.js";
import { unreadable } from "../../../base/files/bytes.js";
import type { Field } from "./file.js";

/** Hidden files, lock files of Office, what Spark writes beside its parts, and the product's own files. */
const IGNORED =
  /^(\.|~\$|_(SUCCESS|temporary|metadata|common_metadata|spark_metadata)$|_(started|committed)_|(__MACOSX|node_modules|Thumbs\.db|desktop\.ini|chargeback\.ya?ml|workload-names\.json)$)|\.(crc|sql|wal|duckdb\.tmp)$/;

/** Every file in and below the folder that may be an export, in order of name. */
export function listFiles(folder: string): string[] {
  if (!existsSync(folder) || !statSync(folder).isDirectory()) {
    throw new InputError(
      `The source ${folder} is not a folder. Put the exported system tables into a folder and name it with --source. "chargeback init" writes the queries that export them.`,
    );
  }
  const seen = new Set<string>();
  const walk = (path: string): string[] => {
    try {
      const stats = statSync(path);
      if (!stats.isDirectory()) return stats.isFile() ? [path] : [];
      const real = realpathSync(path);
      if (seen.has(real)) return [];
      seen.add(real);
      const names = readdirSync(path).sort();
      if (names.includes("_delta_log")) {
        throw new InputError(
          `${path} is a Delta table, whose files also hold rows that were deleted or replaced. Export it as plain Parquet instead.`,
        );
      }
      return names.filter((name) => !IGNORED.test(name)).flatMap((name) => walk(join(path, name)));
    } catch (error) {
      throw error instanceof InputError ? error : unreadable(path, error);
    }
  };
  return walk(folder);
}

/** The columns that folders such as `usage_date=2026-03-10` give to the files in them. */
export function partitionFields(folder: string, path: string): Field[] {
  if (!path.includes("=")) return [];
  const folders = relative(folder, path).split(sep).slice(0, -1);
  return folders
    .flatMap((name) => /^(\w+)=/.exec(name)?.[1] ?? [])
    .map((name) => ({ name, partition: true }));
}
