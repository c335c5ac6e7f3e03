import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve } from "node:path";
import { InputError, messageOf, OperationError } from "../../base/errors.js";
import {
  addDays,
  addMonths,
  type DayRange,
  monthOf,
  monthRange,
  parseDay,
  parseRange,
} from "../../base/values/day.js";
import { type CommonOptions, todayOf } from "../../data/session.js";
import { readSettingsFile } from "../../data/settings/file.js";
import { jsonSchemaText, SCHEMA_FILE, SCHEMA_TITLE } from "../../data/settings/json-schema.js";
import { loadSettings, SETTINGS_FILE } from "../../data/settings/load.js";
import { type Settings, settingsSchema } from "../../data/settings/schema.js";
import { fetchedSpecs } from "../../data/sources/specs.js";
import {
  asksForDeployment,
  DEPLOYMENT_FILE,
  type DeploymentOptions,
  deploymentText,
  holdsBundle,
} from "./deployment.js";
import { exportQueries } from "./queries.js";
import { settingsText } from "./settings-file.js";
import { chosenWorkspace, type Environment, type WorkspaceOptions } from "./workspace.js";

const QUERIES_FILE = "export-sources.sql";

export interface InitOptions extends CommonOptions, WorkspaceOptions, DeploymentOptions {
  /** The first day that the queries export. Default: the first of the month before that of `to`; it moves where `to` does. */
  readonly from?: string;
  /** Their last day. Default: the day before they are run, or before `today` where that is given. */
  readonly to?: string;
  /** The queries also export what savings and the checks of tags and policies read. */
  readonly allSources?: boolean;
}

export interface InitFile {
  readonly path: string;
  /** False where the file was there already, and was left as it is. */
  readonly written: boolean;
}

export interface InitResult {
  readonly settings: InitFile;
  readonly queries: InitFile;
  readonly engine: "duckdb" | "databricks";
  /** The folder that the exports belong in. */
  readonly source: string;
  /** The bundle's variables; null where they were not asked for. */
  readonly deployment: InitFile | null;
  /** The JSON Schema of the settings, for editors. That of another version is replaced. */
  readonly json_schema: InitFile;
}

function writing(path: string, flag: string, write: () => void): void {
  try {
    write();
  } catch (error) {
    throw new OperationError(`Cannot write ${path}: ${messageOf(error)}. Choose another place with ${flag}.`);
  }
}

function create(path: string, text: string): InitFile {
  if (existsSync(path)) return { path, written: false };
  writing(path, "--config", () => {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text, { flag: "wx" });
  });
  return { path, written: true };
}

/** A copy, since the package's own path differs between machines and does not outlast `npx`. */
function placeSchema(path: string): InitFile {
  const text = jsonSchemaText();
  if (!existsSync(path)) return create(path, text);
  let written = false;
  writing(path, "--config", () => {
    const held = readFileSync(path, "utf8").replaceAll("\r\n", "\n");
    written = held !== text && held.includes(`"title": "${SCHEMA_TITLE}"`);
    if (written) writeFileSync(path, text);
  });
  return { path, written };
}

/** The defaults, with what the call says of the engine and the paths. */
function newSettings({ engine, db, source }: InitOptions, folder: string): Settings {
  const fromFolder = (path?: string): string | undefined =>
    !path || isAbsolute(path) ? path || undefined : relative(folder, path) || ".";
  const parsed = settingsSchema.safeParse({ engine, db: fromFolder(db), source: fromFolder(source) });
  if (parsed.success) return parsed.data;
  throw new InputError(
    `--${String(parsed.error.issues[0]?.path[0])} is not valid. The engine is duckdb or databricks, and a path is not blank.`,
  );
}

/** The ends of the period that the call fixes. */
function fixedDays(options: InitOptions): Partial<DayRange> {
  const today = todayOf(options);
  const to = options.to === undefined ? addDays(today, -1) : parseDay(options.to, "--to");
  const range = parseRange(options, { from: monthRange(addMonths(monthOf(to), -1)).from, to });
  if (options.to !== undefined || options.today !== undefined) return range;
  return options.from === undefined ? {} : { from: range.from };
}

/** With any other engine in the settings, a command typed beside the bundle would act on a local file. */
function forBundle(config: string, options: InitOptions): InitOptions {
  const { engine = "databricks" } = options;
  const flags = "--email, --alerts-to and --viewers";
  if (engine === "duckdb")
    throw new InputError(`${flags} set up the job on Databricks. Leave out --engine duckdb.`);
  if (holdsBundle(dirname(config)) && basename(config) === SETTINGS_FILE) return { ...options, engine };
  throw new InputError(
    `${flags} set up the bundle, whose job reads the ${SETTINGS_FILE} beside databricks.yml, and ${resolve(config)} ` +
      "is not that file. Run init at the top of a clone of the repository, without --config.",
  );
}

/** What a settings file that is kept would have to say to agree with the call. */
function unsaid(held: Settings, wanted: Settings): string[] {
  const said = chosenWorkspace(held.databricks, {}, {});
  const keys = (["host", "warehouse_id", "catalog", "schema"] as const).filter(
    (key) => wanted.databricks[key] !== said[key],
  );
  return [
    ...(wanted.engine === held.engine ? [] : [`engine: ${wanted.engine}`]),
    ...keys.map((key) => `databricks.${key}: ${wanted.databricks[key]}`),
  ];
}

/** The settings as the call would have them: those of the file, or else the defaults, with its flags on top. */
function wantedSettings(config: string, options: InitOptions, env: Environment): Settings {
  const fresh = newSettings(options, dirname(config));
  const kept = existsSync(config) ? readSettingsFile(config) : undefined;
  const held = kept ?? fresh;
  const engine = options.engine ?? held.engine;
  if (engine === "duckdb" && !options.host && !options.warehouse && !options.catalog) return held;
  const wanted = { ...held, engine, databricks: chosenWorkspace(held.databricks, options, env) };
  const lacking = kept ? unsaid(kept, wanted) : [];
  if (lacking.length)
    options.onWarning?.(`${config} is kept, so put this into it yourself: ${lacking.join(", ")}.`);
  return wanted;
}

/**
 * Writes commented settings and, beside them, their JSON Schema, the export queries and the bundle's variables.
 * It overwrites nothing but the schema of another version.
 */
export async function init(given: InitOptions = {}): Promise<InitResult> {
  const env = given.env ?? process.env;
  const days = fixedDays(given);
  const config = given.config || env.CHARGEBACK_CONFIG || SETTINGS_FILE;
  const folder = dirname(config);
  const options = asksForDeployment(given) ? forBundle(config, given) : given;
  const wanted = wantedSettings(config, options, env);
  const deploys = wanted.engine === "databricks" && holdsBundle(folder);
  const variables = deploys ? deploymentText(wanted.databricks, options, env) : undefined;

  const settingsFile = create(config, settingsText(wanted));
  // Settings that were there already decide which tables and metrics are exported.
  const { settings } = await loadSettings({ ...options, config }, env);
  const { engine, source } = settings;
  const queries = create(
    join(folder, QUERIES_FILE),
    exportQueries(fetchedSpecs(settings, options.allSources), days),
  );
  if (engine === "duckdb") writing(source, "--source", () => mkdirSync(source, { recursive: true }));
  const deployment = variables === undefined ? null : create(join(folder, DEPLOYMENT_FILE), variables);
  const json_schema = placeSchema(join(folder, SCHEMA_FILE));
  return { settings: settingsFile, queries, engine, source, deployment, json_schema };
}
