// The notes that a run leaves, from what it saw and what it did. Pure.
import { type Day, FIRST_DAY, later } from "../../base/values/day.js";
import { groupBy } from "../../base/values/grouping.js";
import { totalCost } from "../allocation/amounts.js";
import { isProduct, keyOf } from "../allocation/warehouse-day.js";
import type { Bill, Facts, Pending, Stored } from "./facts.js";
import { inAny, PENDING } from "./findings.js";
import { coveredDays, type Note, noteOfDays, noteOn, ODDITIES, placeOf, withCoverage } from "./notes.js";
import { chargesAccountOn } from "./scope.js";
import type { Survey } from "./survey.js";

/** Billing that ends this long before the work does is incomplete, and not just rounded to its hour. */
const UNBILLED_MS = 2 * 3_600_000;

const isOf = (kinds: readonly string[], { kind }: Note): boolean => kinds.includes(kind);

/** Work on a warehouse-day without a bill, and on the newest billed day work well after its billing ends. */
function unbilledWork(
  notes: readonly Note[],
  { census, facts }: Survey,
  billingReach: Day | undefined,
): Note[] {
  const billed = facts.flatMap(({ stored, bill }): (Bill | Stored)[] =>
    bill?.usageRows ? [bill] : stored?.usageRows || stored?.isAdopted ? [stored] : [],
  );
  const isBilled = new Set(billed.map(({ billing_date, warehouse_id }) => `${billing_date} ${warehouse_id}`));
  const newest = billed.filter(({ billing_date }) => billing_date === billingReach);
  // Storage is billed for a whole day at once, so work is held against the bills of its own kind where it has any.
  const billedUntil = ({ resource_id }: Note): number => {
    const id = resource_id ?? "";
    const alike = newest.filter((day) =>
      isProduct({ warehouse_id: id }) ? day.warehouse_id === id : !isProduct(day),
    );
    return (alike.length ? alike : newest).reduce(
      (last, { lastUsageMs }) => Math.max(last, lastUsageMs ?? Number.POSITIVE_INFINITY),
      0,
    );
  };
  const worked = [
    ...notes.filter(({ kind }) => kind === "worked"),
    ...census.flatMap((day) => (day.last_work_ms ? [noteOn("worked", day, day.last_work_ms)] : [])),
  ];
  const time = ({ quantity }: Note): number => Number(quantity);
  return [...groupBy(worked, placeOf).values()]
    .map((same) => same.reduce((a, b) => (time(b) > time(a) ? b : a)))
    .map((note) => ({
      ...note,
      detail:
        newest.length && note.first_day === billingReach && time(note) >= billedUntil(note) + UNBILLED_MS
          ? "late"
          : null,
    }))
    .filter((note) => note.detail || !isBilled.has(`${note.first_day} ${note.resource_id}`));
}

export function pendingNotes(facts: Facts, pending: readonly Pending[]): Note[] {
  const { stored, bill } = facts;
  const atStake = (kind: Pending): string | null => {
    if (kind === "new_history") return totalCost(bill ?? stored ?? NOTHING).toFixed(2);
    return kind === "new_bill" && bill && stored ? totalCost(bill).minus(totalCost(stored)).toFixed(2) : null;
  };
  return pending.map((kind) => noteOn(kind, facts, atStake(kind)));
}

const NOTHING = { dbu: "0", dbu_cost: null, cloud_cost: null };

