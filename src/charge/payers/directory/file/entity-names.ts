import { InputError } from "../../../../base/errors.js";
import { snakeCase } from "../../../../base/files/grid.js";
import { entityName } from "../../../../base/names/entity.js";
import { headerOf } from "../columns.js";
import { among } from "./layout.js";
import type { UsersFile } from "./users-file.js";

/** "costCenter" joins a `cost_center` that is in use, and the other way round. */
export function storedName(name: string, known: readonly string[], usual: readonly string[] = []): string {
  const wanted = among([...usual, "cost_center", "cost_centre"], [name])[0] ?? name;
  return [wanted, name].find((each) => known.includes(each)) ?? among(known, [name])[0] ?? entityName(wanted);
}

/**
 * The stored name for each entity name in the file. A new one keeps its spelling, except in a download, whose
 * headers nobody chose.
 */
export function storedNames(
  { sheet, layout, users }: UsersFile,
  known: readonly string[],
): Map<string, string> {
  const given = new Set<string>();
  for (const { lines } of users) for (const line of lines) given.add(line.entityName);
  const headers = layout.download ? layout.entities.map((column) => headerOf(sheet, column)) : [];
  const stored = new Map<string, string>();
  for (const name of given) {
    const chosen = storedName(name, known, headers.map(snakeCase));
    if ([...stored.values()].includes(chosen))
      throw new InputError(`${sheet.path} spells the entity name ${chosen} in two ways. Keep one.`);
    stored.set(name, chosen);
  }
  return stored;
}
