import { InputError } from "../../../base/errors.js";
import { quoted } from "../../../base/files/grid.js";
import { UNASSIGNED } from "../../../base/names/entity.js";
import { IDLE, UNATTRIBUTED } from "../../../base/names/user-name.js";
import { date, literal, raw, type Sql, sql, sqlFile, table } from "../../../base/sql/sql.js";
import { type Day, FIRST_DAY, LAST_DAY } from "../../../base/values/day.js";
import type { Engine } from "../../../data/engines/engine.js";
import { type CommonOptions, type Session, withSession } from "../../../data/session.js";
import { type Book, readShelf, writeShelf } from "../../../data/store/matching/book.js";
import { TAG } from "../../../data/store/matching/offers.js";
import { openStore } from "../../../data/store/open.js";
import { logged } from "../../../data/store/run-log.js";
import { BUDGET } from "../../../data/store/tables/budgets.js";
import { MEMBERSHIP_HISTORY, OWNER_RULE, TAG_RULE, USER_INFO } from "../../../data/store/tables/directory.js";
import { CLOSED_STATEMENT_LINE, FINANCE_ENTRY } from "../../../data/store/tables/finance.js";
import { normalPeriod } from "../../../data/store/views/budgets.js";
import { ENTITY_SPELLING } from "../../../data/store/views/directory.js";
import { applyPayers, refuseStrangers } from "../rules/apply.js";
import { knownEntities, whyUnknown } from "./known.js";
import { type Ledger, type Member, memberOf, readLedger } from "./ledger.js";
import { type Mended, type Renaming, withRenamed } from "./mend-books.js";
import { countRows, entityOption, hasName, renamedUnder, type TableRows, wasRunBefore } from "./mending.js";
import { withoutRepeats } from "./periods.js";
import { writeLedger } from "./write-ledger.js";

export interface RenameEntityOptions extends CommonOptions {
  /** The entity name, such as department. */
  readonly entity: string;
  readonly oldValue: string;
  /** It may be in use already: the two then become one. */
  readonly newValue: string;
  readonly dryRun?: boolean;
}

export interface RenameEntityResult {
  readonly dry_run: boolean;
  readonly organizational_entity_name: string;
  readonly old_value: string;
  readonly new_value: string;
  /** The rows that held the old value. None where it was renamed before. */
  readonly renamed: readonly TableRows[];
  /** The lines of closed months that keep it. Adjustments move their cost on the next open month. */
  readonly closed_lines: number;
}

const COMMAND = "users rename";

const isEntity = (name: string, value: string): Sql =>
  sql`${hasName(name)} AND ${ENTITY_SPELLING.entity_value} = ${literal(value)}`;

function renamingOf({ entity, oldValue, newValue }: RenameEntityOptions): Renaming {
  const [from = "", to = ""] = [oldValue, newValue?.normalize("NFC")].map((text) => text?.trim());
  if (!from || !to || from === to)
    throw new InputError("Give the value as it is stored, and then another spelling.");
  const kept = [from, to].find((text) => [UNASSIGNED, UNATTRIBUTED, IDLE].includes(text));
  if (kept) throw new InputError(`${kept} is not an entity. Place users with "chargeback users import".`);
  return { name: entityOption(entity), from, to };
}

/** From the stored rows, so that a user_info that a stopped rename has written is not taken for a move. */
function renamedMembers({ stored }: Ledger, { name, from, to }: Renaming, today: Day): Map<string, Member> {
  const members = new Map<string, Member>();
  for (const [key, rows] of stored) {
    if (rows[0].entity_name !== name || !rows.some((row) => row.entity_value === from)) continue;
    const mended = rows.map((row) => (row.entity_value === from ? { ...row, entity_value: to } : row));
    const member = memberOf(rows[0], mended, today);
    members.set(key, { ...member, timeline: withoutRepeats(member.timeline) });
  }
  return members;
}

async function rename(session: Session, renaming: Renaming, books: Mended): Promise<void> {
  const { engine, today } = session;
  const ledger = await readLedger(engine, today);
  await writeLedger(engine, ledger, renamedMembers(ledger, renaming, today), today);
  for (const { name } of [BUDGET, OWNER_RULE, TAG_RULE, FINANCE_ENTRY]) {
    await engine.execute(
      sql`UPDATE ${table(name)} SET organizational_entity_value = ${literal(renaming.to)}
        WHERE ${isEntity(renaming.name, renaming.from)}`,
      { repeatable: true },
    );
  }
  if (books.held.length) await writeShelf(engine, books.shelf);
  await applyPayers(session, { keepsRules: true });
}

async function refuseTwoBudgets(engine: Engine, { name, from, to }: Renaming): Promise<void> {
  const bindings = {
    is_old: isEntity(name, from),
    is_new: isEntity(name, to),
    period: normalPeriod(raw("period")),
  };
  const days = { first_day: date(FIRST_DAY), last_day: date(LAST_DAY) };
  if (
    !(await engine.query(sqlFile("charge/payers/directory/rival_budgets", { ...bindings, ...days }))).length
  )
    return;
  throw new InputError(
    `${quoted(from)} and ${quoted(to)} both have a budget for the same days, so nothing was renamed. ` +
      'Keep one in the budgets file, and use "chargeback budgets import --replace" first.',
  );
}

