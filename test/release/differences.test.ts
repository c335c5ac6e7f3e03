import { expect, test } from "vitest";
import { RELEASES } from "./build.js";
import { differences } from "./differences.js";
import { expectKept } from "./kept.js";

const grid = (columns: string, ...rows: unknown[][]) => ({ columns: columns.split(","), rows });

test.each([
  ["a new field", { a: [{ b: 1 }] }, { a: [{ b: 1, c: 2 }], d: 3 }, []],
  ["a new field in a cell", '{"a":1}', '{"b":2,"a":1}', []],
  ["a new last column", grid("a", [1]), grid("a,b", [1, 2]), []],
  ["a lost field", { a: null }, {}, ["x > a"]],
  ["a changed amount", { a: "1.00" }, { a: "1.0" }, ["x > a"]],
  ["text turned into a number", "1", 1, ["x"]],
  ["text turned into an object", '{"a":1}', { a: 1 }, ["x"]],
  ["a changed field in a cell", '{"a":1}', '{"a":2}', ["x > a"]],
  ["a further item", [1], [1, 2], ["x > length"]],
  ["another order", [1, 2], [2, 1], ["x > 0", "x > 1"]],
  ["a new column in front", grid("a"), grid("b,a"), ["x > columns"]],
  ["another type", grid("a INT"), grid("a DOUBLE"), ["x > columns"]],
  ["a lost row", grid("a", [1]), grid("a"), ["x > length"]],
  ["a changed cell", grid("a INT", [1]), grid("a INT", [2]), ["x > 0 > a"]],
  ["a lost table", { t: grid("a") }, {}, ["x > t"]],
])("%s", (_, released, today, places) => {
  expect(differences(released, today, "x").map(({ at }) => at)).toEqual(places);
});

test("a correction excuses its own place in its own comparison and release, and must excuse something", () => {
  const corrected = [{ release: "0.1.0", within: ["x"], at: /> a$/, reason: "a was wrong" }];
  const check =
    (today: object, name: string, release = RELEASES[0]) =>
    () =>
      expectKept(release, { a: 1, b: 1 }, today, name, corrected);
  expect(check({ a: 2, b: 1 }, "x")).not.toThrow();
  expect(check({ a: 2, b: 2 }, "x")).toThrow(/in 1 places/);
  expect(check({ a: 2, b: 1 }, "y")).toThrow(/in 1 places/);
  expect(check({ a: 2, b: 1 }, "x", RELEASES[1])).toThrow(/from 0.2.0 in 1 places/);
  expect(check({ a: 1, b: 1 }, "x")).toThrow(/excuse nothing/);
});
