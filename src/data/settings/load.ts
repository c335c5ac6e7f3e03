import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { InputError } from "../../base/errors.js";
import { type LoadedSettings, settingsSchema } from "./schema.js";

export const SETTINGS_FILE = "chargeback.yml";

/** Where the settings, the store and the sources are. Each beats its environment variable and the file. */
export interface Locations {
  /** The settings file. Default: `chargeback.yml` in the working folder, if it is there. */
  readonly config?: string;
  /** The embedded store's file. */
  readonly db?: string;
  /** The folder of exported system tables. */
  readonly source?: string;
  readonly engine?: "duckdb" | "databricks";
}

export async function loadSettings(
  given: Locations,
  env: Readonly<Record<string, string | undefined>>,
): Promise<LoadedSettings> {
  const path = given.config || env.CHARGEBACK_CONFIG || (existsSync(SETTINGS_FILE) ? SETTINGS_FILE : "");
  const { settings: file, placeOf }: Omit<LoadedSettings, "folder"> = path
    ? (await import("./file.js")).loadSettingsFile(path)
    : { settings: settingsSchema.parse({}) };
  const folder = resolve(dirname(path));
  const engine = given.engine || env.CHARGEBACK_ENGINE || file.engine;
  if (engine !== "duckdb" && engine !== "databricks") {
    throw new InputError(`The engine "${engine}" is unknown. Use duckdb or databricks.`);
  }
  const db = given.db || env.CHARGEBACK_DB || resolve(folder, file.db);
  const source = given.source || env.CHARGEBACK_SOURCE || resolve(folder, file.source);
  return { settings: { ...file, engine, db, source }, folder, placeOf };
}
