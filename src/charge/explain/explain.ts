import { InputError } from "../../base/errors.js";
import { IDLE, UNATTRIBUTED } from "../../base/names/user-name.js";
import {
  addDays,
  type Day,
  type DayRange,
  holds,
  monthRange,
  parseDay,
  parseMonth,
  parseRange,
} from "../../base/values/day.js";
import { byText, groupsOf } from "../../base/values/grouping.js";
import { Money } from "../../base/values/money.js";
import { type CommonOptions, type Session, withSession } from "../../data/session.js";
import type { Rules } from "../../data/settings/schema.js";
import { openStore } from "../../data/store/open.js";
import { type Amounts, addAmounts } from "../allocation/amounts.js";
import { batchDays, batchesOf } from "../allocation/batches.js";
import { PRODUCT_PREFIX } from "../allocation/bill-day.js";
import { stageBills } from "../allocation/bills.js";
import { ALL_DAYS, openInputs } from "../allocation/inputs.js";
import { measureBatch } from "../allocation/measure.js";
import { Catalogue } from "../breakdown/catalogue.js";
import { type Doubt, readDoubts } from "../doubts/doubt.js";
import { recall } from "../intake/records.js";
import { doubtsAbout, notComputed } from "./coverage.js";
import { type Overview, readOverview } from "./overview.js";
import { type ResourceCharge, resourceCharges } from "./resources.js";
import { type ShownRules, type StoredCharge, shownRules, storedCharges } from "./stored.js";
import { findSubject, findUser } from "./subject.js";
import { type CostlyStatement, type Reworked, reworkBatch, without } from "./workings.js";

interface PeriodOptions extends CommonOptions {
  /** One day, or else `month`, or `from` and `to`. Default: yesterday. */
  readonly date?: string;
  readonly month?: string;
  readonly from?: string;
  readonly to?: string;
}

export interface ExplainOptions extends PeriodOptions {
  /** An address, an application id, a display name or a named row. */
  readonly user: string;
}

export interface ExplainSubjectOptions extends PeriodOptions {
  /** A user, unit, workload or resource by any name that is printed, or DIMENSION=VALUE. */
  readonly subject: string;
}

/** `note` says why there are no `workings`. */
export type ExplainedCharge = Omit<StoredCharge, "settings"> &
  Pick<Reworked, "workings" | "note"> & { readonly settings: ShownRules | null };

interface Explained extends Overview {
  readonly from: string;
  readonly to: string;
  /** The days asked for that have no charge because no run has finished them. */
  readonly not_computed: readonly DayRange[];
  readonly doubts: readonly Doubt[];
}

/** A user's charges also have their steps, from the bill to the cent. */
export interface ExplainResult extends Explained {
  readonly user_name: string;
  readonly display_name: string;
  readonly total: Amounts;
  readonly charges: readonly ExplainedCharge[];
  /** Those beyond the warehouses, under `scope: account`. */
  readonly resources: readonly ResourceCharge[];
  /** The ten most expensive. A statement across midnight may stand once for each day. */
  readonly statements: readonly CostlyStatement[];
}

export type ExplainSubjectResult = Explained | ExplainResult;

const TOP_STATEMENTS = 10;

const NAMED_ROWS: Readonly<Record<string, string>> = {
  [IDLE]: "This row holds the idle time, which the settings keep apart from the users' rows.",
  [UNATTRIBUTED]: "This row holds a bill with nobody to charge: no statement was found for it.",
};

/** Why a charge cannot be computed again, whatever the sources hold. */
function beyondReworking({ settings, bill }: StoredCharge): string | undefined {
  if (!settings)
    return "This row was adopted from another tool, which left no record of how it was computed.";
  return bill?.shares_from === "stored"
    ? "This day's bill was corrected after its query history had gone, so it was split by the shares stored earlier."
    : undefined;
}

function rangeOf({ date, month, from, to }: PeriodOptions, today: Day): DayRange {
  if ([date, month, from ?? to].filter((given) => given !== undefined).length > 1)
    throw new InputError("Give either --date, or --month, or --from and --to.");
  if (month !== undefined) return monthRange(parseMonth(month, "--month"));
  if (date !== undefined) return { from: parseDay(date, "--date"), to: parseDay(date, "--date") };
  const last = to === undefined ? addDays(today, -1) : parseDay(to, "--to");
  return parseRange({ from }, { from: last, to: last });
}

