import { InputError } from "../../base/errors.js";
import { identifier, join, literal, raw, type Sql, sql } from "../../base/sql/sql.js";
import { failedAs } from "../engines/databricks/failures.js";
import { describe, type Field, fieldsOf } from "../engines/databricks/fields.js";
import { toReadSource } from "../engines/databricks/grants.js";
import type { Catalog } from "../engines/engine.js";
import { TOO_LARGE } from "./bounds.js";
import { cloudSpec } from "./cloud/formats.js";
import { asSource, cloudRemarks, cloudRows, inScope, isInDollars, lineSums, TABLES } from "./cloud/sums.js";
import { isQueryTag, nameInFile } from "./flat-keys.js";
import { REDACTABLE, REDACTED, redactionWarning } from "./redaction.js";
import { AMOUNT } from "./shapes/columns.js";
import type { SourceColumn, SourceSpec, Sources } from "./source.js";

interface SourceAccess extends Catalog {
  readonly warn: (message: string) => void;
  /** Set where the settings name the currency of costs. */
  readonly currency?: string;
}

const NAME_PART = "`(?:[^`]|``)+`|[^.`\\s]+";

/** Splits a name from the settings, whose parts may be in backticks. */
function nameParts({ name, table }: SourceSpec): string[] {
  if (!new RegExp(`^(${NAME_PART})(\\.(${NAME_PART})){0,2}$`).test(table)) {
    throw new InputError(
      `sources.${name}: "${table}" is not a table's name. Write it as catalog.schema.table.`,
    );
  }
  return (table.match(new RegExp(NAME_PART, "g")) ?? []).map((part) =>
    part.startsWith("`") ? part.slice(1, -1).replaceAll("``", "`") : part,
  );
}

interface Found {
  readonly expression: Sql;
  readonly type: string;
}

/** Follows a path through structs, or through JSON text where a copy holds a struct that way. */
function follow(fields: readonly Field[], path: readonly string[], parent?: Sql): Found | undefined {
  const [step, ...rest] = path;
  const field = fields.find(({ name }) => name.toLowerCase() === step?.toLowerCase());
  if (!field) return undefined;
  const expression = parent ? sql`${parent}.${identifier(field.name)}` : identifier(field.name);
  if (!rest.length) return { expression, type: field.type };
  if (!field.type.startsWith("string")) return follow(fieldsOf(field.type), rest, expression);
  return {
    expression: sql`get_json_object(${expression}, ${literal(`$.${rest.join(".")}`)})`,
    type: "string",
  };
}

const firstOf = (fields: readonly Field[], spellings: readonly (readonly string[])[]): Found | undefined =>
  spellings.flatMap((steps) => follow(fields, steps) ?? [])[0];

function locateKey(fields: readonly Field[], column: SourceColumn, key: string): Sql | undefined {
  const { name, path, type } = column;
  const whole = firstOf(fields, [path]);
  const flat = isQueryTag(column) ? nameInFile(column) : name;
  if (!whole) return firstOf(fields, [[[...path, key].join(".")], [flat]])?.expression;
  if (whole.type.startsWith("struct")) return follow(fields, [...path, key])?.expression;
  const map = whole.type.startsWith("map")
    ? whole.expression
    : sql`from_json(${whole.expression}, 'MAP<STRING,STRING>')`;
  // Other kinds of row may hold anything under the same key.
  return sql`TRY_CAST(try_element_at(${map}, ${literal(key)}) AS ${raw(type)})`;
}

const isRedacted = (text: Sql): Sql => sql`(regexp_extract(${text}, ${REDACTED}, 0) <> '')`;

function locate(fields: readonly Field[], column: SourceColumn, table: string): Sql | undefined {
  const { name, path, mapKey, json } = column;
  if (mapKey !== undefined) return locateKey(fields, column, mapKey);
  const found = firstOf(fields, [path, [path.join(".")], [path.join("_")], [name]]);
  if (column.monthFirst && found?.type.startsWith("string"))
    return sql`coalesce(try_to_timestamp(${found.expression}, 'M/d/yyyy'), CAST(${found.expression} AS TIMESTAMP))`;
  // Azure writes times without their seconds, which Spark will not cast.
  if (column.type === "TIMESTAMP" && found?.type.startsWith("string"))
    return sql`regexp_replace(${found.expression}, '(T[0-9]{2}:[0-9]{2})Z$', '$1:00Z')`;
  if (!found && column.dayOf) return firstOf(fields, [[column.dayOf]])?.expression;
  // The cast would fail without saying where.
  if (found && column.type === AMOUNT && found.type !== AMOUNT.toLowerCase()) {
    const message = sql`concat(${literal(`${table}, column ${path.join(".")}: `)}, CAST(${found.expression} AS STRING), ${literal(TOO_LARGE)})`;
    return sql`CASE WHEN abs(TRY_CAST(${found.expression} AS DOUBLE)) >= 1e20 THEN raise_error(${message}) ELSE ${found.expression} END`;
  }
  if (!found || !json) return found?.expression;
  const text = /^(map|array|struct)/.test(found.type) ? sql`to_json(${found.expression})` : found.expression;
  const isShown =
    REDACTABLE.has(name) && found.type.startsWith("string") ? sql` AND NOT ${isRedacted(text)}` : raw("");
  return sql`CASE WHEN ${text} NOT IN ('', '{}', '[]')${isShown} THEN ${text} END`;
}

