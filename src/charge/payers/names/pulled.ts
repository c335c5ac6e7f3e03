// The file among the exports that keeps the names which pulls have listed, each from the day it was first seen.

import { existsSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { MB, readBytes } from "../../../base/files/bytes.js";
import { deliver } from "../../../base/files/destination.js";
import type { Session } from "../../../data/session.js";
import { dayField } from "../../../data/settings/fields.js";
import type { DatedName } from "./dated.js";

/** About 300,000 names. */
const LIMIT = 50 * MB;

const filled = z.string().min(1);
const names = z.array(
  z.object({
    workload_type: filled,
    workload_id: filled,
    workspace_id: filled.nullable(),
    workload_name: filled,
    start_date: dayField,
  }),
);

type Context = Pick<Session, "settings" | "warn">;

/** The reader of exports passes over a file of this name. */
const pathOf = ({ settings }: Context): string => join(settings.source, "pulled", "workload-names.json");

export function readPulledNames(context: Context): DatedName[] {
  const path = pathOf(context);
  try {
    if (existsSync(path)) return names.parse(JSON.parse(readBytes(path, LIMIT).toString()));
  } catch {
    context.warn(`${path} is damaged, so its names are not used. "chargeback pull" lists them anew.`);
  }
  return [];
}

export function writePulledNames(context: Context, held: readonly DatedName[]): Promise<void> {
  return deliver(
    pathOf(context),
    (async function* (): AsyncIterable<string> {
      yield `[\n${held.map((name) => JSON.stringify(name)).join(",\n")}\n]\n`;
    })(),
  );
}
