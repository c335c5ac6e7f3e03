import { nullColumn } from "../../../base/sql/nulls.js";
import { join, sql } from "../../../base/sql/sql.js";
import type { DescribedColumn, Table } from "../../engines/engine.js";
import { payerMonths, statementLines } from "../views/finance.js";
import {
  CENTS,
  CLOUD_COST,
  CURRENCY_CODE,
  column,
  DBU,
  DBU_COST,
  ENTITY_NAME,
  ENTITY_VALUE,
  PARENTS,
  USER_NAME,
  type View,
} from "./columns.js";
import { DIMENSION } from "./payers.js";

const MONTH = column("month", "STRING", "The month of the statement, YYYY-MM.");

const LINE = [
  MONTH,
  ENTITY_NAME,
  ENTITY_VALUE,
  column("usage_month", "STRING", "The month of the usage; on an adjustment, the month that it corrects."),
  USER_NAME,
  column("display_name", "STRING", "The name to show; on a closed month, as it was at the close."),
  DBU,
  DBU_COST,
  CLOUD_COST,
  CURRENCY_CODE,
];

export const PARTICULARS: readonly DescribedColumn[] = [
  column("product", "STRING", "What was used, such as SQL or JOBS; NULL on a line that is not usage."),
  column(
    "component",
    "STRING",
    "What the line charges or corrects: usage, spread, true_up, markup or transfer.",
  ),
  column("note", "STRING", "The rows that were spread, the markup in percent, or a transfer's reason."),
];

/** A percentage or a rate. */
export const FIGURE = "DECIMAL(17,10)";

export const MONTH_CLOSE: Table = {
  name: "month_close",
  description: "Each closing of a month. A month is closed while it has a row that was not reopened.",
  key: ["month", "closed_at"],
  columns: [
    MONTH,
    column("closed_at", "TIMESTAMP", "When it was closed, UTC."),
    column("reopened_at", "TIMESTAMP", "When it was reopened; NULL while this close holds."),
    column("reopen_reason", "STRING", "The reason given for reopening it."),
    column("force_reason", "STRING", "The reason given with --force; NULL for a close without it."),
    column("overridden", "STRING", "The doubts and quiet days that --force overrode, one on each line."),
    column("closed_by", "STRING", "Who closed it."),
    column("spread", "STRING", "The rows that the month spreads, such as (idle); NULL for none."),
    column("markup_percent", FIGURE, "Its markup; NULL for none."),
    column("reporting_currency", "STRING", "The currency that it is converted to; NULL for none."),
    column("exchange_rate", FIGURE, "How much of that one unit of the bill's currency is worth."),
  ],
};

export const CLOSED_STATEMENT_LINE: Table = {
  name: "closed_statement_line",
  description: "The statements of closed months, as frozen. Read the view statement_line instead.",
  // Adopted rows may lack a currency, and a key holds no NULL.
  key: [],
  columns: [
    ...LINE,
    ...PARTICULARS,
    column("added_amount", CENTS, "The amount of a line that is not usage."),
    PARENTS,
  ],
};

export const STATEMENT_LINE: View = {
  name: "statement_line",
  description:
    "What to charge each entity, by month and user. Filter on one entity name: each of them sums to the bill.",
  columns: [
    ...LINE,
    column(
      "amount",
      CENTS,
      "What to charge. For usage, dbu_cost plus cloud_cost, unknown parts counting as nothing.",
    ),
    column(
      "line_type",
      "STRING",
      "charge for usage; spread, true_up, markup or transfer; or adjustment where a closed month has changed since its close.",
    ),
    column("is_closed", "BOOLEAN", "Whether the month is closed, so that the line stays as it is."),
    ...PARTICULARS,
    PARENTS,
  ],
  query: statementLines,
};

export const FINANCE_ENTRY: Table = {
  name: "finance_entry",
  description:
    "The invoices, transfers and finance settings that statements follow, with who recorded and withdrew each. A transfer has a row for each side.",
  key: [],
  columns: [
    column("entry_id", "INT", "Its number, in the order of recording."),
    column("kind", "STRING", "invoice, transfer, or from the settings spread, markup, currency or rate."),
    column(
      "month",
      "STRING",
      "The month that it is about, YYYY-MM; NULL for one that holds for all open months.",
    ),
    column("posted_month", "STRING", "For an invoice or transfer, the open month whose statement took it."),
    ENTITY_NAME,
    ENTITY_VALUE,
    column("amount", CENTS, "What was invoiced, or what a transfer adds to this entity's statement."),
    CURRENCY_CODE,
    column("figure", FIGURE, "The markup in percent, or the rate."),
    column("note", "STRING", "The reason given, or the rows that are spread."),
    column("recorded_by", "STRING", "The Databricks user, or else the user of the computer."),
    column("recorded_at", "TIMESTAMP", "When it was recorded, UTC."),
    column("withdrawn_by", "STRING", "Who withdrew or replaced it."),
    column("withdrawn_at", "TIMESTAMP", "When; NULL while it stands."),
  ],
};

export const FINANCE_TABLES: readonly Table[] = [MONTH_CLOSE, CLOSED_STATEMENT_LINE, FINANCE_ENTRY];
const PAYER_MONTH: View = {
  name: "payer_month",
  description:
    "Each month's cost by payer as it stands today, which statement_line builds on. Read that instead.",
  columns: [
    column("usage_month", "STRING", "The month of the usage, YYYY-MM."),
    DIMENSION,
    column("payer", "STRING", "The entity, or in the tree its path."),
    USER_NAME,
    CURRENCY_CODE,
    DBU,
    DBU_COST,
    CLOUD_COST,
    column("product", "STRING", "The product, such as SQL or JOBS."),
  ],
  query: payerMonths,
};

export const PAYER_ADDITION: View = {
  name: "payer_addition",
  description: "What is added to the rows of payer_month as they stand today. Read statement_line instead.",
  columns: [
    ...PAYER_MONTH.columns.slice(0, 3),
    CURRENCY_CODE,
    column("component", "STRING", "spread, true_up, markup or transfer."),
    column("note", "STRING", "What was spread, the markup's percentage, or the transfer's reason."),
    column("amount", CENTS, "The amount added."),
  ],
  // Until a store has something to add: see ../additions.ts.
  query: () => sql`SELECT ${join(PAYER_ADDITION.columns.map(nullColumn))} WHERE false`,
};

export const FINANCE_VIEWS: readonly View[] = [PAYER_MONTH, PAYER_ADDITION, STATEMENT_LINE];
