// A statement as tables. They have no rows of totals, so that a spreadsheet can sum them.
import type { ExcelSheet } from "../../base/files/excel.js";
import type { Column } from "../../base/sql/rows.js";
import { CENTS, CURRENCY_CODE, ENTITY_NAME, ENTITY_VALUE, PARENTS } from "../../data/store/tables/columns.js";
import { PARTICULARS, STATEMENT_LINE } from "../../data/store/tables/finance.js";
import type { StatementResult } from "./statement-result.js";

export const textColumn = (name: string): Column => ({ name, type: "STRING" });
export const moneyColumn = (name: string): Column => ({ name, type: CENTS });

/** The lines, in the columns of statement_line, and what each entity owes. */
export function statementSheets(result: StatementResult, detailed: boolean): [ExcelSheet, ExcelSheet] {
  const { month, status, entity_name, reporting } = result;
  const converted = reporting ? [moneyColumn("reporting_amount"), textColumn("reporting_currency")] : [];
  const inTree = result.entities.some(({ parents }) => parents)
    ? [PARENTS, textColumn("entity_display_name")]
    : [];
  const entities = result.entities.map(
    ({ entity_value, display_name, parents = {}, by_parents: _, lines, ...total }) => ({
      lines,
      row: {
        ...{ month, status, additions: "0.00", ...total },
        parents: Object.keys(parents).length ? JSON.stringify(parents) : null,
        entity_display_name: display_name ?? null,
        organizational_entity_name: entity_name,
        organizational_entity_value: entity_value,
        is_closed: String(status === "closed"),
        reporting_currency: reporting?.currency ?? null,
      },
    }),
  );
  const amounts = ["charges", "additions", "adjustments", "amount"].map(moneyColumn);
  return [
    {
      name: "Lines",
      columns: [
        ...STATEMENT_LINE.columns.filter(
          (one) => one.name !== PARENTS.name && (detailed || !PARTICULARS.includes(one)),
        ),
        ...converted,
        ...inTree,
      ],
      rows: entities.flatMap(({ lines, row }) => lines.map((line) => ({ ...row, ...line }))),
    },
    {
      name: "Entities",
      columns: [
        ...["month", "status"].map(textColumn),
        ENTITY_NAME,
        ENTITY_VALUE,
        ...amounts,
        CURRENCY_CODE,
        ...converted,
        ...inTree,
      ],
      rows: entities.map(({ row }) => row),
    },
  ];
}
