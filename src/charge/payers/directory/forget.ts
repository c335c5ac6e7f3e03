import { InputError } from "../../../base/errors.js";
import { quoted } from "../../../base/files/grid.js";
import { DEFAULT_ENTITY_NAME, UNASSIGNED } from "../../../base/names/entity.js";
import { nearest } from "../../../base/names/nearest.js";
import { IDLE, normalUserName, UNATTRIBUTED } from "../../../base/names/user-name.js";
import { typedNull } from "../../../base/sql/nulls.js";
import type { Column } from "../../../base/sql/rows.js";
import { identifier, join, literal, raw, type Sql, sql, sqlFile, table } from "../../../base/sql/sql.js";
import type { Engine } from "../../../data/engines/engine.js";
import { type CommonOptions, type Session, withSession } from "../../../data/session.js";
import { namedInSettings } from "../../../data/settings/directory.js";
import { readShelf, type Shelf } from "../../../data/store/matching/book.js";
import { openStore } from "../../../data/store/open.js";
import { logged } from "../../../data/store/run-log.js";
import { TABLES } from "../../../data/store/schema.js";
import { ENTITY_NAME, ENTITY_VALUE, PARENTS } from "../../../data/store/tables/columns.js";
import { USER_INFO } from "../../../data/store/tables/directory.js";
import { CLOSED_STATEMENT_LINE } from "../../../data/store/tables/finance.js";
import { ENTITY_LEVEL, ORG_UNIT } from "../../../data/store/tables/payers.js";
import { RUN_LOG } from "../../../data/store/tables/runs.js";
import { entityNames } from "../../../data/store/views/directory.js";
import { applyPayers, refuseStrangers } from "../rules/apply.js";
import { type Mended, withForgotten } from "./mend-books.js";
import { countRows, entityOption, hasName, renamedUnder, type TableRows, wasRunBefore } from "./mending.js";

export interface ForgetEntityOptions extends CommonOptions {
  /** One entity name or several, such as mobile_phone. */
  readonly entity: string | readonly string[];
  readonly dryRun?: boolean;
}

export interface ForgetEntityResult {
  readonly dry_run: boolean;
  readonly entity_names: readonly string[];
  /** The rows that held them. None where they were forgotten before. */
  readonly removed: readonly TableRows[];
}

const COMMAND = "users forget";
const NAMED_ROWS = join([UNATTRIBUTED, IDLE].map(literal));

/** Taken from the schema, so that no table is missed. Matching writes the two that are left out, and payer_day. */
const HOLDERS = TABLES.filter(
  (one) =>
    one !== ENTITY_LEVEL && one !== ORG_UNIT && one.columns.some(({ name }) => name === ENTITY_NAME.name),
);

function closedLines(names: readonly string[], heir: string): Sql {
  const isAmount = ({ type }: Column): boolean => type.startsWith("DECIMAL");
  const replaced: Readonly<Record<string, Sql>> = {
    [ENTITY_NAME.name]: literal(heir),
    [PARENTS.name]: typedNull("STRING"),
    [ENTITY_VALUE.name]: sql`CASE WHEN user_name IN (${NAMED_ROWS}) THEN user_name ELSE ${literal(UNASSIGNED)} END`,
  };
  const { columns } = CLOSED_STATEMENT_LINE;
  const total = (column: Column): Sql =>
    isAmount(column)
      ? sql`CAST(sum(${identifier(column.name)}) AS ${raw(column.type)})`
      : identifier(column.name);
  const keys = columns.filter((column) => !isAmount(column) && !replaced[column.name]);
  return sqlFile("charge/payers/directory/forget_closed_lines", {
    has_name: hasName(...names),
    totals: join(columns.map((column) => replaced[column.name] ?? total(column))),
    keys: join(keys.map((column) => identifier(column.name))),
  });
}

