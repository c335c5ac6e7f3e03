import { InputError } from "../../base/errors.js";
import type { Column } from "../../base/sql/rows.js";
import { type Month, monthRange } from "../../base/values/day.js";
import { Money } from "../../base/values/money.js";
import type { Doubt } from "../../charge/doubts/doubt.js";
import { type CommonOptions, withSession } from "../../data/session.js";
import { ENTITY_NAME, ENTITY_VALUE } from "../../data/store/tables/columns.js";
import type { Forced } from "./books.js";
import { parseEntity } from "./choice.js";
import type { StatementTotal } from "./lines.js";
import { warnOfMismatches } from "./mismatches.js";
import { invoiceNumbers, seriesOf } from "./numbers.js";
import { type OutputOptions, writerFor } from "./output.js";
import { readStatement } from "./statement.js";
import type { Standing, StatementResult } from "./statement-result.js";
import { moneyColumn, textColumn } from "./statement-sheets.js";
import { entityLabel } from "./wording.js";

export interface JournalOptions extends CommonOptions, OutputOptions {
  /** YYYY-MM. */
  readonly month: string;
  /** The entity name to post by. Default: department, else the first name. */
  readonly entity?: string;
}

/** Of debit and credit, one is 0.00. */
export type JournalLine = Partial<Pick<Standing, "display_name" | "parents">> & {
  readonly account: string;
  /** Null on the line that balances the others. */
  readonly entity_value: string | null;
  readonly invoice_number: string | null;
  readonly description: string;
  readonly debit: string;
  readonly credit: string;
  readonly currency_code: string | null;
  /** With a reporting currency. */
  readonly reporting_debit?: string;
  readonly reporting_credit?: string;
};

export interface JournalResult
  extends Pick<StatementResult, "month" | "status" | "entity_name" | "reporting"> {
  /** It starts with DRAFT until the month is closed. */
  readonly journal_id: string;
  readonly posting_date: string;
  /** For each currency: a line per entity, then the one that balances them. */
  readonly lines: readonly JournalLine[];
  readonly doubts: readonly Doubt[];
  readonly forced: Forced | null;
}

const STAND_INS = { debit: "chargeback-expense", credit: "chargeback-clearing" };

type Sides = Omit<JournalLine, "account" | "entity_value" | "invoice_number" | "description">;

/** A ledger takes no negative amounts, so those change sides. */
function sidesOf({ amount, reporting_amount, currency_code }: StatementTotal, sign: 1 | -1): Sides {
  const side = (signed: string, way: number): string =>
    Money.max(new Money(signed).times(way), 0).abs().toFixed(2);
  return {
    ...{ debit: side(amount, sign), credit: side(amount, -sign), currency_code },
    ...(reporting_amount && {
      reporting_debit: side(reporting_amount, sign),
      reporting_credit: side(reporting_amount, -sign),
    }),
  };
}

const columnsOf = ({ reporting }: JournalResult): Column[] => [
  textColumn("journal_id"),
  { name: "posting_date", type: "DATE" },
  { name: "line_number", type: "INT" },
  ...["account", ENTITY_NAME.name, ENTITY_VALUE.name].map(textColumn),
  ...["debit", "credit"].map(moneyColumn),
  ...["currency_code", "description", "invoice_number"].map(textColumn),
  ...(reporting
    ? [...["reporting_debit", "reporting_credit"].map(moneyColumn), textColumn("reporting_currency")]
    : []),
];

/** A month's statements as one balanced general-ledger entry. */
export function journal(options: JournalOptions): Promise<JournalResult> {
  return withSession(options, async (session) => {
    const asked = parseEntity(options.entity);
    if (asked?.value !== undefined)
      throw new InputError(`--entity: a journal covers every entity of a name. Give ${asked.name} alone.`);
    const write = writerFor(session, options);
    const { result: stated, books, tree, stored } = await readStatement(session, options, asked);
    const { month, status, entity_name, entities, totals, reporting, doubts, forced } = stated;
    const { accounts = STAND_INS } = session.settings.finance;
    if (accounts === STAND_INS) {
      session.warn(
        `The accounts are called ${STAND_INS.debit} and ${STAND_INS.credit}. Name your own as finance.accounts.debit and finance.accounts.credit.`,
      );
    }
    if (status !== "closed")
      session.warn(`${month} is open, so this journal is a draft. Close the month before you post it.`);
    if (!tree.levels.length) await warnOfMismatches(session, books.month, stored);
    const journal_id = seriesOf(books, entity_name);
    const numbers = invoiceNumbers(journal_id, entities);
    const description = `Databricks chargeback ${month}`;
    const lines = totals
      .flatMap((total): JournalLine[] => [
        ...entities
          .filter(({ currency_code }) => currency_code === total.currency_code)
          .map((entity) => ({
            account: accounts.debit,
            entity_value: entity.entity_value,
            ...(entity.parents && { display_name: entity.display_name, parents: entity.parents }),
            invoice_number: numbers.get(entity) ?? null,
            description: `${description}: ${entityLabel(entity)}`,
            ...sidesOf(entity, 1),
          })),
        {
          account: accounts.credit,
          entity_value: null,
          invoice_number: null,
          description,
          ...sidesOf(total, -1),
        },
      ])
      .filter((line) => line.debit !== line.credit || line.reporting_debit !== line.reporting_credit);
    const posting_date = monthRange(month as Month).to;
    const result = {
      month,
      status,
      entity_name,
      journal_id,
      posting_date,
      ...(reporting && { reporting }),
      lines,
      doubts,
      forced,
    };
    const rows = lines.map(({ parents: _, ...line }, n) => ({
      ...{ ...line, journal_id, posting_date, line_number: `${n + 1}` },
      organizational_entity_name: line.entity_value && entity_name,
      organizational_entity_value: line.entity_value,
      reporting_currency: reporting?.currency ?? null,
    }));
    await write?.(result, [{ name: "Journal", columns: columnsOf(result), rows }]);
    return result;
  });
}
