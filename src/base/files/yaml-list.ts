import { isAlias, isMap, isNode, isScalar, isSeq } from "yaml";
import { InputError } from "../errors.js";
import { type GridRow, snakeCase } from "./grid.js";
import { parseYaml } from "./yaml.js";

const isMapping = (data: unknown): data is Record<string, unknown> =>
  typeof data === "object" && data !== null && !Array.isArray(data);

/** What an entry takes from the one that holds it. */
interface Above {
  readonly line: number;
  readonly pairs: readonly (readonly [string, unknown])[];
}

/**
 * A list of mappings, alone or under one key, as a header and rows. An empty list has no header. With
 * `handsDown`, an entry may hold a list of further ones, which follow it and take those of its keys.
 */
export function yamlGrid(
  path: string,
  text: string,
  handsDown?: (name: string) => boolean,
): { header: GridRow; rows: GridRow[] } {
  const { data, document, lineAt } = parseYaml(path, text);
  const top = document.contents;
  const nested = isMap(top) && top.items.length === 1;
  const list = nested ? top.items[0]?.value : top;
  const entries: unknown = nested && isMapping(data) ? Object.values(data)[0] : data;
  if (!isSeq(list) || !Array.isArray(entries)) {
    throw new InputError(
      `${path} must hold a list with one entry ("- key: value") for each row, alone or under a single key.`,
    );
  }
  const headers: string[] = [];
  const positions = new Map<string, number>();
  const rows: GridRow[] = [];
  const read = (entry: unknown, node: unknown, above?: Above): void => {
    const line = isNode(node) && node.range ? lineAt(node.range[0]) : (above?.line ?? 1);
    const refusal = (problem: string): InputError => new InputError(`${path}, line ${line}: ${problem}.`);
    if (!isMapping(entry)) throw refusal('an entry must be "key: value" lines');
    if (above && isAlias(node)) throw refusal(`*${node.source} repeats an entry under another. Write it out`);
    const cells: string[] = [];
    const numbers = new Set<number>();
    const lists = Object.entries(entry).filter(([, held]) => handsDown && Array.isArray(held));
    const pairs = Object.entries(entry).filter(([key]) => !lists.some(([name]) => name === key));
    for (const [key, held] of [...(above?.pairs ?? []), ...pairs]) {
      const name = snakeCase(key);
      if (!positions.has(name)) positions.set(name, headers.push(key) - 1);
      const position = positions.get(name) ?? 0;
      if (typeof held === "object" && held !== null)
        throw refusal(`${key} must be a single value, not a list or a set of keys`);
      if (position in cells)
        throw refusal(`${name} is given twice${above ? ", here or in an entry above" : ""}. Keep one`);
      cells[position] = String(held ?? "");
      const scalar = isMap(node) ? node.get(key, true) : undefined;
      if (isScalar(scalar) && scalar.type === "PLAIN" && /^-?\d+\.\d+$/.test(String(held)))
        numbers.add(position);
    }
    rows.push({ line, cells: Array.from(cells, (cell) => cell ?? ""), numbers });
    for (const [key, held] of lists) {
      const inner = isMap(node) ? node.get(key, true) : undefined;
      if (!isSeq(inner)) throw refusal(`${key} repeats the entries of another list. Write them out`);
      const handed = [...(above?.pairs ?? []), ...pairs.filter(([own]) => handsDown?.(snakeCase(own)))];
      for (const [n, one] of (held as unknown[]).entries())
        read(one, inner.items[n], { line, pairs: handed });
    }
  };
  for (const [n, entry] of entries.entries()) read(entry, list.items[n]);
  return { header: { line: rows[0]?.line ?? 1, cells: headers }, rows };
}
