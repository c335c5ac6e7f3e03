import type { Writable } from "node:stream";
import { InputError } from "../../base/errors.js";
import { checkPath, deliver } from "../../base/files/destination.js";
import { csvText, type ExportFormat, formatOf, jsonText, misnamedWarning } from "../../base/files/formats.js";
import type { Row } from "../../base/sql/rows.js";
import { monthOf, monthRange, parseRange } from "../../base/values/day.js";
import { readDoubts } from "../../charge/doubts/doubt.js";
import { warnOfDoubts } from "../../control/finance/wording.js";
import { type CommonOptions, withSession } from "../../data/session.js";
import type { Settings } from "../../data/settings/schema.js";
import { openStore } from "../../data/store/open.js";
import { TABLES, VIEWS } from "../../data/store/schema.js";
import { type Selection, selectRelation } from "../../data/store/select.js";
import { ACCESS_SECRET } from "../../data/store/tables/access.js";
import { selectFocus } from "./focus.js";
import { parquetBytes } from "./parquet.js";

export interface ExportOptions extends CommonOptions {
  /** A table or view of the store, or `focus`. */
  readonly name: string;
  /** A file, written whole or not at all; or a stream, which is left open. */
  readonly out: string | Writable;
  /** Default: what the file's extension says, else csv. */
  readonly format?: ExportFormat;
  /** The first and last day, YYYY-MM-DD. */
  readonly from?: string;
  readonly to?: string;
}

export interface ExportResult {
  readonly name: string;
  readonly format: ExportFormat;
  /** The file written; null for a stream. */
  readonly path: string | null;
  readonly row_count: number;
}

/** The columns by which an export is known to hold cost, and so to share its doubts. */
const COST_COLUMNS: readonly string[] = ["dbu_cost", "spent", "BilledCost"];

const WRITERS = { csv: csvText, json: jsonText, parquet: parquetBytes } as const;

/** Checks the name and the days before the store is opened. */
function select(name: string, options: ExportOptions): (settings: Settings) => Selection {
  if (name === "focus") {
    const days = parseRange(options);
    return (settings) => selectFocus(days, settings.export);
  }
  const range = options.from === undefined && options.to === undefined ? undefined : parseRange(options);
  // The secret behind the pseudonyms never leaves the warehouse.
  const relations = [...TABLES, ...VIEWS].filter((known) => known !== ACCESS_SECRET);
  const relation = relations.find((known) => known.name === name);
  const selection = relation && selectRelation(relation, range);
  if (selection) return () => selection;
  const names = ["focus", ...relations.map((known) => known.name)].sort();
  throw new InputError(`There is no table or view "${options.name}". Choose one of: ${names.join(", ")}.`);
}

/** Streams a table or view of the store, in the same order from either engine. */
export async function exportTable(options: ExportOptions): Promise<ExportResult> {
  const { out } = options;
  const name = options.name.toLowerCase();
  const path = typeof out === "string" ? out : undefined;
  const format = formatOf(options.format, path) ?? "csv";
  const selectWith = select(name, options);
  return withSession(options, async (session) => {
    const { engine } = session;
    const { columns, read } = selectWith(session.settings);
    if (path !== undefined) checkPath(path, session.settings.db);
    const misnamed = path && misnamedWarning(path, format);
    if (misnamed) session.warn(misnamed);
    await openStore(engine, "read");
    if (columns.some((column) => COST_COLUMNS.includes(column.name))) {
      const { from, to } = parseRange(options);
      // Rows that are dated by month hold all of it, whichever of its days were asked for.
      const isMonthly = columns.some((column) => column.name === "month");
      const period = isMonthly
        ? { from: monthRange(monthOf(from)).from, to: monthRange(monthOf(to)).to }
        : { from, to };
      warnOfDoubts(await readDoubts(engine, period), session.warn);
    }
    let rowCount = 0;
    async function* chunks(): AsyncIterable<Row[]> {
      for await (const rows of read(engine)) {
        rowCount += rows.length;
        yield rows;
      }
      // A query that is cancelled while it streams may look as if it had ended.
      session.signal?.throwIfAborted();
    }
    const pieces =
      format === "xlsx"
        ? (await import("../../base/files/excel.js")).excelBytes([{ name, columns, chunks: chunks() }])
        : WRITERS[format](columns, chunks(), session);
    await deliver(out, pieces);
    return { name, format, path: path ?? null, row_count: rowCount };
  });
}
