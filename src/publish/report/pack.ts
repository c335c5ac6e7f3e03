// Packs rows column by column, so that a million of them fit in a file that can be mailed.
import { deflateSync } from "node:zlib";
import { OperationError } from "../../base/errors.js";
import type { Row } from "../../base/sql/rows.js";
import type { PackedFacts } from "./data.js";

const deflated = (bytes: Uint8Array | string): string => deflateSync(bytes).toString("base64");

export const packJson = (content: unknown): string => deflated(JSON.stringify(content));

/**
 * Integers of either sign, or null. Each becomes a code (0 for null, then 0, -1, 1, -2...) whose bytes go to
 * separate planes, lowest first: bytes of like weight compress better together.
 */
class IntegerColumn {
  private values = new Float64Array(1024);
  private length = 0;
  private magnitude = 0;

  push(integer: number | null): void {
    if (this.length === this.values.length) {
      const grown = new Float64Array(this.length * 2);
      grown.set(this.values);
      this.values = grown;
    }
    this.magnitude += Math.abs(integer ?? 0);
    // Below this, every code and every sum of any rows is a whole number that a double holds exactly.
    if (!(this.magnitude < 2 ** 51)) {
      throw new OperationError(
        "The amounts add up to more than a report can hold exactly. Make it for fewer days with --from and --to.",
      );
    }
    this.values[this.length++] = integer === null ? 0 : integer < 0 ? -2 * integer : 2 * integer + 1;
  }

  pack(): string {
    const codes = this.values.subarray(0, this.length);
    const largest = codes.reduce((most, code) => Math.max(most, code), 0);
    const planes: Uint8Array[] = [];
    for (let weight = 1; weight <= largest; weight *= 256) {
      const plane = new Uint8Array(codes.length);
      for (let row = 0; row < codes.length; row++) plane[row] = Math.floor((codes[row] ?? 0) / weight) % 256;
      planes.push(plane);
    }
    return deflated(Buffer.concat(planes));
  }
}

/** Takes the rows of sql/publish/report/facts.sql. */
export class FactPacker {
  /** Each row taken, without its days. */
  readonly series: Row[] = [];
  private readonly words = new Map<string | null, number>();
  private readonly listing: number[][] = [];
  private readonly days = new IntegerColumn();
  private readonly amounts: readonly (readonly [string, IntegerColumn])[];

  constructor(
    private readonly keys: readonly string[],
    amounts: readonly string[],
  ) {
    this.amounts = amounts.map((name) => [name, new IntegerColumn()]);
  }

  add({ days: text, ...series }: Row): void {
    const days = (text?.match(/[\d/-]+/g) ?? [])
      .map((day) => day.split("/").map((digits) => (digits ? Number(digits) : null)))
      .sort((a, b) => (a[0] as number) - (b[0] as number));
    let previous = 0;
    for (const integers of days) {
      const day = integers[0] as number;
      this.days.push(day - previous);
      previous = day;
      for (const [n, [, column]] of this.amounts.entries()) column.push(integers[n + 1] ?? null);
    }
    this.series.push(series);
    this.listing.push([...this.keys.map((key) => this.indexOf(series[key] ?? null)), days.length]);
  }

  private indexOf(word: string | null): number {
    if (!this.words.has(word)) this.words.set(word, this.words.size);
    return this.words.get(word) as number;
  }

  pack(): PackedFacts {
    return {
      series: packJson({ words: [...this.words.keys()], series: this.listing }),
      days: this.days.pack(),
      amounts: Object.fromEntries(this.amounts.map(([name, column]) => [name, column.pack()])),
    };
  }
}