async function reworkAll(
  session: Session,
  user: string,
  charges: readonly StoredCharge[],
): Promise<[StoredCharge, Reworked][]> {
  const groups = groupsOf(charges, ({ settings }) => JSON.stringify(settings)).map((own) => ({
    rules: own[0].settings as Rules,
    own,
  }));
  const scope = groups.some(({ rules }) => rules.scope === "account") ? "account" : "warehouses";
  const inputs = await recall(
    await openInputs(
      { ...session, settings: { ...session.settings, scope } },
      groups.map(({ rules }) => rules.allocation),
    ),
  );
  const reworked: [StoredCharge, Reworked][] = [];
  for (const { rules, own } of groups) {
    const days = [...new Set(own.map(({ billing_date }) => billing_date as Day))];
    const whole = { from: days[0] as Day, to: days.at(-1) as Day };
    const accountDays = inputs.accountDays && (rules.scope === "account" ? [ALL_DAYS] : []);
    const billed = await stageBills({ ...inputs, accountDays }, rules, whole);
    for (const range of batchesOf(days, [], await batchDays(billed, session.settings, days))) {
      session.progress({ message: `Reworking ${range.from} to ${range.to}` });
      const inBatch = own.filter(({ billing_date }) => holds(range, billing_date as Day));
      reworked.push(
        ...(await reworkBatch(await measureBatch(billed, range, { user }), user, inBatch, TOP_STATEMENTS)),
      );
    }
  }
  return reworked;
}

async function detailOf(
  session: Session,
  user: string,
  charges: readonly StoredCharge[],
): Promise<[StoredCharge, Reworked][]> {
  const all = (note: string): [StoredCharge, Reworked][] => charges.map((charge) => [charge, without(note)]);
  if (charges.length === 0) return [];
  if (Object.hasOwn(NAMED_ROWS, user)) return all(NAMED_ROWS[user] as string);
  try {
    return await reworkAll(session, user, charges);
  } catch (error) {
    // The stored figures are still worth showing once the exports are gone.
    if (!(error instanceof InputError)) throw error;
    return all(`The sources no longer hold the detail, or cannot be read: ${error.message}`);
  }
}

/** How a user's charges came about, under the settings that each day was computed with. */
async function explainUser(session: Session, overview: Overview, range: DayRange): Promise<ExplainResult> {
  const user = overview.subject.user_name as string;
  const charges = await storedCharges(session.engine, user, range);
  const resources = await resourceCharges(session, user, range);
  const products = resources.map((one) => ({ ...one, warehouse_id: PRODUCT_PREFIX + one.product }));
  const details = new Map(
    await detailOf(
      session,
      user,
      charges.filter((charge) => !beyondReworking(charge)),
    ),
  );
  const statements = [...details.values()]
    .flatMap((detail) => detail.statements)
    .sort(
      (a, b) =>
        new Money(b.dbu_cost ?? 0).comparedTo(a.dbu_cost ?? 0) ||
        new Money(b.dbu).comparedTo(a.dbu) ||
        byText(a.statement_id, b.statement_id),
    );
  return {
    user_name: user,
    display_name: overview.subject.display_name ?? user,
    ...range,
    total: addAmounts([...charges, ...resources].map(({ stored }) => stored)),
    ...overview,
    charges: charges.map((charge) => {
      const { workings, note } = details.get(charge) ?? without(beyondReworking(charge) ?? "");
      return { ...charge, settings: charge.settings && shownRules(charge.settings), workings, note };
    }),
    resources,
    statements: statements.slice(0, TOP_STATEMENTS),
    not_computed: await notComputed(session.engine, user, range),
    doubts: await doubtsAbout(session.engine, [...charges, ...products], range),
  };
}

/** A workload or resource is in doubt where its own warehouses and products are. Any bill may hold a unit's cost. */
function concerns({ resource_id }: Doubt, { subject, ran_on, products }: Overview): boolean {
  if (!resource_id || !ran_on.length || !["workload", "resource"].includes(subject.dimension)) return true;
  return (
    ran_on.some((row) => row.resource_id === resource_id) ||
    products.some(({ product }) => PRODUCT_PREFIX + product === resource_id)
  );
}

/** What something cost, who pays for it by which rule, what it was for and who ran it. */
export function explain(options: ExplainSubjectOptions): Promise<ExplainSubjectResult>;
export function explain(options: ExplainOptions): Promise<ExplainResult>;
export function explain(options: ExplainOptions | ExplainSubjectOptions): Promise<ExplainSubjectResult> {
  return withSession(options, async (session) => {
    const { engine, settings, today } = session;
    const range = rangeOf(options, today);
    await openStore(engine, "read");
    const catalogue = await Catalogue.open(session, range);
    const subject = await ("subject" in options
      ? findSubject(catalogue, settings, options.subject)
      : findUser(catalogue, options.user));
    const overview = await readOverview(catalogue, subject);
    if (subject.dimension.name === "user") return explainUser(session, overview, range);
    return {
      ...range,
      ...overview,
      not_computed: await notComputed(engine, null, range),
      doubts: (await readDoubts(engine, range)).filter((doubt) => concerns(doubt, overview)),
    };
  });
}
