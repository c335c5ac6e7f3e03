import { expect } from "vitest";
import type { Release } from "./build.js";
import { CORRECTED } from "./corrected.js";
import { differences } from "./differences.js";

/** Fails where today's result lacks or changes something released, unless that is corrected on purpose. */
export function expectKept(
  { version }: Release,
  released: unknown,
  today: unknown,
  name: string,
  corrected = CORRECTED,
): void {
  const found = differences(released, today, name);
  const excuses = corrected.filter(({ release, within }) => release === version && within.includes(name));
  const left = found.filter(({ at }) => !excuses.some((one) => one.at.test(at)));
  expect(left.slice(0, 10), `"${name}" differs from ${version} in ${left.length} places`).toEqual([]);
  const idle = excuses.filter((one) => !found.some(({ at }) => one.at.test(at)));
  expect(idle, `corrections of ${version} that excuse nothing in "${name}"`).toEqual([]);
}
