import { InputError } from "../../../base/errors.js";
import type { DateOrder } from "../../../base/files/dates.js";
import { quoted } from "../../../base/files/grid.js";
import { type Bindings, sqlFile } from "../../../base/sql/sql.js";
import {
  type Day,
  FIRST_DAY,
  holds,
  LAST_DAY,
  later,
  type Month,
  monthOf,
  monthRange,
  parseDay,
} from "../../../base/values/day.js";
import { plural } from "../../../base/values/format.js";
import type { Engine } from "../../../data/engines/engine.js";
import { type CommonOptions, type Session, withSession } from "../../../data/session.js";
import { namedInSettings } from "../../../data/settings/directory.js";
import { unitsCharged } from "../../../data/settings/rules.js";
import { readShelf } from "../../../data/store/matching/book.js";
import { Units } from "../../../data/store/matching/tree.js";
import { openStore, peekStore } from "../../../data/store/open.js";
import { logged } from "../../../data/store/run-log.js";
import { headerOf } from "../directory/columns.js";
import { entityNamesOf, readLedger } from "../directory/ledger.js";
import { applyPayers, refuseStrangers } from "../rules/apply.js";
import { readOrg } from "./file.js";
import { type OrgLayout, readLayout } from "./layout.js";
import { type Revision, revise, type UnitChange } from "./revise.js";
import {
  directoryWarnings,
  levelWarnings,
  orphanWarnings,
  pastWarnings,
  spellingWarnings,
} from "./warnings.js";

export interface ImportOrgOptions extends CommonOptions {
  /** CSV, Excel or YAML. It is the whole tree: a unit that it leaves out ends. */
  readonly file: string;
  /** The columns that are levels, from the top down. Default: all that have no other meaning. */
  readonly levels?: readonly string[];
  /** When changes without a date start, YYYY-MM-DD. Default: today. */
  readonly from?: string;
  /** How to read a date such as 03/04/2026, where no other date in the file settles it. */
  readonly dateOrder?: DateOrder;
  readonly dryRun?: boolean;
}

export interface ImportOrgResult {
  readonly dry_run: boolean;
  /** The worksheet that was read; null unless the file is a workbook. */
  readonly sheet: string | null;
  /** Entity names, from the top down. */
  readonly levels: readonly string[];
  /** How many units the file lists. */
  readonly unit_count: number;
  readonly ignored_columns: readonly string[];
  readonly changes: readonly UnitChange[];
  /** The first closed month that the changes reach, and that keeps its own tree; null if there is none. */
  readonly restate_from: string | null;
}

type Party = Record<"entry_id" | "level" | "value", string> & { posted_month: Month };

/** The unit has a past in the tree, but the rule would stop matching in silence. */
function refuseEndedPayers({ settings, placeOf, today }: Session, units: Units): void {
  for (const [n, { name, charge, from = today, to = LAST_DAY }] of settings.rules.entries()) {
    const day = later(from, today);
    for (const level of day <= to ? units.tree.levels : []) {
      const ended = unitsCharged(charge[level]).find(
        (value) => !units.named(level, value).some((place) => place.to >= day),
      );
      if (!ended) continue;
      throw new InputError(
        `${placeOf?.(["rules", n, "charge", level]) ?? `The rule ${quoted(name)}`} names the ${level} ${quoted(ended)}, which this tree lacks from ${day} on. ` +
          'Nothing was changed: list the unit, or end the rule with "to".',
      );
    }
  }
}

/** A transfer goes by the tree of its month's last day, and would have no place without its unit. */
async function refuseLostTransfers(engine: Engine, tables: Bindings, units: Units): Promise<void> {
  const parties = await engine.query<Party>(sqlFile("charge/payers/tree/open_transfers", tables));
  for (const { entry_id, posted_month, level, value } of parties) {
    const day = monthRange(posted_month).to;
    if (!units.tree.levels.includes(level) || value.startsWith("(")) continue;
    if (units.named(level, value).some((place) => place.value === value && holds(place, day))) continue;
    throw new InputError(
      `Transfer ${entry_id} of ${posted_month} names the ${level} ${quoted(value)}, which this tree lacks on ${day}. Nothing was changed. ` +
        `List the unit until that day, or use "chargeback transfer ${posted_month} --withdraw ${entry_id}".`,
    );
  }
}

async function firstClosedFrom(engine: Engine, tables: Bindings, day: Day): Promise<Month | null> {
  const closed = await engine.query<{ month: Month }>(sqlFile("charge/payers/tree/closed_months", tables));
  return closed.find(({ month }) => month >= monthOf(day))?.month ?? null;
}

/** Reads the store and writes nothing, so that a bad file leaves no trace. */
async function plan(
  session: Session,
  layout: OrgLayout,
  { levels, dateOrder }: ImportOrgOptions,
  day: Day,
): Promise<Revision & Pick<ImportOrgResult, "unit_count" | "restate_from">> {
  const { engine, settings, today, warn } = session;
  const tables = await peekStore(engine);
  const { tree: stored } = (await readShelf(engine, tables)).current;
  const { members } = await readLedger(engine, today, tables);
  const known = [...namedInSettings(settings.directory).map(({ name }) => name), ...entityNamesOf(members)];
  const file = readOrg(layout, { dateOrder, isOrdered: levels !== undefined, known, stored: stored.levels });
  const revision = revise(stored, file, day);
  const units = new Units(revision.tree);
  refuseStrangers(session, settings.rules, revision.tree);
  refuseEndedPayers(session, units);
  await refuseLostTransfers(engine, tables, units);
  for (const warning of [
    ...levelWarnings(layout.sheet, file, stored),
    ...pastWarnings(layout.sheet, revision, today),
    ...spellingWarnings(revision),
    ...orphanWarnings(revision),
    ...directoryWarnings(units, members, today),
  ])
    warn(warning);
  const [first] =
    `${stored.levels}` === `${file.levels}`
      ? revision.changes.map(({ start_date }) => start_date as Day).sort()
      : [FIRST_DAY];
  return {
    ...revision,
    unit_count: file.units.length,
    restate_from: first ? await firstClosedFrom(engine, tables, first) : null,
  };
}

/** Makes the file's organisation the tree of the open months. A bad row changes nothing. */
export function importOrg(options: ImportOrgOptions): Promise<ImportOrgResult> {
  return withSession(options, async (session) => {
    const { engine, today, warn } = session;
    if (!options.file) throw new InputError("Name the organisation's file to import.");
    const day = options.from === undefined ? today : parseDay(options.from, "--from");
    const layout = await readLayout(options.file, options.levels, warn);
    const { tree, changes, unit_count, restate_from } = await plan(session, layout, options, day);
    if (!options.dryRun) {
      await openStore(engine, "write");
      const message = `${plural(unit_count, "unit")}, ${plural(changes.length, "change")}`;
      await logged(
        engine,
        "org import",
        () => applyPayers(session, { tree }),
        () => message,
      );
    }
    return {
      dry_run: options.dryRun ?? false,
      sheet: layout.sheet.worksheet ?? null,
      levels: tree.levels,
      unit_count,
      ignored_columns: layout.ignored.map((column) => headerOf(layout.sheet, column)),
      changes,
      restate_from,
    };
  });
}
