// What history, commands and events say about the bills of some days.
import { InputError } from "../../base/errors.js";
import { dayBounds, daysIn, type Span, spanOf, timeBounds } from "../../base/sql/bounds.js";
import type { Row } from "../../base/sql/rows.js";
import { type Sql, sqlFile } from "../../base/sql/sql.js";
import { addDays, type Day, type DayRange, earlier, later } from "../../base/values/day.js";
import { groupBy } from "../../base/values/grouping.js";
import { readAll } from "../../data/engines/steps.js";
import { historyNeeds, sourceSpecs } from "../../data/sources/specs.js";
import { batchOf } from "../allocation/batch.js";
import { type BillDay, byBill, isProduct, keyOf } from "../allocation/bill-day.js";
import type { Billed } from "../allocation/bills.js";
import { mayHaveCommands, stageCommands } from "../allocation/clusters.js";
import { emptySource, openSpecs, specOf } from "../allocation/inputs.js";
import { labelChecks } from "../allocation/workloads.js";
import { type Change, REACH_MS } from "../intake/ledger.js";
import { type HistoryChange, scanHistory } from "../intake/statements.js";
import type { Examined, Facts, History } from "./facts.js";
import type { Job } from "./job.js";

/** History with the columns that earlier rules need. Where the sources lack one, it is as good as gone. */
async function withHistoryFor({ session, rules }: Job, billed: Billed, history: Sql): Promise<Billed> {
  const needs = {
    queryTags: billed.queryTags ?? [],
    ...historyNeeds([session.settings.allocation, rules.allocation, billed.rules.allocation]),
  };
  const withHistory = (rows: Sql): Billed => ({
    ...billed,
    ...needs,
    sources: { ...billed.sources, history: rows },
  });
  if (needs.metrics.length === billed.metrics.length && needs.userTags.length === billed.userTags.length)
    return withHistory(history);
  const spec = specOf({ specs: sourceSpecs(session.settings, needs) }, "history");
  try {
    return withHistory((await openSpecs({ ...session, warn: () => {} }, [spec])).sources.history);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return withHistory(emptySource(spec));
  }
}

type Counted = BillDay & { readonly row_count: string; readonly last_work_ms?: string };
type EventDays = { readonly bill_id: string } & Record<"day_before" | "day_after", Day | null>;

/** By the ledger, and by what it is about to be told. */
function eventSpan(
  { changes }: Job,
  known: readonly EventDays[],
  warehouses: ReadonlySet<string>,
  window: DayRange,
): Span {
  const fresh = changes.changed.filter(({ source, row_count }) => source === "events" && row_count !== "0");
  const days = [
    ...fresh,
    ...known.flatMap(({ bill_id, day_before, day_after }) =>
      [day_before, day_after].flatMap((day) => (day ? { bill_id, day } : [])),
    ),
  ];
  let { from, to } = window;
  for (const own of groupBy(
    days.filter(({ bill_id }) => warehouses.has(bill_id)),
    ({ bill_id }) => bill_id,
  ).values()) {
    const sorted = own.map(({ day }) => day).sort();
    from = earlier(from, sorted.findLast((day) => day < window.from) ?? from);
    to = later(to, sorted.find((day) => day > window.to) ?? to);
  }
  return spanOf({ from, to: addDays(to, 1) });
}

function historyOf({ stored }: Facts, count: number, remembers: boolean, compared?: HistoryChange): History {
  const is = (flag: Exclude<keyof HistoryChange, keyof BillDay>): boolean => compared?.[flag] === "true";
  const known = {
    count,
    gains: is("gains"),
    loses: is("loses"),
    isFuller: is("is_fuller"),
    isPoorer: is("is_poorer"),
  };
  if ((compared && (count || known.isPoorer)) || (remembers && count && !stored))
    return { ...known, isKnown: true };
  const work = stored?.work ?? 0;
  // Fewer rows in a table may be other ones, which only their users can show.
  return {
    ...known,
    isKnown: false,
    gains: stored !== undefined && count > work,
    loses: remembers ? count < work : !count && work > 0,
  };
}

type HistoryRows = Record<"statements" | "commands" | "events", Counted> & {
  changes: Change;
  compared: HistoryChange;
  eventDays: EventDays;
  labelled: Row;
  retagged: Row;
};

export async function readHistory(job: Job, examined: Examined): Promise<Examined> {
  const { intake, state } = job;
  const { range, facts } = examined;
  const [{ window }, days] = [batchOf(examined.billed, range), spanOf(range)];
  const span = {
    since: Math.min(window.since, days.since - REACH_MS),
    until: Math.max(window.until, days.until + REACH_MS),
  };
  const inputs = await intake.inputsFor(daysIn(span));
  const billed = await withHistoryFor(job, examined.billed, inputs.sources.history);
  const scanned = await scanHistory(billed, intake.memory, { range, span, tables: state.tables });
  if (inputs.accountDays) await stageCommands(billed, range);
  const hasEvents = facts.some(({ stored }) => stored);
  const read = await readAll<HistoryRows>(billed.engine, {
    ...scanned,
    ...labelChecks(batchOf(billed, range)),
    statements: sqlFile("charge/run/census"),
    commands: mayHaveCommands(inputs) ? sqlFile("charge/run/command_census", dayBounds(range)) : undefined,
    events: hasEvents
      ? sqlFile("charge/run/event_census", { ...inputs.delivered, ...timeBounds(days) })
      : undefined,
    eventDays: sqlFile("charge/intake/event_days", { ...state.tables, ...dayBounds(daysIn(window)) }),
  });
  const [counts, compared] = [byBill([...read.statements, ...read.commands]), byBill(read.compared)];
  const events = new Map(
    read.events.map((row) => [`${row.billing_date} ${row.bill_id}`, Number(row.row_count)]),
  );
  const withHistory = (one: Facts): Facts => {
    const [key, isWarehouse] = [keyOf(one), !isProduct(one.bill_id)];
    // A product has no events, and its commands are remembered whole.
    const history = historyOf(
      one,
      Number(counts.get(key)?.row_count ?? 0),
      isWarehouse && intake.memory !== undefined,
      compared.get(key),
    );
    return {
      ...one,
      history: {
        ...history,
        events: isWarehouse ? (events.get(`${one.billing_date} ${one.bill_id}`) ?? 0) : undefined,
      },
    };
  };
  const commands = read.commands.map(
    ({ billing_date: day, last_work_ms = null, ...bill }): Change => ({
      ...bill,
      source: "commands",
      day,
      digest: "",
      last_work_ms,
    }),
  );
  const warehouses = new Set(facts.map(({ bill_id }) => bill_id));
  return {
    ...examined,
    billed,
    facts: facts.map(withHistory),
    history: {
      changed: [...read.changes, ...commands],
      events: eventSpan(job, read.eventDays, warehouses, daysIn(window)),
      found: { isLabelled: read.labelled.length > 0, isRetagged: read.retagged.length > 0 },
    },
  };
}
