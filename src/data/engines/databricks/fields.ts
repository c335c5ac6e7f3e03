// A table's columns with their nested fields. DESCRIBE will not do: it cuts wide structs short.
import { OperationError } from "../../../base/errors.js";
import { type Sql, sql } from "../../../base/sql/sql.js";
import type { Engine } from "../engine.js";

export interface Field {
  readonly name: string;
  /** As Spark writes it: string, decimal(38,2), struct<a:int>. */
  readonly type: string;
}

/** The fields of a struct type; none for any other type. */
export function fieldsOf(type: string): Field[] {
  const inner = /^struct<(.+)>$/is.exec(type)?.[1];
  if (!inner) return [];
  const fields: Field[] = [];
  let depth = 0;
  let start = 0;
  for (const { 0: mark, index } of `${inner},`.matchAll(/[<>(),]/g)) {
    if (mark !== ",") depth += "<(".includes(mark) ? 1 : -1;
    else if (depth === 0) {
      const [, name, fieldType] = /^([^:]+):(.+)$/s.exec(inner.slice(start, index)) ?? [];
      if (!name || !fieldType) break;
      fields.push({ name, type: fieldType });
      start = index + 1;
    }
  }
  // A field that went unseen would read as NULL.
  if (start > inner.length) return fields;
  throw new OperationError(`Cannot make out the columns ${inner}. Use a view with plainer column names.`);
}

/** The fields of each relation. It needs the right to read them, and reads none of their rows. */
export async function describe(
  engine: Pick<Engine, "queries">,
  ...relations: readonly Sql[]
): Promise<Field[][]> {
  const answers = await engine.queries(
    relations.map(
      (relation) =>
        sql`SELECT typeof(first(fields)) AS type FROM (SELECT struct(*) AS fields FROM ${relation} WHERE false)`,
    ),
  );
  return answers.map(([row]) => fieldsOf(row?.type ?? ""));
}
