// Text files as streams, for the slow paths: converting an odd file, and finding the line of a fault.
import { closeSync, createReadStream, openSync, readSync, statSync } from "node:fs";
import { pipeline } from "node:stream";
import { createGunzip } from "node:zlib";
import { InputError, messageOf } from "../../../base/errors.js";
import {
  decoder,
  type Encoding,
  plainLines,
  startsWith,
  wideEncoding,
} from "../../../base/files/encoding.js";
import { damaged, type TextFile } from "./file.js";

/** The readers take somewhat more, each by its own measure. */
export const longRow = (place: string): InputError =>
  new InputError(
    `${place}: a row holds more than 16 MB, the limit for a row, or has a quote that is not closed. Export it again, without long columns such as the text of statements.`,
  );

type Stored = Pick<TextFile, "path" | "gzip">;

export async function* bytesOf({ path, gzip }: Stored): AsyncGenerator<Buffer> {
  const stored = createReadStream(path, { highWaterMark: 1 << 20 });
  try {
    yield* gzip ? pipeline(stored, createGunzip({ chunkSize: 1 << 20 }), () => {}) : stored;
  } catch (error) {
    throw damaged(path, messageOf(error));
  }
}

async function encodingOf(file: Stored): Promise<Encoding> {
  const utf8 = decoder(file.path, "utf-8");
  let first = true;
  for await (const bytes of bytesOf(file)) {
    const marked = first && (wideEncoding(bytes) ?? (startsWith(bytes, "\xef\xbb\xbf") && "utf-8"));
    if (marked) return marked;
    first = false;
    try {
      utf8(bytes, false);
    } catch {
      return "windows-1252";
    }
  }
  return "utf-8";
}

/** The file's text in pieces, with plain line feeds. */
export async function* textOf(file: Stored): AsyncGenerator<string> {
  const decode = decoder(file.path, await encodingOf(file));
  let held = "";
  for await (const bytes of bytesOf(file)) {
    const text = held + decode(bytes, false);
    // The line feed after a carriage return may be in the next piece.
    held = text.endsWith("\r") ? "\r" : "";
    yield plainLines(held ? text.slice(0, -1) : text);
  }
  yield plainLines(held + decode(Buffer.alloc(0), true));
}

async function* linesOf(file: TextFile): AsyncGenerator<string[]> {
  const utf8 = new TextDecoder();
  let rest = "";
  for await (const bytes of bytesOf(file.copy ? { path: file.copy } : file)) {
    const lines = (rest + utf8.decode(bytes, { stream: true })).split("\n");
    rest = lines.pop() ?? "";
    yield lines;
  }
  yield [rest];
}

/** The number of the first line that `wanted` accepts, empty lines aside. */
async function findLine(file: TextFile, wanted: (line: string) => boolean): Promise<number | undefined> {
  let number = 0;
  for await (const lines of linesOf(file)) {
    for (const line of lines) {
      number++;
      if (line.trim() !== "" && wanted(line)) return number;
    }
  }
  return undefined;
}

/** The line on which the nth row of a CSV or JSON Lines file starts. */
export function lineOfRow(file: TextFile, position: number): Promise<number | undefined> {
  let row = file.format === "csv" ? -1 : 0;
  let inQuotes = false;
  return findLine(file, (line) => {
    if (!inQuotes) row++;
    if (file.format === "csv" && line.split('"').length % 2 === 0) inQuotes = !inQuotes;
    return row === position;
  });
}

export function firstMalformedLine(file: TextFile): Promise<number | undefined> {
  return findLine(file, (line) => {
    try {
      JSON.parse(line);
      return false;
    } catch {
      return true;
    }
  });
}

function storedEnd(path: string, length: number): Buffer {
  const { size } = statSync(path);
  const end = Buffer.alloc(Math.min(size, length));
  const descriptor = openSync(path, "r");
  readSync(descriptor, end, 0, end.length, size - end.length);
  closeSync(descriptor);
  return end;
}

const END = 4096;
/** The most bytes that DuckDB is told to expect in a line of CSV. */
export const LONGEST_LINE = 20_000_000;

/** The length of the last line that is not empty. The first one has `before` bytes in earlier pieces. */
function lastLine(bytes: Buffer, before = 0): number {
  const end = bytes.findLastIndex((byte) => byte !== 10 && byte !== 13);
  if (end < 0) return before;
  const start = Math.max(bytes.lastIndexOf(10, end), bytes.lastIndexOf(13, end));
  return start < 0 ? before + end + 1 : end - start;
}

/**
 * DuckDB reads on without a word where gzip breaks off between rows, or a JSON array after a comma. It also drops
 * a last line of CSV that is too long.
 */
export async function checkEnd(file: TextFile): Promise<void> {
  const isArray = file.format === "json" && file.layout === "array";
  let end: Buffer = file.gzip ? Buffer.alloc(0) : storedEnd(file.path, END);
  let length = lastLine(end);
  if (file.gzip) {
    for await (const bytes of bytesOf(file)) {
      length = lastLine(bytes, end.at(-1) === 10 ? 0 : length);
      end = Buffer.concat([end.subarray(-END), bytes.subarray(-END)]);
    }
  }
  if (file.format === "csv" && !file.worksheet) {
    if (!file.gzip && length > END / 2) length = lastLine(storedEnd(file.path, LONGEST_LINE + END));
    if (length > LONGEST_LINE) throw longRow(`${file.path}, last line`);
  }
  if (isArray && !/\][\s\0]*$/.test(end.toString("latin1"))) {
    throw new InputError(`${file.path} is cut off: its JSON array does not end with "]". Export it again.`);
  }
}
