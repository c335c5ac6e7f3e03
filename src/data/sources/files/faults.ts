// Once a quick read has failed, these go through one file in order, to say where and why.

import { InputError } from "../../../base/errors.js";
import { quoted } from "../../../base/files/grid.js";
import { typedNull } from "../../../base/sql/nulls.js";
import { join, numeric, type Sql, sql } from "../../../base/sql/sql.js";
import type { Engine } from "../../engines/engine.js";
import type { Choice } from "../source.js";
import { damaged, type ExportFile, readingFault, titleOf } from "./file.js";
import { firstMalformedLine, lineOfRow, longRow } from "./lines.js";
import { type Batch, type Check, scanOf } from "./scan.js";

export interface FilesOptions extends Choice {
  readonly folder: string;
  /** Set where the whole bill is charged. */
  readonly wholeBill: boolean;
  /** Set where the settings name the currency of costs. */
  readonly currency?: string;
  /** A private folder for converted copies, removed once they are read. */
  readonly workFolder: string;
  /** Where the rows of history are kept once parsed, and whether this command may write there. */
  readonly parsedFolder: string;
  readonly keepsParsed: boolean;
  readonly warn: (message: string) => void;
}

export interface Reader extends FilesOptions {
  readonly engine: Engine;
}

export function anyFails(checks: readonly Check[]): Sql {
  return join(
    checks.map(({ fails }) => sql`(${fails})`),
    " OR ",
  );
}

async function placeOf(file: ExportFile, position: number): Promise<string> {
  const hasLines = file.format === "csv" || (file.format === "json" && file.layout === "newline_delimited");
  const line = hasLines ? await lineOfRow(file, position) : undefined;
  if (line === undefined) return `${titleOf(file)}, row ${position}`;
  return `${titleOf(file)}, ${file.format === "csv" && file.worksheet ? "row" : "line"} ${line}`;
}

async function unreadableError(file: ExportFile, reason: string): Promise<InputError> {
  if (file.format !== "json") return damaged(file.path, reason);
  if (reason.includes("maximum_object_size")) return longRow(file.path);
  const line = file.layout === "newline_delimited" ? await firstMalformedLine(file) : undefined;
  if (line === undefined) {
    const detail = reason.includes("input length is 0")
      ? "no row follows a comma"
      : reason.replace(/^.*: |\.$/g, "");
    return damaged(file.path, `it is not valid JSON: ${detail}`);
  }
  return new InputError(
    `${file.path}, line ${line}: this is not one complete JSON object. The file may be cut off: export it again, or mend the line.`,
  );
}

export async function withCopy(reader: Reader, file: ExportFile, found: Batch["found"]): Promise<ExportFile> {
  if (file.format === "parquet" || file.copy) return file;
  return (await import("./convert.js")).convert(file, found, reader.workFolder);
}

/** After DuckDB has refused a file: the file with a copy to try instead, if there is one still to make. */
export async function afterRefusal(
  reader: Reader,
  file: ExportFile,
  found: Batch["found"],
  error: unknown,
): Promise<ExportFile> {
  const reason = readingFault(error);
  if (reason === undefined) throw error;
  const copied = await withCopy(reader, file, found);
  if (copied === file) throw await unreadableError(file, reason);
  return copied;
}

/** The file, with a converted copy if that is what it takes to pass every check. Else its first fault. */
export async function examine(reader: Reader, batch: Batch, file: ExportFile): Promise<ExportFile> {
  const { rows, checks, blank } = scanOf({ ...batch, files: [file] }, true);
  const first = (result: (check: Check, n: number) => Sql): Sql =>
    sql`CASE ${join(
      checks.map((check, n) => sql`WHEN ${check.fails} THEN ${result(check, n)}`),
      " ",
    )} END`;
  let faults: Record<"position" | "failed" | "text" | "blank", string | null>[];
  try {
    faults = await reader.engine.query(sql`
      SELECT position, ${first((_, n) => numeric(n))} AS failed, ${blank} AS blank,
        ${first(({ text }) => text ?? typedNull("STRING"))} AS text
      FROM ${rows} WHERE ${anyFails(checks)} LIMIT 1`);
  } catch (error) {
    return examine(reader, batch, await afterRefusal(reader, file, batch.found, error));
  }
  const [fault] = faults;
  const check = fault && checks[Number(fault.failed)];
  if (!check) return file;
  if (file.format === "csv" && !file.copy) {
    const { isMendable } = await import("./convert.js");
    if (fault.blank === "true" || fault.text?.startsWith('"') || isMendable(fault.text ?? "", check.label)) {
      return examine(reader, batch, await withCopy(reader, file, batch.found));
    }
  }
  const shown = fault.text === null ? "" : `${quoted(fault.text)} `;
  throw new InputError(
    `${await placeOf(file, Number(fault.position))}, column ${check.label}: ${shown}${check.problem}.`,
  );
}
