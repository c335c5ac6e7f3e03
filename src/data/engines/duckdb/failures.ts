import { InputError, messageOf, OperationError } from "../../../base/errors.js";

const LOCKED =
  /Could not set lock.*(Conflicting lock|temporarily unavailable)|being used by another process/is;

/** From the macro raise_error. */
const REFUSED = /^(?:[\w ]+: )*?Invalid Input Error: Refused: (.+)/;

/** Of DuckDB's text only the holder helps: the rest is advice on its own flags. */
function inUse(db: string, detail: string): string {
  const [, program, id] = /([^\s/\\]+) \(PID ([1-9]\d*)\)/.exec(detail) ?? [];
  const holder = id ? ` (${program}, process id ${id})` : "";
  return `The store ${db} is in use by another process${holder}. Wait for it to end, or close it, and try again.`;
}

const CAUSES: readonly (readonly [RegExp, (db: string) => string])[] = [
  [
    /Could not set lock/i,
    (db) =>
      `The store ${db} cannot be locked. If no other process has it open, move it to a local disk, or choose another with --db.`,
  ],
  [
    /No space left|File too large|Disk quota|not enough space/i,
    (db) =>
      `The disk is full, so the work on ${db} stopped. Finished days are safe: free some space and run again.`,
  ],
  [
    /Permission denied|Read-only file system|Operation not permitted|Not a directory|Is a directory|EEXIST/i,
    (db) =>
      `The store ${db} cannot be opened or written. Check the path and its permissions, or choose another with --db.`,
  ],
  [
    /not a valid DuckDB database|Corrupt database|checksum|Could not read enough bytes|Serialization Error|replaying WAL/i,
    (db) =>
      `The store ${db} is damaged, or is not a chargeback store. Restore it from a backup, or move it aside and run again to rebuild it from the sources.`,
  ],
];

/** DuckDB's error, led by its likely cause where that is one that a user can mend. */
export function explainFailure(error: unknown, db: string): Error {
  const detail = messageOf(error);
  const refusal = REFUSED.exec(detail)?.[1];
  if (refusal) return new InputError(refusal);
  if (LOCKED.test(detail)) return new OperationError(inUse(db, detail), { cause: error });
  const advice = CAUSES.find(([pattern]) => pattern.test(detail))?.[1](db);
  return new OperationError(advice ? `${advice}\n(${detail.split("\n")[0]})` : detail, { cause: error });
}
