import { resolve } from "node:path";
import { InputError } from "../../base/errors.js";
import { codeOf, fitsCurrency, isCurrency } from "../../base/files/amounts.js";
import { quoted } from "../../base/files/grid.js";
import { normalEntityName, normalEntityValue } from "../../base/names/entity.js";
import { date, raw, sql, sqlFile, table } from "../../base/sql/sql.js";
import { FIRST_DAY, monthOf } from "../../base/values/day.js";
import { byText, groupBy } from "../../base/values/grouping.js";
import { knownEntities } from "../../charge/payers/directory/known.js";
import { applyDirectorySettings } from "../../charge/payers/directory/upkeep.js";
import type { Engine } from "../../data/engines/engine.js";
import { type CommonOptions, type Session, withSession } from "../../data/session.js";
import { openStore } from "../../data/store/open.js";
import { BUDGET } from "../../data/store/tables/budgets.js";
import { budgetRows, normalPeriod } from "../../data/store/views/budgets.js";
import {
  type Budget,
  type BudgetLine,
  type BudgetsFileOptions,
  type BudgetsReading,
  budgetKey,
  entityKey,
  NO_READING,
  readBudgetsFile,
  seriesKey,
} from "./budgets-file.js";
import { periodRange } from "./periods.js";
import { strangerWarnings } from "./strangers.js";

export interface ImportBudgetsOptions extends CommonOptions, BudgetsFileOptions {
  /** CSV, Excel or YAML. Default: `budgets.file` in the settings. */
  readonly file?: string;
  /** Do nothing, rather than fail, where no file is named. */
  readonly ifConfigured?: boolean;
  /** Remove the budgets that are not in the file. */
  readonly replace?: boolean;
}

export interface ImportBudgetsResult extends BudgetsReading {
  /** Null where none is configured. */
  readonly file: string | null;
  readonly added: number;
  readonly updated: number;
  readonly unchanged: number;
  readonly removed: number;
}