/** The notes once a survey is taken in. */
export function afterSurvey(earlier: readonly Note[], survey: Survey): Note[] {
  const { bills, census, facts, further, oddities, ranges } = survey;
  const daysOf = (rows: readonly { billing_date: Day }[]): Day[] =>
    rows.map(({ billing_date }) => billing_date);
  const surveyed = new Set(facts.map(keyOf));
  const isSuperseded = (note: Note): boolean =>
    note.kind === "worked" ||
    (isOf(ODDITIES, note) && inAny(ranges, note.first_day) && !isGone(note)) ||
    (isOf(PENDING, note) && surveyed.has(placeOf(note)));
  // What was odd about a day stays so when its usage leaves the sources.
  const gone = new Set(facts.filter(({ stored, bill }) => stored?.usageRows && !bill?.usageRows).map(keyOf));
  const fresh = new Set(oddities.map((note) => `${note.kind} ${placeOf(note)}`));
  const isGone = (note: Note): boolean =>
    gone.has(placeOf(note)) && !fresh.has(`${note.kind} ${placeOf(note)}`);
  const usageDays = [
    ...daysOf(bills.filter(({ usageRows }) => usageRows)),
    ...(further.billing ? [further.billing] : []),
  ];
  const coverage = {
    usage: usageDays,
    history: [
      ...daysOf(census.filter(({ source }) => source === "history")),
      ...(further.history ? [further.history] : []),
    ],
    events: daysOf(census.filter(({ source }) => source === "events")),
    commands: daysOf(census.filter(({ source }) => source === "commands")),
    account: daysOf(
      bills.filter((bill) => bill.deliveredRows && chargesAccountOn(survey.inputs, bill.billing_date)),
    ),
    cloud_cost: daysOf(bills.filter(({ cloud_cost }) => cloud_cost !== null)),
  };
  let notes = earlier.filter((note) => !isSuperseded(note));
  // Under the default scope, a forced reset takes days back to the warehouses.
  const stillWhole = coveredDays(notes, "account").filter((day) => chargesAccountOn(survey.inputs, day));
  notes = notes.filter(({ kind, detail }) => kind !== "covered" || detail !== "account");
  coverage.account.push(...stillWhole);
  for (const [source, days] of Object.entries(coverage)) notes = withCoverage(notes, source, days);
  return [
    ...notes,
    ...oddities,
    ...unbilledWork(earlier, survey, lastCovered(notes, "usage")),
    ...facts.flatMap((one) => pendingNotes(one, one.pending)),
  ];
}

export const lastCovered = (notes: readonly Note[], source: string): Day | undefined =>
  notes
    .flatMap(({ kind, detail, last_day }) => (kind === "covered" && detail === source ? [last_day] : []))
    .sort()
    .at(-1);

export interface Ending {
  readonly checkpoint: Day | null;
  readonly tables: Readonly<Record<"usage" | "history", string>>;
  /** What is still pending on each warehouse-day that the run decided about. */
  readonly decided: readonly { readonly facts: Facts; readonly pending: readonly Pending[] }[];
}

/** The notes once the run has done all that was due. */
export function afterRun(
  notes: readonly Note[],
  { bills, inputs }: Survey,
  { checkpoint, tables, decided }: Ending,
): Note[] {
  const places = new Set(decided.map(({ facts }) => keyOf(facts)));
  const furthest = (kind: Note["kind"], detail: string | undefined, days: readonly (Day | null)[]): Day =>
    [
      ...notes
        .filter((note) => note.kind === kind && (detail ?? note.detail) === note.detail)
        .map(({ last_day }) => last_day),
      ...days,
    ].reduce<Day>((last, day) => later(last, day ?? last), FIRST_DAY);
  const until = (day: Day): { from: Day; to: Day } => ({ from: day, to: day });
  const ingested = furthest(
    "ingested",
    tables.usage,
    bills.map(({ lastIngestion }) => lastIngestion),
  );
  return [
    ...notes.filter(
      (note) =>
        !isOf(["reset", "recount", "reached", "ingested"], note) &&
        !(isOf(PENDING, note) && places.has(placeOf(note))),
    ),
    ...decided.flatMap(({ facts, pending }) => pendingNotes(facts, pending)),
    noteOfDays("reached", until(checkpoint ?? FIRST_DAY), tables.history),
    ...(ingested > FIRST_DAY && !inputs.memory
      ? [noteOfDays("ingested", until(ingested), tables.usage)]
      : []),
  ];
}
