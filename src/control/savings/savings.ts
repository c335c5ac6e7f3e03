import { dayBounds } from "../../base/sql/bounds.js";
import { raw, type Sql, scratch, sql, table } from "../../base/sql/sql.js";
import { addDays, type Day, type DayRange, parseDay, parseRange } from "../../base/values/day.js";
import { plural } from "../../base/values/format.js";
import { byText } from "../../base/values/grouping.js";
import { Money } from "../../base/values/money.js";
import { type Billed, stageBills } from "../../charge/allocation/bills.js";
import { type Doubt, readDoubts } from "../../charge/doubts/doubt.js";
import { recall } from "../../charge/intake/records.js";
import { withDisplayNames } from "../../charge/payers/directory/display-names.js";
import { type LeftRunning, leftRunning } from "../../charge/payers/directory/left-running.js";
import { readState, withStoreCurrency } from "../../charge/run/state.js";
import { type CommonOptions, loadContext, type Session, todayOf, withSession } from "../../data/session.js";
import { openStore } from "../../data/store/open.js";
import { logged } from "../../data/store/run-log.js";
import { FINDING } from "../../data/store/tables/savings.js";
import { readAutoStops } from "./curve.js";
import type { AutoStopStep, Finding, NotAssessed } from "./finding.js";
import { assessResources } from "./findings/resources.js";
import { assessGrowth, assessWeekends } from "./findings/trends.js";
import { assessWarehouses } from "./findings/warehouses.js";
import { measureResources } from "./measure-resources.js";
import { measureWarehouses } from "./measure-warehouses.js";
import { Review } from "./review.js";
import { openReviewInputs } from "./sources.js";

export interface SavingsOptions extends CommonOptions {
  /** Default: so that the period has 30 days. */
  readonly from?: string;
  /** Default: yesterday. */
  readonly to?: string;
  /** Do nothing unless `savings.scheduled` is set. */
  readonly ifConfigured?: boolean;
}

export interface SavingsResult {
  readonly from: string;
  readonly to: string;
  /** Null where `ifConfigured` left nothing to do. */
  readonly currency_code: string | null;
  /** By saving, or else by the cost involved, largest first. Savings may overlap, so there is no total. */
  readonly findings: readonly (Finding & { readonly display_name: string | null })[];
  /** What ran for those who had left, costliest first. It is not stored with the findings. */
  readonly left_running: readonly LeftRunning[];
  readonly not_assessed: readonly NotAssessed[];
  /** Every replayed warehouse's cost against its auto-stop, with a finding or without. */
  readonly auto_stops: readonly AutoStopStep[];
  readonly doubts: readonly Doubt[];
}

const DEFAULT_DAYS = 30;

function periodOf({ from, to }: SavingsOptions, today: Day): DayRange {
  const last = to === undefined ? addDays(today, -1) : parseDay(to, "--to");
  return parseRange({ from }, { from: addDays(last, 1 - DEFAULT_DAYS), to: last });
}

const amountOf = ({ saving, cost_involved }: Finding): Money => new Money(saving ?? cost_involved);
const costliestFirst = (a: Finding, b: Finding): number =>
  amountOf(b).comparedTo(amountOf(a)) || byText(JSON.stringify(a), JSON.stringify(b));

async function hasOtherCharges({ engine, settings, period }: Review): Promise<boolean> {
  if (settings.scope !== "account") return false;
  const { from, to } = dayBounds(period);
  const rows = await engine.query(
    sql`SELECT product FROM ${table("product_day")} WHERE billing_date BETWEEN ${from} AND ${to} LIMIT 1`,
  );
  return rows.length > 0;
}

async function findSavings(
  session: Session,
  review: Review,
  billed: Billed,
  wideUsage: Sql,
): Promise<SavingsResult> {
  const { engine, period, currency } = review;
  const isCharged = await hasOtherCharges(review);
  if (isCharged) await measureResources(review, billed, wideUsage);
  session.progress({ message: "Looking for savings" });
  const steps = await readAutoStops(engine, period, currency);
  const parts = [
    await assessWarehouses(review, steps),
    await assessWeekends(review),
    await assessGrowth(review),
    await assessResources(review, isCharged),
  ];
  const findings = parts.flatMap((part) => part.findings).sort(costliestFirst);
  await engine.load("findings", FINDING.columns, findings);
  await engine.replace(FINDING.name, raw("true"), sql`SELECT * FROM ${scratch("findings")}`);

  const users = [...new Set(findings.flatMap(({ user_name }) => user_name ?? []))];
  const named = await withDisplayNames(
    engine,
    users.map((user_name) => ({ user_name })),
  );
  const names = new Map<string | null, string>(named.map((user) => [user.user_name, user.display_name]));
  return {
    ...period,
    currency_code: currency,
    findings: findings.map((one) => ({ ...one, display_name: names.get(one.user_name) ?? null })),
    left_running: await leftRunning(engine, period),
    not_assessed: parts.flatMap((part) => part.notAssessed),
    auto_stops: steps,
    doubts: await readDoubts(engine, period),
  };
}

/** What to change, and what that would have saved. It stores its metrics and findings, and changes no charge. */
export async function savings(options: SavingsOptions = {}): Promise<SavingsResult> {
  const period = periodOf(options, todayOf(options));
  if (options.ifConfigured && !(await loadContext(options)).settings.savings.scheduled)
    return {
      ...period,
      currency_code: null,
      findings: [],
      left_running: [],
      not_assessed: [],
      auto_stops: [],
      doubts: [],
    };
  return withSession(options, async (session) => {
    const { engine, settings } = session;
    const opened = await openReviewInputs({ ...session, keepsParsed: true });
    await openStore(engine, "write");
    const work = async (): Promise<SavingsResult> => {
      const rules = withStoreCurrency(settings, await readState(session, {}));
      const billed = await stageBills(await recall(opened), rules, period);
      const review = new Review(billed, settings, period, billed.currency);
      await measureWarehouses(review, billed, session);
      return findSavings(session, review, billed, opened.wideUsage);
    };
    return logged(engine, "savings", work, ({ findings }) => plural(findings.length, "finding"));
  });
}
