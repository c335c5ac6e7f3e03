// Which entity name, and which entity, a statement is for.
import { InputError } from "../../base/errors.js";
import { DEFAULT_ENTITY_NAME, UNASSIGNED } from "../../base/names/entity.js";
import { type EntityChoice, entityChoice } from "../../base/names/entity-choice.js";
import { nearest } from "../../base/names/nearest.js";
import { IDLE, UNATTRIBUTED } from "../../base/names/user-name.js";
import { sqlFile } from "../../base/sql/sql.js";
import { knownEntities } from "../../charge/payers/directory/known.js";
import type { Engine } from "../../data/engines/engine.js";
import { entityNames } from "../../data/store/views/directory.js";
import type { Books } from "./books.js";
import { readLines, type StoredLine } from "./lines.js";

export function parseEntity(text: string | undefined): EntityChoice | undefined {
  if (text === undefined) return undefined;
  const choice = entityChoice(text);
  if (choice) return choice;
  throw new InputError(
    `--entity: "${text}" is not NAME or NAME=VALUE, such as department or department=Sales.`,
  );
}

const usual = (names: readonly string[]): string =>
  names.includes(DEFAULT_ENTITY_NAME) ? DEFAULT_ENTITY_NAME : ([...names].sort()[0] ?? DEFAULT_ENTITY_NAME);

/** The month's lines under the name that was asked for, or else under the usual one. */
export async function readChosen(
  engine: Engine,
  { month, frozenNames }: Books,
  asked: string | undefined,
): Promise<{ name: string; lines: StoredLine[] }> {
  // A name that is added after the close does not change what a closed month shows by default.
  const settled = asked ?? (frozenNames.length ? usual(frozenNames) : undefined);
  if (settled) return { name: settled, lines: await readLines(engine, month, settled) };
  const known = await engine.query<{ entity_name: string }>(
    sqlFile("control/finance/entity_names", { entity_names: entityNames() }),
  );
  const guess = usual(known.map((row) => row.entity_name));
  const lines = await readLines(engine, month, guess);
  if (lines.length) return { name: guess, lines };
  // A month without usage may still have adjustments or transfers under another name.
  const all = await readLines(engine, month);
  const name = usual(all.map((line) => line.organizational_entity_name));
  return { name, lines: all.filter((line) => line.organizational_entity_name === name) };
}

/** A misspelt entity must not pass for one that owes nothing. */
export async function refuseUnknown(engine: Engine, { name, value }: EntityChoice): Promise<void> {
  const known = await knownEntities(engine);
  const past = await engine.query<{ name: string; entity: string }>(sqlFile("control/finance/past_entities"));
  const names = [...new Set([...known.keys(), ...past.map((row) => row.name)])].sort();
  if (!names.includes(name)) {
    throw new InputError(
      `--entity: there is no entity name "${name}". Give NAME or NAME=VALUE with one of: ${names.join(", ")}.`,
    );
  }
  const values = [
    ...(known.get(name) ?? []),
    ...past.flatMap((row) => (row.name === name ? row.entity : [])).sort(),
    ...[UNASSIGNED, UNATTRIBUTED, IDLE],
  ];
  if (value !== undefined && !values.includes(value)) {
    throw new InputError(
      `--entity: no ${name} "${value}" has a charge in any month. The nearest is ${nearest(value, values)}.`,
    );
  }
}
