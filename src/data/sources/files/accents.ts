// DuckDB refuses a CSV cell that is not UTF-8, and a converted copy then mends it. But where it has skipped a column
// before that cell, it may fail an assertion instead, which ends the whole database. Such files are found first.
import { isUtf8 } from "node:buffer";
import { pipeline } from "node:stream";
import type { FoundColumn } from "./columns.js";
import type { CsvFile, ExportFile } from "./file.js";
import { bytesOf } from "./lines.js";

async function isAllUtf8(file: CsvFile): Promise<boolean> {
  let held: Buffer = Buffer.alloc(0);
  for await (const piece of bytesOf(file)) {
    // The last character may go on in the next piece.
    const bytes = held.length ? Buffer.concat([held, piece]) : piece;
    const end = bytes.findLastIndex((byte) => byte < 0x80 || byte >= 0xc0);
    const whole = (bytes[end] ?? 0) < 0xc0 ? bytes.length : end;
    if (!isUtf8(bytes.subarray(0, whole))) return false;
    held = bytes.subarray(whole);
  }
  return isUtf8(held);
}

/** Columns that are not used may hold anything. */
async function areCellsUtf8(file: CsvFile, positions: readonly number[]): Promise<boolean> {
  const [{ parse }, { LENIENT }] = await Promise.all([
    import("csv-parse"),
    import("../../../base/files/csv.js"),
  ]);
  const parser = parse({
    ...LENIENT,
    delimiter: file.delimiter,
    encoding: "latin1",
    from: 2,
    max_record_size: 32 << 20,
  });
  try {
    for await (const cells of pipeline(bytesOf(file), parser, () => {}) as AsyncIterable<string[]>)
      if (positions.some((position) => !isUtf8(Buffer.from(cells[position] ?? "", "latin1")))) return false;
    return true;
  } catch {
    // Making the copy says what is wrong, and where.
    return false;
  }
}

/** The file, marked as needing a copy if DuckDB cannot be trusted to refuse it. */
export async function withEncodingChecked<T extends ExportFile>(
  file: T,
  found: readonly FoundColumn[],
): Promise<T> {
  if (file.format !== "csv" || file.needsCopy) return file;
  const cells = found.flatMap(({ places }) => places.filter(({ fields }) => !fields[0].partition));
  const used = [...new Set(cells.map(({ position }) => position))];
  const skipsNone = used.every((position) => position < used.length);
  return skipsNone || (await isAllUtf8(file)) || (await areCellsUtf8(file, used))
    ? file
    : { ...file, needsCopy: true };
}
