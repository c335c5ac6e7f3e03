// The XML parts of a workbook's zip file. Each is streamed, so none is ever in memory whole.
import zlib from "node:zlib";
import { Parser } from "saxen";
import { type Entry, fromBufferPromise, type ZipFile } from "yauzl";
import { MB } from "../bytes.js";
import type { Allowance } from "./allowance.js";

const MOST_PARTS = 65_535;
const DEEPEST = 100;
/** A cell of Excel holds 32,767 characters. */
const LONGEST_TEXT = MB;
const END_RECORD = { mark: "PK\x05\x06", length: 22 };
const ENTITIES = new Map(Object.entries({ quot: '"', apos: "'", lt: "<", gt: ">", amp: "&" }));

export type Attribute = (name: string) => string | undefined;

/** Names come without their prefixes. */
export interface Visitor {
  open(name: string, attribute: Attribute, parent: string | undefined): void;
  close?(name: string): void;
  /** `inside` has the names of the open elements, the outermost first. */
  text?(text: string, inside: readonly string[]): void;
}

/** The parser's own decoding breaks characters beyond 16 bits. */
function decoded(text: string): string {
  if (!text.includes("&")) return text;
  return text.replace(/&(?:#(x[\da-f]+|\d+)|(\w+));/gi, (whole, point?: string, entity = "") =>
    point ? String.fromCodePoint(Number(`0${point}`)) : (ENTITIES.get(entity) ?? whole),
  );
}

const unprefixed = (name: string): string => name.slice(name.indexOf(":") + 1);

/** Takes a document piece by piece; the last piece is none. */
function xmlReader(visitor: Visitor): (piece?: Buffer) => void {
  const [parser, utf8] = [new Parser(), new TextDecoder()];
  const inside: string[] = [];
  let sinceTag = 0;
  parser.on("openTag", (written, attributes) => {
    const [name, parent] = [unprefixed(written), inside.at(-1)];
    sinceTag = 0;
    if (inside.push(name) > DEEPEST) throw new Error("its XML is nested too deeply");
    const attribute: Attribute = (wanted) => {
      const all = attributes() || {};
      const key = wanted.startsWith(":") ? Object.keys(all).find((one) => one.endsWith(wanted)) : wanted;
      const value = all[key ?? ""];
      return value && decoded(value);
    };
    visitor.open(name, attribute, parent);
  });
  parser.on("closeTag", () => {
    const name = inside.pop() ?? "";
    visitor.close?.(name);
  });
  parser.on("text", (text) => visitor.text?.(decoded(text), inside));
  parser.on("cdata", (text) => visitor.text?.(text, inside));
  return (piece) => {
    if (sinceTag > LONGEST_TEXT) throw new Error("it has a text far longer than a cell can hold");
    sinceTag += piece?.length ?? 0;
    parser.write(utf8.decode(piece, { stream: piece !== undefined }));
    if (!piece) parser.end();
  };
}

export class Parts {
  private constructor(
    private readonly zip: ZipFile,
    private readonly entries: ReadonlyMap<string, Entry>,
    private readonly allowance: Allowance,
  ) {}

  static async of(given: Uint8Array, allowance: Allowance): Promise<Parts> {
    const bytes = Buffer.from(given.buffer, given.byteOffset, given.length);
    // Some downloads have a line of the web server's after the zip's last record.
    const last = bytes.lastIndexOf(END_RECORD.mark);
    if (last < 0) throw new Error("the list of its parts is missing");
    const end = last + END_RECORD.length;
    const zip = await fromBufferPromise(bytes.subarray(0, end + bytes.readUInt16LE(end - 2)));
    if (zip.entryCount > MOST_PARTS) throw new Error("it has too many parts");
    const entries = new Map<string, Entry>();
    for await (const entry of zip.eachEntry()) entries.set(entry.fileName.toLowerCase(), entry);
    return new Parts(zip, entries, allowance);
  }

  has(name: string): boolean {
    return this.entries.has(name.toLowerCase());
  }

  /** Takes the parts' sizes from the allowance. One that is larger than it declares is refused when it is read. */
  reserve(names: readonly string[]): void {
    for (const name of names)
      this.allowance.bytes(this.entries.get(name.toLowerCase())?.uncompressedSize ?? 0);
  }

  async read(name: string, visitor: Visitor): Promise<void> {
    const entry = this.entries.get(name.toLowerCase());
    if (!entry) throw new Error(`its part ${name} is missing`);
    const take = xmlReader(visitor);
    // Node has the checksum from 20.15 on.
    const crc32: typeof zlib.crc32 | undefined = zlib.crc32;
    let checksum = 0;
    for await (const piece of await this.zip.openReadStreamPromise(entry)) {
      checksum = crc32 ? crc32(piece, checksum) : entry.crc32;
      take(piece);
    }
    take();
    if (checksum !== entry.crc32) throw new Error(`its part ${name} does not match its checksum`);
  }
}
