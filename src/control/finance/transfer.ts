import { InputError } from "../../base/errors.js";
import { quoted } from "../../base/files/grid.js";
import { UNASSIGNED } from "../../base/names/entity.js";
import { entityChoice } from "../../base/names/entity-choice.js";
import { nearest } from "../../base/names/nearest.js";
import { IDLE, UNATTRIBUTED } from "../../base/names/user-name.js";
import { type Day, holds, type Month, monthRange, parseMonth } from "../../base/values/day.js";
import { groupsOf } from "../../base/values/grouping.js";
import { Money } from "../../base/values/money.js";
import { knownEntities, whyUnknown } from "../../charge/payers/directory/known.js";
import type { Engine } from "../../data/engines/engine.js";
import { type CommonOptions, withSession } from "../../data/session.js";
import { bookOn, readShelf } from "../../data/store/matching/book.js";
import { Units } from "../../data/store/matching/tree.js";
import { openStore } from "../../data/store/open.js";
import { readBooks } from "./books.js";
import { type NewRow, record, standing } from "./entries.js";
import { parseAmount, postingFor } from "./posting.js";
import { applyFinanceSettings } from "./terms.js";

export interface TransferOptions extends CommonOptions {
  /** YYYY-MM. */
  readonly month: string;
  /** NAME=VALUE of the entity that pays more. */
  readonly debit: string;
  /** NAME=VALUE, under the same name, of the one that pays less. */
  readonly credit: string;
  /** Such as "120.50". */
  readonly amount: string;
  /** Printed on the invoices of both. */
  readonly reason: string;
  /** Needed where the month has cost in several. */
  readonly currency?: string;
}

export interface TransferResult {
  readonly entry_id: number;
  readonly month: string;
  /** The month whose statement takes it: a later one if `month` is closed. */
  readonly posted_month: string;
  readonly entity_name: string;
  readonly debit: string;
  readonly credit: string;
  readonly amount: string;
  readonly currency_code: string | null;
  readonly reason: string;
  /** The very same transfer stood already, and nothing was changed. */
  readonly already_recorded: boolean;
}

type Parties = Pick<TransferResult, "entity_name" | "debit" | "credit">;

function partiesOf(options: TransferOptions): Parties {
  const parse = (side: "debit" | "credit"): { name: string; value: string } => {
    const { name, value } = entityChoice(options[side] ?? "") ?? {};
    if (name && value) return { name, value: value.normalize("NFC") };
    throw new InputError(
      `--${side}: ${quoted(options[side] ?? "")} is not NAME=VALUE, such as department=Sales.`,
    );
  };
  const [debit, credit] = [parse("debit"), parse("credit")];
  if (debit.name !== credit.name) {
    throw new InputError(
      `--debit names a ${debit.name} and --credit a ${credit.name}. Each entity name holds the whole bill, so give two entities of one name, or two units of one level.`,
    );
  }
  if (debit.value === credit.value)
    throw new InputError("--debit and --credit are the same entity. Name two.");
  return { entity_name: debit.name, debit: debit.value, credit: credit.value };
}

/** The levels above follow from the tree on that day, so the unit must have a place then. */
function whyNoUnit(units: Units, level: string, value: string, day: Day): string | undefined {
  const alike = units.find(level, value, day)?.value;
  if (alike === value || [UNASSIGNED, UNATTRIBUTED, IDLE].includes(value)) return undefined;
  const others = units.places.flatMap((place) =>
    place.level === level && holds(place, day) ? place.value : [],
  );
  const advice = others.length ? `The nearest is ${nearest(alike ?? value, others)}` : "It has none then";
  return `the tree has no ${level} ${quoted(value)} on ${day}, the month's last day. ${advice}`;
}

/** A misspelt entity would get an invoice of its own. */
async function refuseStrangers(engine: Engine, month: Month, parties: Parties): Promise<void> {
  const { to } = monthRange(month);
  const units = new Units(bookOn(await readShelf(engine), to).tree);
  const name = parties.entity_name;
  const known = units.tree.levels.includes(name) ? undefined : await knownEntities(engine);
  for (const side of ["debit", "credit"] as const) {
    const problem = known
      ? whyUnknown(known, name, parties[side])
      : whyNoUnit(units, name, parties[side], to);
    if (problem) throw new InputError(`--${side}: ${problem}.`);
  }
}

const content = (rows: readonly NewRow[]): string =>
  rows
    .map((row) =>
      JSON.stringify([
        ...[row.month, row.organizational_entity_name, row.organizational_entity_value],
        ...[row.amount, row.currency_code, row.note],
      ]),
    )
    .sort()
    .join();

/** Moves an amount from one entity's statement to another's. The same transfer is recorded only once. */
export function transfer(options: TransferOptions): Promise<TransferResult> {
  return withSession(options, async (session) => {
    const { engine } = session;
    const month = parseMonth(options.month, "transfer");
    const parties = partiesOf(options);
    const amount = parseAmount(options.amount, "--amount");
    if (new Money(amount).lte(0))
      throw new InputError(
        "--amount must be above 0. To move money the other way, swap --debit and --credit.",
      );
    const reason = options.reason?.trim();
    if (!reason)
      throw new InputError('A transfer is recorded with its reason. Give one with --reason "TEXT".');
    await openStore(engine, "read");
    await engine.openStore("write");
    const books = await readBooks(engine, month);
    const { posted_month, currency_code } = await postingFor(engine, books, options.currency);
    await refuseStrangers(engine, month, parties);
    const stored = await applyFinanceSettings(session, options, books);
    const side = (entity: string, signed: string): NewRow => ({
      ...{ kind: "transfer", month, posted_month, amount: signed, currency_code, note: reason },
      organizational_entity_name: parties.entity_name,
      organizational_entity_value: entity,
    });
    const rows = [side(parties.debit, amount), side(parties.credit, `-${amount}`)];
    const [same] =
      groupsOf(standing(stored, "transfer"), (row) => `${row.entry_id}`).find(
        (old) => content(old) === content(rows),
      ) ?? [];
    return {
      entry_id: same?.entry_id ?? (await engine.transaction(() => record(session, stored, [rows]))),
      ...{
        month,
        posted_month: same?.posted_month ?? posted_month,
        ...parties,
        amount,
        currency_code,
        reason,
      },
      already_recorded: same !== undefined,
    };
  });
}
