import { expect, test } from "vitest";
import { keyOf } from "../../../../src/base/names/entity.js";
import { namesOf } from "../../../../src/charge/payers/directory/people.js";

const account = (id: string, names: string, value: string | null = "X", enabled = true) => ({
  id,
  names: names.split(" "),
  value,
  enabled,
});

/** "id: names" for each account, given the stored id of each name. */
function sorted(
  accounts,
  stored: Record<string, string> = {},
  { source = "okta", idsLast = true, aliases = [] } = {},
) {
  const timeline = [{ start: "2000-01-01", shares: [], source: "okta" }];
  const members = new Map(
    Object.entries(stored).map(([userName, userId]) => [
      keyOf(userName, "team"),
      { userName, userId, timeline },
    ]),
  );
  const roll = { accounts, source, idsLast, valuesOf: ({ value }) => [value], warn: () => {} };
  return [...namesOf(roll, members, new Map(aliases))]
    .map(([{ id }, names]) => `${id}: ${names.sort()}`)
    .sort();
}

test("a shared address goes to the enabled account, then to the one with a value, in any order", () => {
  const accounts = [account("1", "a m", "X", false), account("2", "b m", null), account("3", "c m")];
  for (const listed of [accounts, accounts.toReversed()])
    expect(sorted(listed)).toEqual(["1: a", "2: b", "3: c,m"]);
  expect(sorted(accounts.slice(0, 2))).toEqual(["1: a", "2: b,m"]);
});

test("a former name follows its id, unless someone else has it or the id proves nothing", () => {
  const renamed = [account("1", "new")];
  expect(sorted(renamed, { old: "1" })).toEqual(["1: new,old"]);
  expect(sorted(renamed, { old: "9" }, { aliases: [["old", ["old", "new"]]] })).toEqual(["1: new,old"]);
  expect(sorted([...renamed, account("2", "old")], { old: "1" })).toEqual(["1: new", "2: old"]);
  expect(sorted(renamed, { old: "1" }, { idsLast: false })).toEqual(["1: new"]);
  expect(sorted(renamed, { old: "1" }, { source: "file" })).toEqual(["1: new"]);
  expect(sorted([...renamed, account("2", "b")], { old: "1", b: "3" })).toEqual(["1: new", "2: b"]);
});
