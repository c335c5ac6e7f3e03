// Statements and journals as CSV, Excel or JSON.
import { extname } from "node:path";
import type { Writable } from "node:stream";
import { InputError } from "../../base/errors.js";
import { checkPath, deliver } from "../../base/files/destination.js";
import type { ExcelSheet } from "../../base/files/excel.js";
import { csvText } from "../../base/files/formats.js";
import { harmless } from "../../base/values/format.js";
import type { Doubt } from "../../charge/doubts/doubt.js";
import type { Session } from "../../data/session.js";
import { DOUBT } from "../../data/store/tables/runs.js";
import { warnOfDoubts } from "./wording.js";

const FORMATS = ["csv", "xlsx", "json"] as const;
type Format = (typeof FORMATS)[number];

export interface OutputOptions {
  /** A file, which appears whole or not at all, or a stream, which is left open. */
  readonly out?: string | Writable;
  /** Of `out`. Default: by its extension, else CSV. */
  readonly format?: Format;
}

/** `sheets` are the worksheets. The first is all that CSV holds. */
type Writer = (
  result: { readonly doubts: readonly Doubt[] },
  sheets: readonly [ExcelSheet, ...ExcelSheet[]],
) => Promise<void>;

async function* once(piece: string): AsyncIterable<string> {
  yield piece;
}

/** Refuses a place or format that will not do, before any work is done. Nothing where there is no `out`. */
export function writerFor({ settings, warn }: Session, { out, format }: OutputOptions): Writer | undefined {
  if (out === undefined) return undefined;
  if (typeof out === "string") checkPath(out, settings.db);
  const name = format ?? ((typeof out === "string" && extname(out).slice(1).toLowerCase()) || "csv");
  if (!FORMATS.some((known) => known === name))
    throw new InputError(
      `--out cannot be written as "${name}". End its name in .csv, .xlsx or .json, or give one as --format.`,
    );
  return async (result, sheets) => {
    if (name === "json") return deliver(out, once(`${harmless(JSON.stringify(result, null, 2))}\n`));
    warnOfDoubts(result.doubts, warn);
    if (name === "csv") return deliver(out, csvText(sheets[0].columns, [sheets[0].rows]));
    const { excelBytes } = await import("../../base/files/excel.js");
    const doubts = result.doubts.length
      ? [{ name: "Doubts", columns: DOUBT.columns, rows: result.doubts }]
      : [];
    const all = [...sheets, ...doubts].map((sheet) => ({ ...sheet, chunks: [sheet.rows] }));
    return deliver(out, excelBytes(all));
  };
}
