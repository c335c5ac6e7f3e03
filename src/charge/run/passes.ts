// Works through the due days, once for each set of rules that they are computed under.
import { InputError } from "../../base/errors.js";
import { spanOf, timeBounds } from "../../base/sql/bounds.js";
import { scratch, sql } from "../../base/sql/sql.js";
import { addDays, type Day, type DayRange } from "../../base/values/day.js";
import { groupBy } from "../../base/values/grouping.js";
import { failedAs } from "../../data/engines/databricks/failures.js";
import type { Session } from "../../data/session.js";
import { type Rules, rulesSchema } from "../../data/settings/schema.js";
import { historyNeeds, sourceSpecs } from "../../data/sources/specs.js";
import { EVENT_LIFE_DAYS, stageEvents } from "../allocation/batch.js";
import { batchesOf } from "../allocation/batches.js";
import { acceptBill, type Billed, inScope, priceRecords } from "../allocation/bills.js";
import { emptySource, type Inputs, openInputs } from "../allocation/inputs.js";
import { inSmallerRanges, stageRanges } from "../allocation/scans.js";
import type { Facts } from "./facts.js";
import { type DueDay, keptRules } from "./plan.js";
import { chargesAccountOn } from "./scope.js";
import { type Settled, settleBatch, type Work } from "./settle.js";
import type { Survey } from "./survey.js";

/** History with the columns that earlier rules need. Where the sources lack one, it is as good as gone. */
async function historyFor(
  session: Session,
  inputs: Inputs,
  allocations: readonly Rules["allocation"][],
): Promise<Inputs> {
  const needs = historyNeeds(allocations);
  const has = (own: readonly string[], wanted: readonly string[]): boolean =>
    wanted.every((one) => own.includes(one));
  if (has(inputs.metrics, needs.metrics) && has(inputs.userTags, needs.userTags)) return inputs;
  const history = await openInputs({ ...session, warn: () => {} }, allocations).then(
    ({ sources }) => sources.history,
    (error: unknown) => {
      if (!(error instanceof InputError)) throw error;
      const [spec] = sourceSpecs(session.settings, needs).filter(({ name }) => name === "history");
      return spec ? emptySource(spec) : inputs.sources.history;
    },
  );
  return { ...inputs, ...needs, sources: { ...inputs.sources, history } };
}

async function stageEventsInParts(billed: Billed, range: DayRange): Promise<void> {
  try {
    return await stageEvents(billed, range);
  } catch (error) {
    if (!failedAs(error, "too-much")) throw error;
  }
  const reach = { from: addDays(range.from, -EVENT_LIFE_DAYS - 7), to: addDays(range.to, 2) };
  await stageRanges(billed.engine, "event_rows", [reach], (part) => {
    const { since, until } = timeBounds(spanOf(part));
    return sql`SELECT * FROM ${billed.sources.events} AS e WHERE event_time >= ${since} AND event_time < ${until}`;
  });
  await stageEvents({ ...billed, sources: { ...billed.sources, events: scratch("event_rows") } }, range);
}

export interface Plan extends Pick<Work, "state" | "force" | "dryRun" | "alongside"> {
  readonly survey: Survey;
  readonly due: readonly DueDay[];
  /** Called when all that is due up to a day is in the store, and more is to come. */
  readonly onProgress: (through: Day) => Promise<void>;
}

/** The due warehouse-days by the rules that they take, as JSON. Today's come last. */
function byRules({ state, survey, due }: Plan): [string, Facts[]][] {
  const { rules } = survey.billed;
  const days = new Set(due.map(({ billing_date }) => billing_date));
  const keptBy = keptRules(survey.facts, state.calendar);
  const today = JSON.stringify(rules);
  const groups = groupBy(
    survey.facts.filter(({ billing_date }) => days.has(billing_date)),
    (facts) => {
      const kept = keptBy(facts) ?? today;
      const isAccount = chargesAccountOn(survey.inputs, facts.billing_date);
      // A day that found no price has no currency to keep.
      const isUnpriced = facts.stored?.dbu_cost === null && facts.stored.cloud_cost === null;
      const { allocation, pricing } = JSON.parse(kept) as Rules;
      const currency = isUnpriced ? rules.pricing.currency : pricing.currency;
      return JSON.stringify(inScope({ allocation, pricing: { ...pricing, currency } }, isAccount));
    },
  );
  return [...groups].sort(([a], [b]) => Number(a === today) - Number(b === today));
}

export async function settleDueDays(session: Session, plan: Plan): Promise<Settled[]> {
  const { state, survey } = plan;
  const passes = byRules(plan);
  const allocations = [survey.billed.rules.allocation];
  const settled: Settled[] = [];
  for (const [n, [text, own]] of passes.entries()) {
    const days = [...new Set(own.map(({ billing_date }) => billing_date))].sort();
    const span = { from: days[0] as Day, to: days.at(-1) as Day };
    let billed = survey.billed;
    if (n > 0 || text !== JSON.stringify(billed.rules)) {
      const rules = rulesSchema.parse(JSON.parse(text));
      const inputs =
        text === JSON.stringify(billed.rules)
          ? billed
          : await historyFor(session, billed, [...allocations, rules.allocation]);
      billed = await acceptBill(await priceRecords(inputs, rules, span));
    }
    await stageEventsInParts(billed, span);
    // A batch replaces whole days, so it must span none that is stored, or billed, and not its own.
    const known = [...state.stored, ...survey.facts].map(({ billing_date }) => billing_date);
    const others = [...new Set(known)].filter((day) => !days.includes(day));
    const batches = batchesOf(days, others, session.settings.batch_days ?? survey.batchDays);
    const work: Work = { ...plan, billed, all: survey.facts, own: new Set(own) };
    for (const [done, range] of batches.entries()) {
      session.progress({ message: `Allocating ${range.from} to ${range.to}`, done, total: batches.length });
      settled.push(...(await inSmallerRanges(range, (part) => settleBatch(work, part))));
      if (n === passes.length - 1 && done < batches.length - 1) await plan.onProgress(range.to);
    }
  }
  return settled;
}
