// What a user should know about a run's figures.
import { UNATTRIBUTED, UNKNOWN } from "../../base/names/user-name.js";
import { dayBounds, spanOf, timeBounds } from "../../base/sql/bounds.js";
import { sqlFile, value } from "../../base/sql/sql.js";
import { addDays, type Day, type DayRange, FIRST_DAY } from "../../base/values/day.js";
import { formatAmount, plural } from "../../base/values/format.js";
import { Money, sum, sumKnown } from "../../base/values/money.js";
import type { Engine } from "../../data/engines/engine.js";
import { countDays, isProduct } from "../allocation/bill-day.js";
import type { Inputs } from "../allocation/inputs.js";
import type { Measured } from "./facts.js";
import type { Note } from "./notes.js";
import type { RunFigures, SummaryRow } from "./summary.js";
import type { KeptDay } from "./verdict.js";

const LACKS: Readonly<Record<KeptDay["lacks"], string>> = {
  usage: "fewer usage rows",
  statements: "fewer statements",
  prices: "fewer prices",
  events: "fewer warehouse events",
  cloud_cost: "no cloud cost",
};

const PRODUCT_LACKS: Partial<typeof LACKS> = {
  statements: "fewer commands and tasks",
  events: "fewer clusters, jobs or pipelines",
};

function unattributedAdvice(rows: readonly SummaryRow[], { billed, products }: RunFigures): string[] {
  const billOf = ({ place, bill_id }: SummaryRow): string => `${place} ${bill_id}`;
  const reasons = new Map(
    rows.flatMap((row) =>
      row.kind === "bill" && !isProduct(row.bill_id ?? "") ? [[billOf(row), row.name]] : [],
    ),
  );
  const nobodys = rows.filter(({ kind, name }) => kind === "user" && name === UNATTRIBUTED);
  const dbuFor = (reason: string): Money =>
    sum(nobodys.filter((row) => reasons.get(billOf(row)) === reason).map(({ dbu }) => dbu));
  // A statement that ends on a later day has a warning of its own.
  const unexplained = dbuFor("unobserved").plus(dbuFor("quiet")).abs();
  const warehouses = new Money(billed.dbu).minus(sum(products.map(({ dbu }) => dbu)));
  if (unexplained.times(2).lte(warehouses.abs())) return [];
  const unobserved = dbuFor("unobserved");
  const region =
    "the warehouses are in another region: billing covers the whole account, query history only the region that it is read in";
  const cutOff =
    "the export of query history was cut off by the SQL editor's row limit, or covers fewer days than the usage";
  const [first, second] = unobserved.abs().times(2).gte(unexplained) ? [region, cutOff] : [cutOff, region];
  return [
    `Most of the ${products.length ? "warehouses' " : ""}bill is unattributed, because no statements were found for it. Most likely ${first}. Or else ${second}.`,
  ];
}

/** Names the statement for whose sake a warehouse ran on a day that nobody is charged for. */
export async function longStatementWarning(
  engine: Engine,
  days: readonly Measured[],
): Promise<string | undefined> {
  const [day] = days
    .filter(({ method, work, busyMinutes }) => method === "daily" && !work && busyMinutes)
    .sort((a, b) => b.busyMinutes - a.busyMinutes);
  if (!day) return undefined;
  const bounds = timeBounds(spanOf({ from: day.billing_date, to: day.billing_date }));
  const [long] = await engine.query(
    sqlFile("charge/run/long_statement", { ...bounds, warehouse_id: value(day.bill_id) }),
  );
  if (!long) return undefined;
  const minutes = Math.ceil(Number(long.duration_ms) / 60_000);
  const length = minutes < 120 ? plural(minutes, "minute") : plural(Math.round(minutes / 60), "hour");
  return (
    `Warehouse ${day.bill_id} is unattributed on ${day.billing_date}, although statement ${long.statement_id ?? "(no id)"} ` +
    `of ${long.executed_by ?? UNKNOWN} ran there, for ${length}. The daily method counts a statement on the day it ends; ` +
    "the timeline and presence methods charge it for every minute that it runs."
  );
}