function warnOfSettings({ settings: { directory, access }, warn }: Session, { name, from }: Renaming): void {
  const readers = [...(access?.rules ?? []), ...(access?.sharing?.recipients ?? [])];
  const sections = {
    "directory.owners": directory.owners.some(({ entities }) => entities[name] === from),
    "directory.databricks": directory.databricks?.entities?.[name]?.some(({ value }) => value === from),
    "directory.tags": Object.values(directory.tags?.[name]?.values ?? {}).includes(from),
    access: readers.some(({ sees }) => sees !== "all" && sees.name === name && sees.value === from),
  };
  for (const [key, holds] of Object.entries(sections))
    if (holds) warn(`${key} in the settings still says ${quoted(from)}. Change it there too.`);
}

/** A value that stands on resources or queries is not ours to respell: only a mapping or a rule changes it. */
async function tagAdvice(
  engine: Engine,
  { rules }: Book,
  { name, from, to }: Renaming,
): Promise<string | undefined> {
  const mappings = await engine.query(
    sql`SELECT ${ENTITY_SPELLING.entity_value} AS mapped FROM ${table(TAG_RULE.name)} WHERE ${hasName(name)}`,
  );
  const takers = rules.filter(
    ({ charge: { [name]: payer } }) => typeof payer === "object" && (payer.tag || payer.query_tag),
  );
  if (!mappings.length && !takers.length) return undefined;
  const rows = await engine.query(
    sqlFile("charge/payers/directory/paying_rules", { name: literal(name), value: literal(from) }),
  );
  const paying = rows.flatMap(({ rule, narrowed_by }) => [rule, narrowed_by]);
  if (paying.includes(TAG) && mappings.length && !mappings.some(({ mapped }) => mapped === from)) {
    const line = `${JSON.stringify(from)}: ${JSON.stringify(to)}`;
    return `Resources are tagged ${quoted(from)}. Add ${line} to directory.tags.${name}.values in the settings, and use "chargeback run".`;
  }
  const taker = takers.find((rule) => paying.includes(rule.name));
  return (
    taker &&
    `The rule ${quoted(taker.name)} takes ${quoted(from)} from a tag. Put a rule before it that gives that tag's cost to ${quoted(to)}.`
  );
}

/** Respells a value on all days, in memberships, budgets, rules and the tree. Moves keep their dates. */
export function renameEntity(options: RenameEntityOptions): Promise<RenameEntityResult> {
  return withSession(options, async (session) => {
    const { engine, settings, today } = session;
    const renaming = renamingOf(options);
    const { name, from, to } = renaming;
    await openStore(engine, "read");
    if (!options.dryRun) await engine.openStore("write");
    const holders = [
      USER_INFO,
      MEMBERSHIP_HISTORY,
      BUDGET,
      OWNER_RULE,
      TAG_RULE,
      FINANCE_ENTRY,
      CLOSED_STATEMENT_LINE,
    ];
    const held = await countRows(engine, new Map(holders.map((each) => [each.name, isEntity(name, from)])));
    const closed = held.find((each) => each.table === CLOSED_STATEMENT_LINE.name);
    const shelf = await readShelf(engine);
    const books = withRenamed(shelf, settings.rules, renaming, today);
    const renamed = [...held.filter((each) => each !== closed), ...books.held];
    const message = `${renamedUnder(name)}${JSON.stringify(from)} to ${JSON.stringify(to)}`;
    const advice = await tagAdvice(engine, shelf.current, renaming);
    if (!renamed.length && !(await wasRunBefore(engine, COMMAND, message))) {
      if (advice) throw new InputError(`Nothing was renamed. ${advice}`);
      throw new InputError(`Nothing was renamed: ${whyUnknown(await knownEntities(engine), name, from)}.`);
    }
    await refuseTwoBudgets(engine, renaming);
    refuseStrangers(session, settings.rules, books.shelf.current.tree);
    warnOfSettings(session, renaming);
    if (
      shelf.current.tree.units.some(
        ({ level, value, to: last }) => level === name && value === from && last >= today,
      )
    )
      session.warn(
        `${quoted(from)} is a unit of the tree. Respell it in the organisation's file too, or the next "org import" brings it back.`,
      );
    if (advice) session.warn(advice);
    const work = (): Promise<void> => engine.transaction(() => rename(session, renaming, books));
    if (!options.dryRun) await logged(engine, COMMAND, work, () => message);
    return {
      dry_run: options.dryRun ?? false,
      organizational_entity_name: name,
      old_value: from,
      new_value: to,
      renamed,
      closed_lines: closed?.rows ?? 0,
    };
  });
}
