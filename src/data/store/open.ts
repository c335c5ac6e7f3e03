import { InputError, OperationError } from "../../base/errors.js";
import { nullColumn } from "../../base/sql/nulls.js";
import { type Bindings, join, numeric, raw, type Sql, sql, sqlFile, table } from "../../base/sql/sql.js";
import type { Engine, StoreMode, Table } from "../engines/engine.js";
import { hasAdditions, showAdditions } from "./additions.js";
import { readFacts } from "./matching/facts.js";
import { renewMatches } from "./matching/renew.js";
import { CURRENT_VERSION, MIGRATIONS, type Rewrite, TABLES, VIEWS } from "./schema.js";
import { COST_AGG_DAY } from "./tables/allocation.js";
import { BUDGET } from "./tables/budgets.js";
import { FINANCE_ENTRY } from "./tables/finance.js";
import { SCHEMA_VERSION } from "./tables/runs.js";

interface StoreState {
  readonly version: number;
  readonly relations: readonly string[];
}

async function inspect(engine: Engine): Promise<StoreState> {
  const relations = await engine.relations();
  if (!relations.includes(SCHEMA_VERSION.name)) return { version: 0, relations };
  const [row] = await engine.query(sql`SELECT max(version) AS version FROM ${table(SCHEMA_VERSION.name)}`);
  const version = Number(row?.version ?? 0);
  if (version > CURRENT_VERSION) {
    throw new OperationError(
      `The store ${engine.location} has schema version ${version}, and this program knows only up to ` +
        `${CURRENT_VERSION}. It was left untouched: upgrade warehouse-chargeback.`,
    );
  }
  return { version, relations };
}

/** How many leading columns a table from another tool must have; the rest are added. */
const ADOPTED_WIDTHS = new Map([
  [COST_AGG_DAY, 12],
  [BUDGET, 7],
]);
const adoptedWidth = (definition: Table): number =>
  ADOPTED_WIDTHS.get(definition) ?? definition.columns.length;

const placesOf = (type: string): number => Number(/^DECIMAL\(\d+, ?(\d+)\)$/.exec(type)?.[1] ?? -1);

/** A column of another tool's that would round our amounts, or sum them inexactly. Limits are never summed. */
function refuseLossyColumns(engine: Engine, definition: Table, types: readonly string[]): void {
  for (const [n, type] of types.entries()) {
    const wanted = definition.columns[n];
    if (!wanted || placesOf(type) >= placesOf(wanted.type) || (definition === BUDGET && type === "DOUBLE"))
      continue;
    throw new InputError(
      `In ${engine.location}, ${definition.name}.${wanted.name} is ${type}, which cannot hold its amounts exactly. ` +
        `Nothing was changed: make the column ${wanted.type}, or choose another store.`,
    );
  }
}

/** The columns to add to a table that exists. Writers go by position, so the rest must be in order. */
async function missingColumns(engine: Engine, definition: Table, version: number): Promise<Table["columns"]> {
  const found = await engine.columns(definition.name);
  const names = found.map(({ name }) => name.toLowerCase());
  const inOrder = names.every((name, n) => name === definition.columns[n]?.name);
  if (!inOrder || (version === 0 && names.length < adoptedWidth(definition))) {
    const wanted = definition.columns.slice(0, adoptedWidth(definition)).map(({ name }) => name);
    throw new InputError(
      `${engine.location} has a table ${definition.name} with the columns ${names.join(", ")}. To be adopted it ` +
        `needs exactly: ${wanted.join(", ")}. Nothing was changed: rename the table, or choose another store.`,
    );
  }
  refuseLossyColumns(
    engine,
    definition,
    found.map(({ type }) => type),
  );
  return definition.columns.slice(names.length);
}

const rewritesAfter = (version: number): Rewrite[] =>
  MIGRATIONS.flatMap((step) => (step.version > version && step.rewrites) || []).filter(
    ({ since }) => since <= version,
  );

async function migrate(engine: Engine, { version, relations }: StoreState): Promise<void> {
  const due = new Set(MIGRATIONS.filter((step) => step.version > version).flatMap(({ tables }) => tables));
  const missing = new Map<Table, Table["columns"]>();
  for (const definition of due) {
    if (relations.includes(definition.name))
      missing.set(definition, await missingColumns(engine, definition, version));
  }
  await engine.transaction(async () => {
    for (const definition of due) {
      const columns = missing.get(definition);
      if (!columns) await engine.createTable(definition);
      else if (columns.length) await engine.addColumns(definition.name, columns);
    }
    for (const { name, file } of rewritesAfter(version))
      await engine.replace(name, raw("true"), sqlFile(file));
    for (const view of VIEWS) await engine.createView(view, view.query());
    if (relations.includes(FINANCE_ENTRY.name) && (await hasAdditions(engine))) await showAdditions(engine);
    // Until version 7 the views applied owners, tags and splits by themselves.
    if (version > 1) await renewMatches(engine, await readFacts(engine));
    // Last, so that a stop before this point is healed by applying the same steps again.
    await engine.replace(
      SCHEMA_VERSION.name,
      raw("true"),
      sql`SELECT ${numeric(CURRENT_VERSION)} AS version`,
    );
  });
}

/**
 * Opens the store at the current schema, migrating it if it is older. "write" creates a store that is not
 * there; "read" refuses, since an empty result would pass for an answer.
 */
export async function openStore(engine: Engine, mode: StoreMode): Promise<void> {
  await engine.openStore(mode);
  const state = await inspect(engine);
  if (state.version === CURRENT_VERSION) return;
  if (mode === "read" && !state.relations.includes(COST_AGG_DAY.name)) {
    throw new InputError(
      `There is no chargeback store at ${engine.location}. Make one with "chargeback run", or name the right one with --config or --db.`,
    );
  }
  await engine.openStore("write");
  await migrate(engine, state);
}

/**
 * For commands that promise to write nothing: opens the store as it is, even if missing or older, and gives
 * bindings under which `sqlFile` sees every table at the current schema.
 */
export async function peekStore(engine: Engine): Promise<Bindings> {
  await engine.openStore("read");
  const { version, relations } = await inspect(engine);
  const bindings: Record<string, Sql> = {};
  for (const definition of version === CURRENT_VERSION ? [] : TABLES) {
    const exists = relations.includes(definition.name);
    const missing = exists ? await missingColumns(engine, definition, version) : definition.columns;
    const blanks = missing.map(nullColumn);
    bindings[`table.${definition.name}`] = exists
      ? sql`(SELECT ${join([raw("*"), ...blanks])} FROM ${table(definition.name)})`
      : sql`(SELECT ${join(blanks)} WHERE false)`;
  }
  for (const { name, file } of rewritesAfter(version))
    bindings[`table.${name}`] = sql`(${sqlFile(file, bindings)})`;
  return bindings;
}
