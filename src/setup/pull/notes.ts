// What earlier pulls left for the next. Without it, a pull only takes longer.
import { existsSync } from "node:fs";
import { z } from "zod";
import { MB, readBytes } from "../../base/files/bytes.js";
import { deliver } from "../../base/files/destination.js";
import { dayField } from "../../data/settings/fields.js";

/** A year of every table in one region takes under 1 MB. */
const NOTES_LIMIT = 50 * MB;

const tableNotes = z.object({
  /** The table and columns that the rest is about. */
  shape: z.string(),
  /** By day, the mark that the source had when the day was written. */
  marks: z.record(z.string(), z.string()),
  /** By name, each file as it was written. */
  prints: z.record(z.string(), z.object({ stamp: z.string(), digest: z.string() })).optional(),
  /** The days that are not compared again unless they are corrected. */
  settled: z.object({ from: dayField, to: dayField }).optional(),
  /** The latest `ingestion_date` as of which the settled days are whole. */
  ingested: dayField.optional(),
});

const notes = z.object({
  /** The first day that was ever asked for. */
  from: dayField.optional(),
  /** The columns of history that any pull has taken, so that a change of settings drops none. */
  metrics: z.array(z.string().regex(/^\w+$/)).default([]),
  userTags: z.array(z.string()).default([]),
  queryTags: z.array(z.string()).default([]),
  /** The same for the tags of usage. */
  customTags: z.boolean().default(false),
  /** Whether any pull took the whole account, and the sources of savings. Later ones do so too. */
  wholeAccount: z.boolean().default(false),
  allSources: z.boolean().default(false),
  /** By the folder of each table's files. */
  tables: z.record(z.string(), tableNotes).default({}),
});

export type TableNotes = z.output<typeof tableNotes>;
export type Notes = z.output<typeof notes>;

export function readNotes(path: string, warn: (message: string) => void): Notes {
  try {
    if (existsSync(path)) return notes.parse(JSON.parse(readBytes(path, NOTES_LIMIT).toString()));
  } catch {
    warn(`${path} is damaged, so the period is fetched anew. Give --from if it began before last month.`);
  }
  return notes.parse({});
}

export function writeNotes(path: string, held: Notes): Promise<void> {
  return deliver(
    path,
    (async function* (): AsyncIterable<string> {
      yield `${JSON.stringify(held, null, 1)}\n`;
    })(),
  );
}
