// Warnings about money in a cloud's export that the charges do not follow.
import { quoted } from "../../../base/files/grid.js";
import { type Sql, sqlFile } from "../../../base/sql/sql.js";
import { formatAmount, plural } from "../../../base/values/format.js";
import { byText } from "../../../base/values/grouping.js";
import type { Engine } from "../../engines/engine.js";

type Total = Record<
  "source_file" | "line_type" | "first_day" | "last_day" | "file_count" | "line_count",
  string
> &
  Record<"currency_code" | "cost", string | null> & { remark: keyof typeof WORDS };

type Said = Record<"lines" | "type" | "amount" | "days", string>;

/** What follows the export's name, for each remark of remarks.sql. */
const WORDS = {
  // A cloud may bring in a new kind of usage at any time.
  unknown: ({ lines, type, amount }: Said) =>
    `has ${lines} of the unknown type ${type}, for ${amount}, which nobody is charged. If that is usage of machines, change the type to Usage.`,
  discount: ({ amount }: Said) =>
    `has discounts of ${amount} without Databricks' tags, so cloud cost is charged before them. To pass them on, export the report with its net columns, such as line_item_net_unblended_cost.`,
  credit: ({ lines, type, amount }: Said) =>
    `has ${lines} of the type ${type} with Databricks' tags, for ${amount}, which no charge includes. To pass that on, change the type to Usage.`,
  no_tags: ({ days }: Said) =>
    `has no column for any of Databricks' tags, so it adds no cloud cost ${days}. Activate the tags that docs/cloud-cost.md lists and have AWS deliver those days again, or remove it.`,
  no_net: ({ days }: Said) =>
    `has a net cost of 0 on every line ${days}, which is taken for empty, so the cost before discounts is charged. If the usage was free, export discount_total_discount too.`,
  actual: ({ lines, days }: Said) =>
    `holds actual cost, under which ${lines} of reserved machines cost nothing ${days}. Add an export of amortized cost.`,
  committed: ({ amount, days }: Said) =>
    `has ${amount} of Databricks' machines covered by commitments ${days}. Google bills the fees for those on other lines, without the machines' labels, so nobody is charged for them.`,
};

function warningOf(total: Total): string {
  const { remark, source_file, line_type, currency_code, cost, first_day, last_day } = total;
  const others = Number(total.file_count) - 1;
  const words = WORDS[remark]({
    lines: plural(Number(total.line_count), "line"),
    type: quoted(line_type),
    amount: cost ? `${formatAmount(cost)} ${currency_code ?? ""}`.trim() : "no stated cost",
    days: first_day === last_day ? `on ${first_day}` : `from ${first_day} to ${last_day}`,
  });
  return `${source_file}${others ? ` (with ${plural(others, "other export")})` : ""} ${words}`;
}

/** `remarks` has the rows of `cloudRemarks`. */
export async function cloudWarnings(engine: Pick<Engine, "query">, remarks: Sql): Promise<string[]> {
  const totals = await engine.query<Total>(sqlFile("data/sources/cloud/remark_totals", { remarks }));
  return totals.map(warningOf).sort(byText);
}
