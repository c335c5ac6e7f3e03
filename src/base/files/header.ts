// Finds the header below titles, and below a report's parameters such as "User | ann@example.com".
import { type GridRow, snakeCase } from "./grid.js";

type Line = Pick<GridRow, "line" | "cells">;

export const namesOf = ({ cells }: Pick<GridRow, "cells">): string[] => cells.map(snakeCase);

const filled = ({ cells }: Line): string[] => cells.map((cell) => cell.trim()).filter(Boolean);
const holdsAddress = (row: Line): boolean => filled(row).some((cell) => /\S@\S/.test(cell));

export const titlesOf = (rows: readonly Line[], header: Line): string[] =>
  rows.filter(({ line }) => line < header.line).flatMap((row) => filled(row).join(",") || []);

/** A text file may give a line several times, split in different ways, the likeliest first. */
export function findHeader<Row extends Line>(
  rows: readonly Row[],
  isHeader: (names: string[]) => boolean,
): Row | undefined {
  const fitting = rows.filter((row) => isHeader(namesOf(row)));
  const [first = fitting[0], ...others] = fitting.filter((row) => !holdsAddress(row));
  if (!first) return undefined;
  const next = others.find((row) => row.line > first.line && `${namesOf(row)}` !== `${namesOf(first)}`);
  const [label = "", , third] = filled(first);
  if (!next || third !== undefined || !isHeader([snakeCase(label), "value"])) return first;
  // Under a parameter stand other labels, where a table has addresses or amounts.
  const between = rows.filter(
    ({ line }, n) => line > first.line && line < next.line && rows[n - 1]?.line !== line,
  );
  const labels = between.flatMap((row) => filled(row).slice(0, 1));
  // A worksheet leaves its empty rows out.
  const above = [first, ...between].at(-1) ?? first;
  const isUnderGap = !filled(above).length || !rows.some(({ line }) => line === next.line - 1);
  const standsApart = label.endsWith(":") || filled(next).length > 2 || isUnderGap;
  return standsApart && labels.every((text) => /^\p{L}[^@]*$/u.test(text)) ? next : first;
}
