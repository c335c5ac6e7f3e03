import type { Dialect } from "../../../base/sql/sql.js";

const identifier = (name: string): string => `"${name.replaceAll('"', '""')}"`;

/** Tables are unqualified, so that the store's views work under any name the file is opened by. */
export const duckDbDialect: Dialect = {
  marker: (name) => `CAST($${name} AS STRING)`,
  literal: (text) => `'${text.replaceAll("'", "''")}'`,
  identifier,
  table: identifier,
  scratch: (name) => identifier(`scratch_${name}`),
};
