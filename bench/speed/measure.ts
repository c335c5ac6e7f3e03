import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { DuckDBInstance } from "@duckdb/node-api";
import type { SourceSpec } from "../../src/data/sources/source.js";
import { type Build, CURRENT } from "../../test/release/build.js";

const REPORT_MEMORY =
  'data:text/javascript,process.on("exit",()=>console.error("peak",process.resourceUsage().maxRSS))';

export interface Measured {
  readonly seconds: number;
  readonly megabytes: number;
}

/** The whole process, from spawn to exit. */
export async function measureCommand(
  args: readonly string[],
  env: Record<string, string> = {},
  { cli }: Build = CURRENT,
): Promise<Measured> {
  const started = performance.now();
  const { stderr } = await promisify(execFile)(process.execPath, ["--import", REPORT_MEMORY, cli, ...args], {
    env,
    maxBuffer: 1 << 28,
  });
  return {
    seconds: (performance.now() - started) / 1000,
    megabytes: Number(/peak (\d+)/.exec(stderr)?.[1]) / 1024,
  };
}

/** The median time and the highest memory. */
export function summed(all: readonly Measured[]): Measured {
  const times = all.map(({ seconds }) => seconds).sort((a, b) => a - b);
  const at = (place: number): number => times[place] ?? Number.NaN;
  const middle = (times.length - 1) / 2;
  return {
    seconds: (at(Math.floor(middle)) + at(Math.ceil(middle))) / 2,
    megabytes: Math.max(...all.map(({ megabytes }) => megabytes)),
  };
}

/** The measures take turns, forwards and then backwards, so that a slow spell or a cold start hits all alike. */
export async function repeated<const T extends readonly (() => Promise<Measured>)[]>(
  tries: number,
  measures: T,
): Promise<{ [K in keyof T]: Measured }> {
  const turns = measures.map((measure) => ({ measure, results: [] as Measured[] }));
  for (let n = 0; n < tries; n++) {
    for (const { measure, results } of n % 2 ? turns.toReversed() : turns) results.push(await measure());
  }
  return turns.map(({ results }) => summed(results)) as { [K in keyof T]: Measured };
}

export async function withDuckDb<T>(
  work: (query: (text: string) => Promise<unknown[][]>) => Promise<T>,
  path = ":memory:",
): Promise<T> {
  const instance = await DuckDBInstance.create(path);
  const connection = await instance.connect();
  try {
    return await work(async (text) => (await connection.runAndReadAll(text)).getRows());
  } finally {
    connection.closeSync();
    instance.closeSync();
  }
}

/** One aggregate that reads each column of history that the job reads, as cheaply as it can. No start-up time. */
export function measureFloor(history: SourceSpec, rows: string): Promise<Measured> {
  const reads = history.columns.map(({ path, type }) =>
    type === "STRING" ? `sum(strlen(${path.join(".")}))` : `max(${path.join(".")})`,
  );
  return withDuckDb(async (query) => {
    const started = performance.now();
    await query(`SELECT ${reads.join(", ")} FROM ${rows}`);
    return { seconds: (performance.now() - started) / 1000, megabytes: 0 };
  });
}

export function show(label: string, { seconds, megabytes }: Measured, remark = ""): void {
  const memory = megabytes ? `${megabytes.toFixed(0)} MB` : "";
  console.log(
    `  ${label.padEnd(36)}${`${seconds.toFixed(2)} s`.padStart(10)}${memory.padStart(10)}  ${remark}`,
  );
}

export const ratio = (one: Measured, other: Measured): string => (one.seconds / other.seconds).toFixed(2);