function relation(spec: SourceSpec, name: Sql, fields: readonly Field[]): Sql {
  const located = spec.columns.map((column) => ({ column, expression: locate(fields, column, spec.table) }));
  const absent = located.flatMap(({ column, expression }) => (expression ? [] : [column]));
  const prices = absent.filter(({ path }) => path[0] === "pricing");
  const lacking = [
    ...absent.filter(({ required }) => required),
    ...(prices.length > 1 ? prices.slice(0, 1) : []),
  ];
  if (lacking.length) {
    const names = [...new Set(lacking.map(({ path }) => path.join(".")))].join(", ");
    throw new InputError(
      `${spec.table} lacks ${names}. Name a table or view that has all of them in sources.${spec.name}.`,
    );
  }
  const columns = located.map(
    ({ column, expression }) =>
      sql`CAST(${expression ?? raw("NULL")} AS ${raw(column.type)}) AS ${identifier(column.name)}`,
  );
  return sql`(SELECT ${join(columns)}, ${literal(spec.table)} AS source_file FROM ${name})`;
}

/** A table that holds a cloud's own export is brought to the source's shape. */
function shaped(spec: SourceSpec, name: Sql, fields: readonly Field[], inDollars: Sql): Sources {
  const headers = fields.map((field) => field.name);
  const exported = cloudSpec(spec, headers, spec.table);
  if (!exported) return { [spec.name]: inScope(spec, relation(spec, name, fields)) };
  const sums = lineSums(exported, relation(exported, name, fields), TABLES);
  // Prices are read only for a table that has dollars beside its own currency.
  const hasDollars = exported.columns.some(
    (column) => column.name.startsWith("line_usd") && locate(fields, column, spec.table),
  );
  return {
    cloud_cost: asSource(spec, cloudRows(spec, sums, hasDollars ? inDollars : raw("false"), TABLES)),
    cloudRemarks: cloudRemarks(spec, sums),
  };
}

/** Only a copy that holds a struct as text can have this. A sample will do, and does not grow with the table. */
async function warnOfRedaction(
  access: SourceAccess,
  spec: SourceSpec,
  fields: readonly Field[],
): Promise<void> {
  for (const name of REDACTABLE.keys()) {
    const found = follow(fields, [name]);
    if (!found?.type.startsWith("string") || !spec.columns.some(({ path }) => path[0] === name)) continue;
    const sample = sql`SELECT ${found.expression} AS held FROM ${identifier(...nameParts(spec))} LIMIT 1000`;
    const hits = await access.query(
      sql`SELECT held FROM (${sample}) AS sampled WHERE ${isRedacted(raw("held"))} LIMIT 1`,
    );
    if (hits.length) access.warn(redactionWarning(spec.table, name));
  }
}

async function describeSource(access: SourceAccess, spec: SourceSpec): Promise<Field[] | undefined> {
  const names = nameParts(spec);
  try {
    return (await describe(access, identifier(...names)))[0];
  } catch (error) {
    const unreadable = (reason: string): Promise<Error> =>
      access.refusal(`Cannot read ${spec.table}. ${reason}`, toReadSource(names));
    if (failedAs(error, "denied")) {
      const refusal = await unreadable(error.message);
      if (!spec.mayBeDenied) throw refusal;
      access.warn(`sources.${spec.name} is not used. ${refusal.message}`);
      return undefined;
    }
    if (!failedAs(error, "no-table", "no-schema", "no-catalog")) throw error;
    // A view over a table that is gone fails in the same way, but under that table's name.
    const itself =
      error.kind !== "no-table" || error.message.toLowerCase().includes(`\`${names.at(-1)?.toLowerCase()}\``);
    if (!itself) throw await unreadable(error.message);
    if (spec.required) {
      throw await unreadable(
        `It does not exist, or is hidden. Check sources.${spec.name}, and that the system schema is enabled.`,
      );
    }
    if (names[0] !== "system")
      access.warn(`${spec.table} (sources.${spec.name}) does not exist, so it is not used.`);
    return undefined;
  }
}

/** Each source as a subquery, so that a caller's date filter reaches the scan itself. */
export async function openTables(access: SourceAccess, specs: readonly SourceSpec[]): Promise<Sources> {
  const sources: Sources = {};
  const present = new Set<string>();
  // Most accounts lack cloud cost, and one table that cannot be read has all the others asked again alone.
  const usual = specs.filter(({ name }) => name !== "cloud_cost");
  const described = await describe(access, ...usual.map((spec) => identifier(...nameParts(spec)))).catch(
    (error: unknown): Field[][] => {
      if (failedAs(error, "denied", "no-catalog", "no-schema", "no-table", "refused")) return [];
      throw error;
    },
  );
  for (const spec of specs) {
    const fields = described[usual.indexOf(spec)] ?? (await describeSource(access, spec));
    if (!fields) continue;
    await warnOfRedaction(access, spec, fields);
    Object.assign(
      sources,
      shaped(spec, identifier(...nameParts(spec)), fields, isInDollars(access.currency, sources)),
    );
    for (const column of spec.columns)
      if (locate(fields, column, spec.table)) present.add(`${spec.name}.${column.name}`);
  }
  return { ...sources, lacks: (source, _table, column) => !present.has(`${source}.${column}`) };
}
