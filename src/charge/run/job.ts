// What a run or a check has to hand once it has looked at the store and at the sources.
import { dayBounds } from "../../base/sql/bounds.js";
import { type Bindings, sql } from "../../base/sql/sql.js";
import {
  addDays,
  type Day,
  type DayRange,
  earlier,
  FIRST_DAY,
  joinRanges,
  LAST_DAY,
  overlap,
  rangesOf,
} from "../../base/values/day.js";
import type { Session } from "../../data/session.js";
import { labelsFor } from "../../data/settings/rules.js";
import type { Rules } from "../../data/settings/schema.js";
import { labelsOf } from "../../data/sources/specs.js";
import { periodsOf } from "../../data/store/matching/book.js";
import { findFaults } from "../allocation/audit.js";
import { daysThatFit } from "../allocation/batches.js";
import { keyOf } from "../allocation/bill-day.js";
import { isCharged } from "../allocation/bill-id.js";
import { type Inputs, readsTags, specOf } from "../allocation/inputs.js";
import { EVENT_LIFE_DAYS } from "../allocation/measure.js";
import { inSmallerRanges } from "../allocation/scans.js";
import { Exports } from "../intake/files.js";
import { type Changes, Intake, type Watch } from "../intake/intake.js";
import { Memory } from "../intake/memory.js";
import type { Forgetting } from "../intake/records.js";
import { refuseStrangers } from "../payers/rules/apply.js";
import {
  firstOpenDay,
  firstRecentDay,
  isInOpenMonth,
  isReset,
  standingOf,
  wasComputed,
  watchedRange,
} from "./calendar.js";
import { findRediscounted, type Rediscounted } from "./discounts.js";
import { isStoredForAccount } from "./facts.js";
import { type Note, ofKind, rangeOf } from "./notes.js";
import { pricedElsewhere } from "./prices.js";
import { daysToLabel } from "./relabel.js";
import { readState, type State, withStoreCurrency } from "./state.js";

/** System tables keep this much. */
const RETENTION_DAYS = 366;

export interface Purpose {
  readonly rules: Rules;
  readonly force: boolean;
  readonly dryRun: boolean;
  /** Set to compare all of these days with the store, and no others. */
  readonly check?: DayRange;
}

export interface Job extends Purpose {
  readonly session: Session;
  readonly state: State;
  readonly intake: Intake;
  readonly changes: Changes;
  /** The days whose bill may be read. */
  readonly watched: DayRange;
  readonly forgetting?: Forgetting;
  /** The keys of bills that have failed an audit of the store. */
  readonly faulty: ReadonlySet<string>;
  readonly rediscounted: readonly Rediscounted[];
  /** The notes of days that were priced from another table. */
  readonly pricedElsewhere: readonly Note[];
  /** See `daysToLabel`. */
  readonly toLabel: ReadonlyMap<Day, readonly string[]>;
}

/** The usage table, and what is read of it. Once that changes, days must be read again that have gained no rows. */
export function usageRead(inputs: Inputs): string {
  const { table } = specOf(inputs, "usage");
  if (inputs.accountDays?.[0]?.to === LAST_DAY) return `${table}, whole`;
  return readsTags(inputs) ? `${table}, with tags` : table;
}

/** Steps back a year at a time, so that no scan is open at its start. */
async function firstBilledDay(inputs: Inputs, to: Day): Promise<Day | undefined> {
  const from = addDays(to, -RETENTION_DAYS);
  const found = await inSmallerRanges({ from, to }, async (range) => {
    const bounds = dayBounds(range);
    const [row] = await inputs.engine.query<{ day: Day | null }>(sql`
      SELECT CAST(min(usage_date) AS STRING) AS day FROM ${inputs.sources.usage} AS source_rows
      WHERE usage_date >= ${bounds.from} AND usage_date <= ${bounds.to} AND ${isCharged(inputs)}`);
    return row?.day ?? [];
  });
  const [first] = found.flat();
  return (first && (await firstBilledDay(inputs, addDays(from, -1)))) || first;
}

/** Narrows a range that begins before any bill, where scans cost money. */
async function bounded(inputs: Inputs, { outline, calendar }: State, range: DayRange): Promise<DayRange> {
  if (inputs.files || range.from > FIRST_DAY) return range;
  const retained = earlier(range.to, addDays(calendar.today, -RETENTION_DAYS));
  const start = outline[0]?.billing_date ?? (await firstBilledDay(inputs, range.to)) ?? retained;
  const open = calendar.checkpoint ? firstOpenDay(calendar) : start;
  return { from: earlier(earlier(start, retained), open), to: range.to };
}