/** Each write stands alone and does no harm twice, so the command can be stopped anywhere. */
async function remove(
  engine: Engine,
  names: readonly string[],
  held: readonly TableRows[],
  heir?: string,
): Promise<void> {
  const rewrites = new Map([[CLOSED_STATEMENT_LINE.name, closedLines(names, heir ?? DEFAULT_ENTITY_NAME)]]);
  if (heir) {
    const bindings = {
      has_name: hasName(...names),
      heir: literal(heir),
      user_name: normalUserName(raw("user_name")),
    };
    rewrites.set(USER_INFO.name, sqlFile("charge/payers/directory/forget_user_info", bindings));
  }
  for (const start of names.map((name) => literal(renamedUnder(name)))) {
    await engine.execute(
      sql`UPDATE ${table(RUN_LOG.name)} SET message = ${start} || '(forgotten)' WHERE instr(message, ${start}) = 1`,
      { repeatable: true },
    );
  }
  for (const { table: holder } of held) {
    const rewrite = rewrites.get(holder);
    if (rewrite) await engine.replace(holder, raw("true"), rewrite);
    else
      await engine.execute(sql`DELETE FROM ${table(holder)} WHERE ${hasName(...names)}`, {
        repeatable: true,
      });
  }
}

function warnOfSettings({ settings: { directory }, warn }: Session, names: readonly string[]): void {
  const warnings = namedInSettings(directory)
    .filter(({ name }) => names.includes(name))
    .map(
      ({ key, name }) =>
        `directory.${key} in the settings still names ${name}. Remove it there too, or it comes back.`,
    );
  for (const warning of new Set(warnings)) warn(warning);
}

/** Refuses a name that no table holds, unless it was forgotten before. */
async function refuseSlips(
  engine: Engine,
  names: readonly string[],
  known: readonly string[],
): Promise<void> {
  for (const name of names.filter((each) => !known.includes(each))) {
    const held = await countRows(engine, new Map(HOLDERS.map((holder) => [holder.name, hasName(name)])));
    if (held.length || (await wasRunBefore(engine, COMMAND, JSON.stringify(name)))) continue;
    const hint = known.length ? ` The nearest is ${nearest(name, known)}.` : "";
    throw new InputError(
      `--entity: the store has no entity name ${quoted(name)}, and nothing was removed.${hint}`,
    );
  }
}

/** Removes entity names from every table, closed statements included. No total changes. */
export function forgetEntity(options: ForgetEntityOptions): Promise<ForgetEntityResult> {
  return withSession(options, async (session) => {
    const { engine, settings } = session;
    const [first, ...others] = [options.entity].flat();
    const names = [...new Set([first, ...others].map(entityOption))];
    await openStore(engine, "read");
    if (!options.dryRun) await engine.openStore("write");
    const known = (await engine.query<{ entity_name: string }>(entityNames()))
      .map((row) => row.entity_name)
      .sort();
    await refuseSlips(engine, names, known);
    const forgotten = (shelf: Shelf): Mended => withForgotten(shelf, settings.rules, names);
    const books = forgotten(await readShelf(engine));
    refuseStrangers(session, settings.rules, books.shelf.current.tree);
    const heir = known.find((other) => !names.includes(other));
    const conditions = new Map(HOLDERS.map((holder) => [holder.name, hasName(...names)]));
    // These are what closed months are left with when the last entity name goes.
    const isLeft = sql`${hasName(DEFAULT_ENTITY_NAME)} AND organizational_entity_value IN (${literal(UNASSIGNED)}, ${NAMED_ROWS})`;
    if (!heir) conditions.set(CLOSED_STATEMENT_LINE.name, sql`${hasName(...names)} AND NOT (${isLeft})`);
    const removed = await countRows(engine, conditions);
    warnOfSettings(session, names);
    const restate = books.held.length ? (shelf: Shelf): Shelf => forgotten(shelf).shelf : undefined;
    const work = (): Promise<void> =>
      engine.transaction(async () => {
        await remove(engine, names, removed, heir);
        await applyPayers(session, { keepsRules: true, restate });
      });
    const message = `Forgot ${names.map((name) => JSON.stringify(name)).join(", ")}`;
    if (!options.dryRun) await logged(engine, COMMAND, work, () => message);
    return { dry_run: options.dryRun ?? false, entity_names: names, removed: [...removed, ...books.held] };
  });
}
