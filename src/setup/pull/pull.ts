import { join, resolve } from "node:path";
import { InputError } from "../../base/errors.js";
import {
  addMonths,
  type Day,
  type DayRange,
  earlier,
  monthOf,
  monthRange,
  parseDay,
  parseRange,
} from "../../base/values/day.js";
import type { Engine } from "../../data/engines/engine.js";
import { type CommonOptions, loadContext, type Session } from "../../data/session.js";
import { lackingLabels } from "../../data/sources/lacking-labels.js";
import { openSources } from "../../data/sources/open.js";
import type { SourceColumn, SourceName, SourceSpec } from "../../data/sources/source.js";
import { specsToPull } from "./columns.js";
import { isLabel, TableFiles, type Writer } from "./files.js";
import { withWriter } from "./folder.js";
import { pullNames } from "./names.js";
import { type Notes, readNotes, writeNotes } from "./notes.js";
import { PLANS } from "./plans.js";
import { INGESTED, type RemoteTable } from "./scans.js";
import { pullTable, type TableOutcome } from "./table.js";
import { addressOf, inWorkspace, regionOf, type Target, targetsOf } from "./workspaces.js";

export interface PullOptions extends CommonOptions {
  /** The first day. Default: the first that was ever pulled, or else the first of last month. */
  readonly from?: string;
  /** The last day. Default: today. With either, every day of the period is compared with the source. */
  readonly to?: string;
  /** A profile for each region. Default: `profile`, else `databricks.workspaces`, else the one workspace. */
  readonly profiles?: readonly string[];
  /** The id of the SQL warehouse to ask, where there is one workspace. */
  readonly warehouse?: string;
  /** Fetch the period anew, and drop the rows that the source no longer has. Needs `from`. */
  readonly force?: boolean;
  /** Also fetch what savings and the checks of tags and policies read, in this pull and later ones. */
  readonly allSources?: boolean;
  /** Whether to list the names of dashboards, alerts, Genie spaces and jobs. Default: true. */
  readonly names?: boolean;
}

interface PulledTable extends TableOutcome {
  readonly source: string;
  readonly table: string;
  /** Null for a table that covers the whole account. */
  readonly region: string | null;
}

export interface PullResult {
  readonly folder: string;
  readonly first_day: string;
  readonly last_day: string;
  readonly tables: readonly PulledTable[];
  /** How many workloads the workspaces named for the first time, or otherwise than before. */
  readonly new_names: number;
}

type Context = Omit<Session, "engine">;

interface Found extends RemoteTable {
  readonly region: string | null;
  /** Set where there are several workspaces. */
  readonly address: string | undefined;
  readonly absent: readonly SourceColumn[];
}

const ORDER = Object.keys(PLANS) as SourceName[];
const INGESTED_COLUMN: SourceColumn = { name: INGESTED, type: "DATE", path: [INGESTED], required: false };

function periodOf(options: PullOptions, today: Day, first?: Day): DayRange {
  if (options.force && options.from === undefined)
    throw new InputError("--force drops rows that cannot be pulled again, so it needs --from.");
  if (options.from !== undefined && parseDay(options.from, "--from") > today)
    throw new InputError(`--from ${options.from} is after today, ${today}. Give an earlier day.`);
  const to = options.to === undefined ? today : earlier(parseDay(options.to, "--to"), today);
  const from = first && first <= to ? first : monthRange(addMonths(monthOf(to), -1)).from;
  return parseRange({ from: options.from, to }, { from, to });
}