function watchOf(inputs: Inputs, state: State, range: DayRange, { rules, check }: Purpose): Watch {
  const { calendar, notes, covered, billedDays: billed } = state;
  const { today, checkpoint } = calendar;
  const shared = {
    today,
    range,
    billed,
    currency: rules.pricing.currency,
    isFilled: covered.some(({ source }) => source === "prices"),
  };
  if (check) return { ...shared, always: [range], history: [], events: [], readsHistory: () => true };
  const recent = { from: earlier(firstRecentDay(calendar), checkpoint ?? today), to: today };
  const always = joinRanges(
    [recent, ...calendar.resets].flatMap((days) => overlap(days, { ...range, to: today })),
  );
  const isOtherTable = ofKind(notes, "reached").some(
    ({ detail }) => detail !== specOf(inputs, "history").table,
  );
  const stored = new Set(state.outline.map(({ billing_date }) => billing_date));
  return {
    ...shared,
    always,
    history: isOtherTable && !inputs.files ? [range] : ofKind(notes, "recount").map(rangeOf),
    // The ledger must know each warehouse's last event before the days that are computed.
    events: always.flatMap(({ from }) =>
      shared.isFilled && wasComputed(calendar, addDays(from, -1))
        ? []
        : { from: addDays(from, -EVENT_LIFE_DAYS), to: from },
    ),
    ingested: ofKind(notes, "ingested").find(({ detail }) => detail === usageRead(inputs))?.last_day,
    readsHistory: (day) =>
      standingOf(calendar, day) === "reset" || (standingOf(calendar, day) === "new" && !stored.has(day)),
  };
}

/** A day that was charged whole stays so under the default scope, until it is reset and forced. */
function wholeDays({ outline, calendar }: State, force: boolean): DayRange[] {
  const whole = outline.filter(
    (bill) => isStoredForAccount(bill) && !(force && isReset(calendar, bill.billing_date)),
  );
  return rangesOf(whole.map(({ billing_date }) => billing_date));
}

/** The store must be open, and `tables` are those of `peekStore` where it is only read. */
export async function startJob(
  session: Session,
  opened: Exports,
  tables: Bindings,
  given: Purpose,
): Promise<Job> {
  const { engine, settings, today } = session;
  const { force, dryRun, check } = given;
  const state = await readState(session, tables, opened.inputs.found.includes("cloud_cost"));
  const { calendar } = state;
  const purpose = { ...given, rules: withStoreCurrency(given.rules, state) };
  const whole = settings.scope === "account" ? [] : wholeDays(state, force);
  if (!check) refuseStrangers(session, settings.rules, state.shelf.current.tree);
  // A correction of a closed month needs the labels that its own rules go by.
  const closedRules = periodsOf(state.shelf).flatMap(({ book, from }) =>
    isInOpenMonth(calendar, from) ? [] : book.rules,
  );
  const labels = labelsFor([...settings.rules, ...closedRules], settings.workloads.query_tags);
  const wider = { ...settings, ...(whole.length && { scope: "account" as const }) };
  const exports =
    whole.length || JSON.stringify(labels) !== JSON.stringify(labelsOf(settings))
      ? await Exports.open({ ...session, settings: wider, warn: () => {} }, !check, labels)
      : opened;
  const forgetting = force
    ? { wholly: calendar.resets, whereBilled: [{ from: firstRecentDay(calendar), to: addDays(today, -1) }] }
    : undefined;
  const memory = exports.inputs.files && (await Memory.open(engine));
  const intake = new Intake(exports, memory, tables, {
    accountDays: whole.length ? whole : undefined,
    forgetting,
  });
  const inputs = await intake.inputsFor();
  const watched = await bounded(inputs, state, check ?? watchedRange(calendar, today));
  // Without transactions, a stopped run or two at once can leave the tables of a day at odds. `verify` may have seen it.
  const isInDoubt =
    !engine.atomic && (state.troubledRuns > Number(!dryRun) || ofKind(state.notes, "recount").length > 0);
  const faults = isInDoubt && !check && state.outline.length ? await findFaults(engine, watched, tables) : [];
  const tornDays = [...state.tornDays, ...faults.map(({ billing_date }) => billing_date)];

  session.progress({ message: "Looking for what has changed" });
  const changes = await intake.findChanges({
    ...watchOf(inputs, state, watched, purpose),
    namedCurrency: settings.pricing.currency,
  });
  const rules = {
    ...purpose.rules,
    pricing: { currency: changes.currency, discounts: purpose.rules.pricing.discounts },
  };
  const own = state.outline.flatMap((bill) => (bill.settings ? bill.billing_date : []));
  return {
    ...purpose,
    rules,
    session,
    state: { ...state, tornDays },
    intake,
    changes,
    watched,
    forgetting,
    faulty: new Set(faults.map(keyOf)),
    rediscounted: check ? [] : await findRediscounted(engine, tables, state.outline, rules.pricing.discounts),
    toLabel: check ? new Map() : daysToLabel(state, own, labelsOf(settings)),
    pricedElsewhere: pricedElsewhere(state, specOf(inputs, "prices").table),
  };
}

/** How many of the sorted days to take at once: each batch has a fixed cost, but must fit in memory. */
export function batchSize({ session, intake }: Job, days: readonly Day[]): number {
  const range = { from: days[0] ?? FIRST_DAY, to: days.at(-1) ?? FIRST_DAY };
  const fitting = (["history", "usage"] as const).map((source) =>
    daysThatFit(source, intake.exports.rowsPerDay(source, range)),
  );
  return session.settings.batch_days ?? Math.min(...fitting);
}
