import { OperationError } from "../../base/errors.js";
import { scratch, sql, sqlFile } from "../../base/sql/sql.js";
import { addDays, type Day, FIRST_DAY, parseRange } from "../../base/values/day.js";
import { byText, groupBy } from "../../base/values/grouping.js";
import { Money, sum } from "../../base/values/money.js";
import { perform } from "../../data/engines/steps.js";
import { type CommonOptions, type Session, withSession } from "../../data/session.js";
import { METHODS, type Method } from "../../data/settings/schema.js";
import { peekStore } from "../../data/store/open.js";
import { type Amounts, addAmounts, totalCost } from "../allocation/amounts.js";
import { batchDays, batchesOf } from "../allocation/batches.js";
import { stageBills } from "../allocation/bills.js";
import { stageCommands } from "../allocation/clusters.js";
import { openInputs } from "../allocation/inputs.js";
import { measureBatch } from "../allocation/measure.js";
import { assumedAutoStopWarning } from "../allocation/methods.js";
import { chargeSteps, daySteps } from "../allocation/pipeline.js";
import { chargeProducts } from "../allocation/products.js";
import { withDisplayNames } from "../payers/directory/display-names.js";

export interface CompareOptions extends CommonOptions {
  /** Default: the first billed day in the sources. */
  readonly from?: string;
  /** Default: yesterday. */
  readonly to?: string;
}

/** `cost` is DBU and cloud cost together. */
type Costed = Amounts & { readonly cost: string };

export interface ComparedUser extends Readonly<Record<Method, Costed>> {
  readonly user_name: string;
  readonly display_name: string;
  /** The cost under `timeline`, less that under `daily`. */
  readonly shift: string;
  /** The cost under `presence`, less that under `daily`. */
  readonly presence_shift: string;
}

export interface CompareResult {
  readonly first_day: string | null;
  readonly last_day: string | null;
  readonly currency_code: string;
  readonly billed: Costed;
  /** The cost that changes hands: the sum of the shifts upward. */
  readonly moved: string;
  /** The same for `presence_shift`. */
  readonly presence_moved: string;
  /** Largest `shift` first. */
  readonly users: readonly ComparedUser[];
}

type Charge = Amounts & { readonly user_name: string };

function costed(parts: readonly Amounts[]): Costed {
  const amounts = addAmounts(parts);
  return { ...amounts, cost: totalCost(amounts).toFixed(2) };
}

function sideBySide(charges: readonly (Charge & { method: Method })[]): ComparedUser[] {
  const users = [...groupBy(charges, ({ user_name }) => user_name)].map(([user_name, own]) => {
    const under = (method: Method): Costed => costed(own.filter((charge) => charge.method === method));
    const [daily, timeline, presence] = [under("daily"), under("timeline"), under("presence")];
    const shiftTo = ({ cost }: Costed): string => new Money(cost).minus(daily.cost).toFixed(2);
    return {
      user_name,
      display_name: user_name,
      daily,
      timeline,
      shift: shiftTo(timeline),
      presence,
      presence_shift: shiftTo(presence),
    };
  });
  const dbuShift = (user: ComparedUser): Money => new Money(user.timeline.dbu).minus(user.daily.dbu).abs();
  return users.sort(
    (a, b) =>
      new Money(b.shift).abs().comparedTo(new Money(a.shift).abs()) ||
      dbuShift(b).comparedTo(dbuShift(a)) ||
      byText(a.user_name, b.user_name),
  );
}

/** The comparison needs no store, so one that is busy or closed to the reader only costs the names. */
async function named({ engine, signal, warn }: Session, users: ComparedUser[]): Promise<ComparedUser[]> {
  try {
    return await withDisplayNames(engine, users, await peekStore(engine));
  } catch (error) {
    if (signal?.aborted || !(error instanceof OperationError)) throw error;
    warn(`Display names are left out. ${error.message}`);
    return users;
  }
}

/** Each user's cost under every method, computed from the sources. It writes nothing. */
export function compare(options: CompareOptions = {}): Promise<CompareResult> {
  return withSession(options, async (session) => {
    const { engine } = session;
    const range = parseRange(options, { from: FIRST_DAY, to: addDays(session.today, -1) });
    // Measured as for presence, which reads furthest back.
    const allocation = { ...session.settings.allocation, method: "presence" } as const;
    const billed = await stageBills(await openInputs(session), { ...session.settings, allocation }, range);
    const found = await engine.query<{ day: Day }>(
      sql`SELECT DISTINCT CAST(billing_date AS STRING) AS day FROM ${scratch("bills")}`,
    );
    const days = found.map(({ day }) => day).sort();
    const batches = batchesOf(days, [], await batchDays(billed, session.settings, days));
    const charges: (Charge & { method: Method })[][] = [];
    const assumed: string[] = [];
    for (const [done, part] of batches.entries()) {
      session.progress({ message: `Comparing ${part.from} to ${part.to}`, done, total: batches.length });
      const batch = await measureBatch(billed, part);
      for (const { id } of await engine.query<{ id: string }>(sqlFile("charge/explain/assumed")))
        assumed.push(id);
      // The rest of the bill is split in one way only.
      if (billed.accountDays) {
        await stageCommands(batch, part);
        await chargeProducts(batch);
      }
      const rest = billed.accountDays
        ? await engine.query<Charge>(sqlFile("charge/explain/resource_totals"))
        : [];
      for (const method of METHODS) {
        await perform(engine, [...daySteps(batch, method), ...chargeSteps(batch, method)]);
        const rows = await engine.query<Charge>(sqlFile("charge/explain/user_totals"));
        charges.push([...rows, ...rest].map((row) => ({ ...row, method })));
      }
    }
    for (const warning of assumedAutoStopWarning(allocation, assumed)) session.warn(warning);
    const users = await named(session, sideBySide(charges.flat()));
    return {
      first_day: days[0] ?? null,
      last_day: days.at(-1) ?? null,
      currency_code: billed.currency,
      billed: costed(users.map(({ daily }) => daily)),
      moved: sum(users.map(({ shift }) => Money.max(shift, 0))).toFixed(2),
      presence_moved: sum(users.map(({ presence_shift }) => Money.max(presence_shift, 0))).toFixed(2),
      users,
    };
  });
}