/** Checks every table before any is read. Each region is read once, and the account's tables from the first. */
async function findTables(
  context: Context,
  targets: readonly Target[],
  specs: readonly SourceSpec[],
  engines: Engine[],
): Promise<Found[]> {
  const { openDatabricks } = await import("../../data/engines/databricks/engine.js");
  const found: Found[] = [];
  for (const target of targets) {
    const name = addressOf(target);
    const address = targets.length > 1 ? name : undefined;
    context.progress({ message: `Asking ${name}, whose warehouse may have to start` });
    await inWorkspace(address, async () => {
      const engine = await openDatabricks(target.settings, { ...context, env: target.env });
      engines.push(engine);
      const region = await regionOf(engine, name);
      if (found.some((table) => table.region === region))
        return context.warn(`${name} is passed over: an earlier workspace is in its region, ${region}.`);
      const wanted = specs.filter((spec) => PLANS[spec.name].regional || engines.length === 1);
      const withIngested = wanted.map((spec) => ({
        ...spec,
        columns: [...spec.columns.filter((column) => column.name !== INGESTED), INGESTED_COLUMN],
      }));
      const sources = await openSources({ ...context, engine }, withIngested, "copy");
      for (const spec of wanted) {
        const [plan, relation] = [PLANS[spec.name], sources[spec.name]];
        const lacking = lackingLabels(context.settings, spec, sources);
        if (lacking) context.warn(lacking);
        const absent = spec.columns.filter(
          (column) => isLabel(column) && sources.lacks?.(spec.name, spec.table, column.name),
        );
        if (relation)
          found.push({
            engine,
            spec,
            plan,
            relation,
            address,
            absent,
            region: plan.regional ? region : null,
          });
      }
    });
  }
  return found.sort((a, b) => ORDER.indexOf(a.spec.name) - ORDER.indexOf(b.spec.name));
}

const placeOf = ({ spec, region }: Found): string => (region ? `${spec.name}/${region}` : spec.name);

function warnOfOtherRegions({ warn }: Context, notes: Notes, tables: readonly Found[]): void {
  const regions = new Set(Object.keys(notes.tables).flatMap((place) => place.split("/")[1] ?? []));
  for (const region of [...regions].filter((one) => !tables.some((table) => table.region === one)))
    warn(
      `The region ${region} was pulled before but not this time. Pull it too before "chargeback run", or its new days are unattributed.`,
    );
}

/** Copies the sources from Databricks into the folder of exports, as Parquet. It only reads there. */
export async function pull(options: PullOptions = {}): Promise<PullResult> {
  const profiles = [...new Set(options.profiles ?? (options.profile ? [options.profile] : []))];
  const context = await loadContext({ ...options, profile: profiles.length === 1 ? profiles[0] : undefined });
  const { settings, env, today } = context;
  const folder = resolve(settings.source, "pulled");
  const targets = targetsOf({ settings: settings.databricks, env }, profiles, options.warehouse);
  // A bad call is refused before any folder is made.
  periodOf(options, today);
  targets.forEach(addressOf);
  const engines: Engine[] = [];

  const work = async (writer: Writer): Promise<PullResult> => {
    const notesFile = join(folder, ".notes.json");
    const notes = readNotes(notesFile, context.warn);
    const period = periodOf(options, today, notes.from);
    const found = await findTables(
      context,
      targets,
      specsToPull(settings, notes, options.allSources),
      engines,
    );
    warnOfOtherRegions(context, notes, found);
    notes.from = earlier(period.from, notes.from ?? period.from);
    await writeNotes(notesFile, notes);
    const force = options.force ?? false;
    const thorough = force || options.from !== undefined || options.to !== undefined;
    const tables: PulledTable[] = [];
    for (const table of found) {
      const { spec, plan, region, address } = table;
      const place = placeOf(table);
      const outcome = await inWorkspace(address, () =>
        pullTable({
          ...context,
          table,
          period,
          thorough,
          force,
          files: new TableFiles(writer, join(folder, place), spec, plan, table.absent),
          title: address && region ? `${spec.table} of ${region}` : spec.table,
          notes: notes.tables[place],
          save(next) {
            notes.tables[place] = next;
            return writeNotes(notesFile, notes);
          },
        }),
      );
      tables.push({ source: spec.name, table: spec.table, region, ...outcome });
    }
    const new_names = options.names === false ? 0 : await pullNames(context, targets);
    return { folder, first_day: period.from, last_day: period.to, tables, new_names };
  };
  return withWriter(folder, context, work).finally(() =>
    Promise.allSettled(engines.map((engine) => engine.close())),
  );
}
