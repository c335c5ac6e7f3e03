import { currentDay, type Day, parseDay } from "../base/values/day.js";
import type { Engine, EngineContext } from "./engines/engine.js";
import { type Locations, loadSettings } from "./settings/load.js";
import type { LoadedSettings, Settings } from "./settings/schema.js";

export interface Progress {
  readonly message: string;
  readonly done?: number;
  readonly total?: number;
}

/** What every operation accepts. */
export interface CommonOptions extends Locations {
  /** The UTC date to take as today, YYYY-MM-DD. */
  readonly today?: string;
  /** A profile of `~/.databrickscfg` to sign in with. It beats DATABRICKS_CONFIG_PROFILE. */
  readonly profile?: string;
  /** Default: the process's environment. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  readonly onWarning?: (message: string) => void;
  readonly onProgress?: (progress: Progress) => void;
  /** Aborting cancels the running statement. */
  readonly signal?: AbortSignal;
}

/** One operation's engine and settings. The store is not open yet: see `store/open.ts`. */
export interface Session extends EngineContext, LoadedSettings {
  readonly engine: Engine;
  readonly today: Day;
  /** Set by the commands that read history every day, which keep what they parse of it for the next. */
  readonly keepsParsed?: boolean;
  readonly progress: (progress: Progress) => void;
}

export function todayOf({ today, env = process.env }: CommonOptions): Day {
  const text = today ?? (env.CHARGEBACK_TODAY || undefined);
  return text === undefined ? currentDay() : parseDay(text, "--today");
}

async function openEngine(settings: Settings, context: EngineContext): Promise<Engine> {
  if (settings.engine === "databricks") {
    const { openDatabricks } = await import("./engines/databricks/engine.js");
    return openDatabricks(settings.databricks, context);
  }
  const { openDuckDb } = await import("./engines/duckdb/engine.js");
  return openDuckDb(settings.db, context, settings.scope);
}

/** All of a session but its engine. */
export async function loadContext(options: CommonOptions): Promise<Omit<Session, "engine">> {
  const { profile, signal, onWarning: warn = () => {}, onProgress: progress = () => {} } = options;
  const given = options.env ?? process.env;
  const env = profile ? { ...given, DATABRICKS_CONFIG_PROFILE: profile } : given;
  const today = todayOf(options);
  const loaded = await loadSettings(options, env);
  if (profile)
    (await import("./engines/databricks/target.js")).checkProfile(loaded.settings.databricks, env, warn);
  return { ...loaded, env, warn, signal, today, progress };
}

export async function withSession<T>(
  options: CommonOptions,
  work: (session: Session) => Promise<T>,
): Promise<T> {
  const context = await loadContext(options);
  const engine = await openEngine(context.settings, context);
  let result: T;
  try {
    result = await work({ ...context, engine });
  } catch (error) {
    // The first failure is the cause; one while closing is only its echo.
    await engine.close().catch(() => {});
    throw error;
  }
  await engine.close();
  return result;
}