const SCALED =
  /\b(thousands|millions)\b|(?<![\d,.])000['’]?s?\b|\b[km]\p{Sc}|\p{Sc} ?[km]\b|\b[kt](eur|usd)\b/iu;

const content = (budget: Budget): string =>
  JSON.stringify([
    budget.dbu_cost_limit,
    budget.cloud_cost_limit,
    budget.total_cost_limit,
    budget.currency_code,
    budget.effective_end_date,
  ]);

/** The currencies of the stored cost, and the one that new cost will have if the settings say so. */
async function costCurrencies({ engine, settings }: Session): Promise<string[]> {
  const rows = await engine.query(sql`
    SELECT currency_code FROM ${table("cost_day")} WHERE currency_code IS NOT NULL
    GROUP BY currency_code ORDER BY max(billing_date) DESC, currency_code`);
  return [...new Set([settings.pricing.currency, ...rows.map((row) => row.currency_code)])].flatMap(
    (code) => code ?? [],
  );
}

function withCurrency({ budget, place, signs }: BudgetLine, currencies: readonly string[]): BudgetLine {
  const code = budget.currency_code ?? currencies[0] ?? signs.map(codeOf).find(Boolean) ?? null;
  const stray = code && signs.find((sign) => !fitsCurrency(sign, code));
  const advice = "Nothing is converted: give the limits in the currency of the costs";
  if (code && currencies.length && !currencies.includes(code)) {
    throw new InputError(
      `${place}: the budget is in ${code}, but the costs are in ${currencies.join(" and ")}. ${advice}.`,
    );
  }
  if (stray)
    throw new InputError(
      `${place}: a limit is marked ${quoted(stray)}, but the currency is ${code}. ${advice}.`,
    );
  return { budget: { ...budget, currency_code: code }, place, signs };
}

/** A title may say "in thousands" or "in EUR" of every amount below it, or mean something else. */
function warnOfTitles(
  file: string,
  titles: readonly string[],
  code: string | null | undefined,
  warn: Session["warn"],
): void {
  for (const title of titles) {
    const named = title
      .match(/\p{Sc}|\b[A-Z]{3}\b/gu)
      ?.filter((sign) => !/\w/.test(sign) || isCurrency(sign));
    const foreign = code && named?.length && !named.some((sign) => fitsCurrency(sign, code));
    if (!foreign && !SCALED.test(title)) continue;
    warn(
      `${file}: the limits were read as they stand${code ? `, in ${code}` : ""}, although the title says ${quoted(title)}.`,
    );
  }
}

/** A later start supersedes an open-ended budget. A budget with an end must be over before the next starts. */
function refuseOverlaps(lines: readonly BudgetLine[], kept: readonly Budget[]): void {
  const all: { budget: Budget; place?: string }[] = [...kept.map((budget) => ({ budget })), ...lines];
  const span = ({ effective_start_date: start, effective_end_date: end }: Budget): string =>
    `from ${start}${end ? ` to ${end}` : ""}`;
  for (const own of groupBy(all, ({ budget }) => seriesKey(budget)).values()) {
    own.sort((a, b) => byText(a.budget.effective_start_date, b.budget.effective_start_date));
    for (const [n, later] of own.entries()) {
      const start = later.budget.effective_start_date;
      const earlier = own
        .slice(0, n)
        .find(
          ({ budget, place }) =>
            (place || later.place) && (budget.effective_end_date ?? budget.effective_start_date) >= start,
        );
      if (!earlier) continue;
      const [blamed, other] = later.place ? [later, earlier] : [earlier, later];
      throw new InputError(
        `${blamed.place}: the budget of ${quoted(blamed.budget.organizational_entity_value)} ${span(blamed.budget)} ` +
          `overlaps the one ${span(other.budget)} (${other.place ?? "already stored"}). Remove one, or end the earlier before ${start}.`,
      );
    }
  }
}

/** A year that starts in July is most likely a fiscal one. */
function warnOfOddStarts(lines: readonly BudgetLine[], warn: Session["warn"]): void {
  for (const { budget, place } of lines) {
    const { period = "month", effective_start_date: start } = budget;
    if (period === "month") continue;
    const { from, to } = periodRange(period, monthOf(start));
    if (from !== start)
      warn(
        `${place}: a ${period} is that of the calendar, so the limit that starts on ${start} covers ${from} to ${to}.`,
      );
  }
}

async function write(engine: Engine, budgets: readonly Budget[], keepOthers: boolean): Promise<void> {
  await engine.load("imported_budgets", BUDGET.columns, budgets);
  const merged = sqlFile("control/budgets/write_budgets", {
    keep_others: raw(String(keepOthers)),
    entity_name: normalEntityName(raw("kept.organizational_entity_name")),
    entity_value: normalEntityValue(raw("kept.organizational_entity_value")),
    first_day: date(FIRST_DAY),
    period: normalPeriod(raw("kept.period")),
  });
  await engine.replace(BUDGET.name, raw("true"), merged);
}

/** Upserts the file's budgets by entity, period and start date. A bad row changes nothing. */
export function importBudgets(options: ImportBudgetsOptions = {}): Promise<ImportBudgetsResult> {
  return withSession(options, async (session) => {
    const { engine, settings, warn } = session;
    const file = options.file ?? (settings.budgets.file && resolve(session.folder, settings.budgets.file));
    if (!file) {
      if (options.ifConfigured)
        return { file: null, added: 0, updated: 0, unchanged: 0, removed: 0, ...NO_READING };
      throw new InputError("Name the budgets file to import, or set budgets.file in the settings.");
    }
    const { lines: read, reading, titles } = await readBudgetsFile(file, options, warn);
    if (!read.length && options.replace)
      throw new InputError(`${file} holds no budgets. Nothing was removed.`);
    await openStore(engine, "write");
    const currencies = await costCurrencies(session);
    const lines = read.map((line) => withCurrency(line, currencies));
    warnOfTitles(file, titles, lines[0]?.budget.currency_code, warn);
    warnOfOddStarts(lines, warn);
    const budgets = lines.map(({ budget }) => budget);
    const stored = await engine.query<Budget>(
      sqlFile("control/budgets/read_budgets", { budget_rows: budgetRows() }),
    );
    const imported = new Set(budgets.map(budgetKey));
    const others = stored.filter((budget) => !imported.has(budgetKey(budget)));
    refuseOverlaps(lines, options.replace ? [] : others);

    const before = groupBy(stored, budgetKey);
    const added = budgets.filter((budget) => !before.has(budgetKey(budget))).length;
    const unchanged = budgets.filter((budget) =>
      before.get(budgetKey(budget))?.every((old) => content(old) === content(budget)),
    ).length;
    const removed = options.replace ? others.length : 0;
    if (unchanged < budgets.length || removed) await write(engine, budgets, !options.replace);

    await applyDirectorySettings(session);
    const mentions = [...groupBy(lines, (line) => entityKey(line.budget)).values()].map(
      ([{ budget, place }]) => ({
        subject: place,
        name: budget.organizational_entity_name,
        value: budget.organizational_entity_value,
      }),
    );
    for (const warning of strangerWarnings(await knownEntities(engine), mentions)) warn(warning);
    return { file, added, updated: budgets.length - added - unchanged, unchanged, removed, ...reading };
  });
}
