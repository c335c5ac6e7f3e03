import fc from "fast-check";
import { expect, test } from "vitest";
import { Money } from "../../../../src/base/values/money.js";
import { importUsers } from "../../../../src/charge/payers/directory/import.js";
import { unassignedUsers } from "../../../../src/charge/payers/directory/unassigned.js";
import { useWorlds } from "../../../support/world.js";
import { charged, cost, member } from "./costs.js";

const { newWorld } = useWorlds();
const money = (cents: bigint | null) =>
  cents === null ? null : new Money(String(cents)).div(100).toFixed(2);
const centsOf = (amount: string) => BigInt(amount.replace(".", ""));
const abs = (amount: bigint) => (amount < 0n ? -amount : amount);

function largestRemainder(total: bigint, weights: bigint[]): bigint[] {
  const parts = weights.map((weight, n) => ({
    n,
    part: (abs(total) * weight) / 1_000_000n,
    rest: (abs(total) * weight) % 1_000_000n,
  }));
  const left = abs(total) - parts.reduce((sum, { part }) => sum + part, 0n);
  for (const winner of parts.toSorted((a, b) => Number(b.rest - a.rest) || a.n - b.n).slice(0, Number(left)))
    winner.part++;
  return parts.map(({ part }) => (total < 0n ? -part : part));
}

test("percent splits follow the largest remainder, and idle parts stay within their rows", async () => {
  const amount = fc.oneof(fc.bigInt(-30n, 30n), fc.bigInt(-(10n ** 16n), 10n ** 16n));
  const cuts = fc.uniqueArray(fc.oneof(fc.bigInt(1n, 999_999n), fc.constantFrom(250_000n, 500_000n)), {
    minLength: 1,
    maxLength: 5,
  });
  const drawn = fc.record({
    total: amount,
    cloud: fc.option(amount),
    idlePercent: fc.bigInt(0n, 100n),
    cuts,
  });
  const cases = fc.sample(drawn, { seed: 5, numRuns: 300 }).map((each, n) => {
    const ends = [...each.cuts.toSorted((a, b) => Number(a - b)), 1_000_000n];
    return {
      ...each,
      user: `u${n}`,
      idle: (each.total * each.idlePercent) / 100n,
      weights: ends.map((end, k) => end - (ends[k - 1] ?? 0n)),
    };
  });
  const world = await newWorld();
  const lines = cases.flatMap(({ user, weights }) =>
    weights.map(
      (weight, k) => `${user}@example.com,D${k},${new Money(String(weight)).div(10_000).toFixed(4)}\n`,
    ),
  );
  await importUsers({
    ...world.options,
    file: world.file("u.csv", `Email,Department,Percent\n${lines.join("")}`),
  });
  await world.insert(
    "cost_agg_day",
    cases.map(({ user, total, cloud, idle }) =>
      cost(user, money(total), undefined, {
        cloud_cost: money(cloud),
        idle_cost: money(idle),
        idle_dbu: money(idle),
      }),
    ),
  );
  await world.match();
  const rows = await world.rows("cost_entity_user_day");
  for (const { user, total, cloud, idle, weights } of cases) {
    const own = rows.filter((row) => row.user_name === `${user}@example.com`);
    const column = (name: string) => own.map((row) => row[name] && centsOf(row[name]));
    expect(column("dbu")).toEqual(largestRemainder(total, weights));
    expect(column("dbu_cost")).toEqual(largestRemainder(total, weights));
    expect(column("cloud_cost")).toEqual(
      cloud === null ? weights.map(() => null) : largestRemainder(cloud, weights),
    );
    for (const name of ["idle_cost", "idle_dbu"]) {
      expect(own.reduce((sum, row) => sum + centsOf(row[name]), 0n)).toBe(idle);
      expect(own.filter((row) => abs(centsOf(row[name])) > abs(centsOf(row.dbu_cost)))).toEqual([]);
    }
  }
});

test("without a directory everybody is unassigned, and named rows stay visible", async () => {
  const world = await newWorld();
  await world.insert("cost_agg_day", [
    cost("a", "1.00"),
    cost("(unknown)", "2.00"),
    cost("(idle)", "4.00"),
    cost("(unattributed)", null),
  ]);
  expect(await charged(world)).toEqual([
    "2026-03-10 (idle) 4.00",
    "2026-03-10 (unassigned) 3.00",
    "2026-03-10 (unattributed) null",
  ]);
});

test("a warehouse's own owner comes before the general one, for its days and costs only", async () => {
  const owners = [
    { warehouse: "*", entities: { Department: "Platform" }, costs: ["idle"] },
    { warehouse: "w1", entities: { department: "Sales" }, from: "2026-03-10" },
  ];
  const world = await newWorld({}, { directory: { owners } });
  const other = { warehouse_id: "w2" };
  await world.insert("cost_agg_day", [
    cost("(idle)", "1.00", "2026-03-09"),
    cost("(idle)", "2.00"),
    cost("(unattributed)", "4.00"),
    cost("(idle)", "8.00", undefined, other),
    cost("(unattributed)", "16.00", undefined, other),
  ]);
  await importUsers({ ...world.options, file: world.file("u.csv", "Email,Team\na@example.com,Red\n") });
  expect(await charged(world)).toEqual([
    "2026-03-09 Platform 1.00",
    "2026-03-10 (unattributed) 16.00",
    "2026-03-10 Platform 8.00",
    "2026-03-10 Sales 6.00",
  ]);
  expect(await charged(world, "team")).toEqual([
    "2026-03-09 (idle) 1.00",
    "2026-03-10 (idle) 10.00",
    "2026-03-10 (unattributed) 20.00",
  ]);
  world.setSettings({ directory: { owners: [owners[1], owners[1]] } });
  await expect(charged(world)).rejects.toThrow(
    /line \d+: directory.owners.1 gives away cost that an earlier rule/,
  );
});

test("unassigned users come costliest first, for each entity name that they lack", async () => {
  const world = await newWorld();
  await world.insert("user_info", [member("a", "Sales"), member("b", "1", "cost_center")]);
  await world.insert("cost_agg_day", [
    cost("a", "9.00"),
    cost("b", "10.00"),
    cost("c", "1.00", "2026-03-01", { cloud_cost: "20.00" }),
    cost("(idle)", "99.00"),
  ]);
  const list = async (options) =>
    (await unassignedUsers({ ...world.options, ...options })).users.map(
      (user) => `${user.user_name[0]} ${user.organizational_entity_name}`,
    );
  expect(await list({})).toEqual(["c cost_center", "c department", "b department", "a cost_center"]);
  expect(await list({ entity: "Cost Center", from: "2026-03-02" })).toEqual(["a cost_center"]);
  await expect(list({ entity: "departmnet" })).rejects.toThrow('The nearest is "department"');
});
