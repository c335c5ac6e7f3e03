import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { identifier, join as joinSql, literal, sql } from "../../base/sql/sql.js";
import type { Session } from "../session.js";
import { withinBounds } from "./bounds.js";
import type { Choice, SourceSpec, Sources } from "./source.js";
import { openTables } from "./tables.js";

export type Access = Pick<Session, "engine" | "settings" | "warn" | "keepsParsed"> & Choice;

async function openWhole(
  { engine, settings, warn, keepsParsed = false, opens, hasClosed }: Access,
  specs: readonly SourceSpec[],
): Promise<Sources> {
  const currency = settings.pricing?.currency;
  if (engine.catalog) return openTables({ ...engine.catalog, warn, currency }, specs);
  const { openFiles } = await import("./files/open.js");
  const workFolder = mkdtempSync(join(tmpdir(), "chargeback-"));
  try {
    return await openFiles(engine, specs, {
      folder: settings.source,
      wholeBill: settings.scope === "account",
      currency,
      workFolder,
      parsedFolder: `${settings.db}.parsed`,
      keepsParsed,
      opens,
      hasClosed,
      warn,
    });
  } finally {
    rmSync(workFolder, { recursive: true, force: true });
  }
}

/** Finds and checks the sources: the engine's tables, or else exported files. It needs no store. */
export async function openSources(
  access: Access,
  specs: readonly SourceSpec[],
  purpose: "compute" | "copy" = "compute",
): Promise<Sources> {
  const sources = { ...(await openWhole(access, specs)) };
  for (const { name, only = {} } of specs) {
    const rows = sources[name];
    const tests = Object.entries(only).map(
      ([column, values]) => sql`${identifier(column)} IN (${joinSql(values.map(literal))})`,
    );
    if (purpose === "compute") tests.push(...withinBounds(name));
    if (!rows || !tests.length) continue;
    sources[name] = sql`(SELECT * FROM ${rows} AS all_rows WHERE ${joinSql(tests, " AND ")})`;
  }
  return sources;
}
