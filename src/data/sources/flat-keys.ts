// A key of a map as a column of its own. Query tags' keys are users' text, which no plain column name can hold.
import { createHash } from "node:crypto";
import { snakeCase } from "../../base/files/grid.js";
import type { SourceColumn } from "./source.js";

const PLAIN = /^[a-z0-9]+(_[a-z0-9]+)*$/;

export const isQueryTag = ({ path, mapKey }: SourceColumn): boolean =>
  mapKey !== undefined && path[0] === "query_tags";

const looseName = ({ path, mapKey }: SourceColumn): string => snakeCase([...path, mapKey].join("_"));

/**
 * What exports call a column. A tag goes by its key rather than its place in the settings, which may change,
 * and has a digest of the key wherever the name alone could be another's.
 */
export function nameInFile(column: SourceColumn): string {
  const { name, mapKey } = column;
  if (mapKey === undefined) return name;
  if (!isQueryTag(column) || PLAIN.test(mapKey)) return looseName(column);
  const words = looseName(column).match(/[a-z0-9]+/g) ?? [];
  return [...words, createHash("sha256").update(mapKey).digest("hex").slice(0, 8)].join("_");
}

const spellsKey = (header: string, { mapKey }: SourceColumn): boolean =>
  /^query[_ ]?tags[._ ](.*)$/is.exec(header.trim())?.[1] === mapKey;

/** Which of the headers hold a query tag. `columns` are all that are read, none of which loses its own to it. */
export function headersOfTag(
  tag: SourceColumn,
  columns: readonly SourceColumn[],
  headers: readonly string[],
): string[] {
  const isOwn = (header: string, column: SourceColumn): boolean =>
    isQueryTag(column) && (spellsKey(header, column) || header === nameInFile(column));
  const own = headers.filter((header) => isOwn(header, tag));
  if (own.length) return own;
  return headers.filter(
    (header) =>
      (header.trim().toLowerCase() === nameInFile(tag) ||
        (!tag.isExactKey && snakeCase(header) === looseName(tag))) &&
      !columns.some((other) => isOwn(header, other)),
  );
}