export const misplacedWarning = (warehouses: readonly string[]): string | undefined =>
  warehouses.length
    ? `Some statements on ${warehouses.toSorted().join(", ")} have another account_id or workspace_id than that warehouse's bill, ` +
      "so they get no share of it. If a spreadsheet has changed those ids, export the files again."
    : undefined;

/** From the notes of other products' usage on the warehouses' bills. */
export function otherProductWarnings(notes: readonly Note[], currency: string): string[] {
  if (notes.length === 0) return [];
  const products = [...new Set(notes.map(({ detail }) => detail))].sort().join(", ");
  const dbu = `${formatAmount(sum(notes.map(({ quantity }) => quantity)).toFixed(2))} DBUs`;
  const cost = sumKnown(notes.map(({ amount }) => amount));
  return [
    `The warehouses' bill includes ${cost ? `${formatAmount(cost)} ${currency} (${dbu})` : dbu} of ${products}, whose usage names the warehouse that called it. ` +
      'That is split among all the users of the warehouse. To charge it apart, set "scope: account".',
  ];
}

export function warningsOf(
  rows: readonly SummaryRow[],
  figures: RunFigures,
  kept: readonly KeptDay[],
  currency: string,
): string[] {
  const warnings = unattributedAdvice(rows, figures);
  const skus = [...new Set(rows.flatMap(({ kind, name }) => (kind === "unpriced" ? name : [])))].sort();
  if (skus.length) {
    warnings.push(
      `No ${currency} price matches some usage of ${skus.join(", ")}. Its DBUs are allocated without a cost, ` +
        "and the first run that finds the price adds it.",
    );
  }
  for (const { currency_code, amount } of figures.foreign_cloud_cost) {
    warnings.push(
      `Cloud cost of ${formatAmount(amount)} ${currency_code} is left out, since costs are kept in ${currency}. Convert it in its source.`,
    );
  }
  if (kept.length) {
    const lacks = [
      ...new Set(
        kept.map((day) => (isProduct(day.warehouse_id) && PRODUCT_LACKS[day.lacks]) || LACKS[day.lacks]),
      ),
    ].join(" or ");
    warnings.push(
      `Kept ${countDays(kept, "stored ")} (${kept[0]?.billing_date} to ${kept.at(-1)?.billing_date}), for which ` +
        `the sources now have ${lacks}: retention has passed, or the export is shorter. After a reset, --force replaces what is kept.`,
    );
  }
  return warnings;
}

/** Why sources that are there give no day to allocate. */
export async function whyNoBill(
  { engine, sources, accountDays }: Inputs,
  watched: DayRange,
  today: Day,
): Promise<string> {
  const { from, to } = dayBounds({ from: watched.from, to: addDays(today, 366) });
  const [row] = await engine.query(sqlFile("charge/run/usage_extent", { ...sources, from, to }));
  if (!Number(row?.row_count)) {
    const since = watched.from > FIRST_DAY ? ` from ${watched.from} on` : "";
    return `The usage has no rows${since}. Export a period in which SQL warehouses ran.`;
  }
  if (accountDays)
    return `The usage has no rows before today, ${today}, and only earlier days are allocated.`;
  if (!Number(row?.warehouse_row_count)) {
    return (
      `The usage has ${plural(Number(row?.row_count), "row")}, but none names a SQL warehouse in usage_metadata.warehouse_id. ` +
      "Only warehouses are split: export a period in which one ran, and check that this column is filled. " +
      'To charge other usage too, set "scope: account".'
    );
  }
  return row?.first_dbu_day
    ? `The warehouses' usage begins on ${row.first_dbu_day}, and only days before today, ${today}, are allocated.`
    : "None of the warehouses' usage is in DBUs, and no other unit is split.";
}
