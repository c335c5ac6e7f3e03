import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { sql, table } from "../../../src/base/sql/sql.js";
import { compare, explain, run } from "../../../src/index.js";
import { DAY, price, statement, usage } from "../../support/rows.js";
import { useWorlds } from "../../support/world.js";

const { newWorld } = useWorlds();
const sources = {
  usage: [usage({ dbu: "100" })],
  prices: [price({ amount: "0.70" })],
  history: [
    statement({ user: "ann", task: 1000, execution: 100, compilation: 10, statement_text: "SELECT secret" }),
    statement({ user: "bob", task: 50, execution: 50, compilation: 10, statement_id: "light" }),
    statement({ user: "bob", task: 150, execution: 50, compilation: 10, statement_id: "heavy" }),
  ],
};

async function allocated(settings = {}) {
  const world = await newWorld(sources, settings);
  await run(world.options);
  return world;
}

test("the arithmetic is shown from the bill to the rounding cent, as a person reads it", async () => {
  const world = await allocated();
  const { stdout } = await world.cli("explain", "Ann", "--date", DAY);
  expect(stdout).toContain("100 DBU x 0.7 = 70");
  expect(stdout).toContain("Their score 1.000000 of everyone's 1.410000");
  // 70 / 1.41 = 49.6453..., and ten of the eleven billed minutes are idle.
  expect(stdout).toContain("70.921986% of 70.00 = 49.645390; 49.64, 0.01 added");
  expect(stdout).toContain("Idle: 90.91 DBU, cost 63.64 (estimated");
  expect(stdout).toContain("share 70.921986%\n");
  expect(stdout).not.toContain("secret");
});

test("statements come costliest first, priced with the day's own discount", async () => {
  const world = await allocated({ pricing: { discounts: [{ percent: 50 }] } });
  world.setSettings({ allocation: { weights: { execution_duration_ms: 1 } } });
  const { charges, statements } = await explain({
    ...world.options,
    user: "bob",
    from: "2026-03-01",
    to: DAY,
  });
  expect(charges[0].bill.lines).toMatchObject([{ discount_percent: "50", dbu_cost: "35" }]);
  // Scores 0.245 and 0.165 of 1.41, on 35.00.
  expect(statements.map((row) => [row.statement_id, row.dbu_cost])).toEqual([
    ["heavy", "6.0816"],
    ["light", "4.0957"],
  ]);
});

test("when the sources no longer hold the day, it says so and shows what is stored", async () => {
  const world = await allocated();
  const expected = [
    {
      workings: null,
      note: expect.stringContaining("no longer hold"),
      stored: { dbu_cost: "49.65" },
      bill: { dbu_cost: "70.00" },
    },
  ];
  await world.setSources({ ...sources, history: sources.history.slice(0, 2) });
  expect((await explain({ ...world.options, user: "ann" })).charges).toMatchObject(expected);
  await world.setSources({ ...sources, prices: [price({ amount: "0.80" })] });
  expect((await explain({ ...world.options, user: "ann" })).charges).toMatchObject(expected);
  rmSync(join(world.folder, "exports"), { recursive: true });
  expect((await explain({ ...world.options, user: "ann" })).charges).toMatchObject(expected);
});

test("a quiet day is no charge, and a stranger gets the nearest name", async () => {
  const world = await allocated();
  expect(await explain({ ...world.options, user: "ann", date: "2026-03-01" })).toMatchObject({
    charges: [],
    statements: [],
  });
  await expect(explain({ ...world.options, user: "anne" })).rejects.toThrow('The nearest name is "ann"');
});

test("compare puts the largest shift first and leaves the store as it was", async () => {
  const world = await allocated();
  const poller = ["10:20", "10:40"].map((start) =>
    statement({ user: "poller", start, task: 0, execution: 0, compilation: 0 }),
  );
  await world.setSources({ ...sources, history: [...sources.history, ...poller] });
  const before = readFileSync(join(world.folder, "chargeback.duckdb"));
  const { users, moved, presence_moved } = await compare(world.options);
  // It kept the warehouse awake for 22 of its 33 minutes.
  expect(users.map(({ user_name }) => user_name)).toEqual(["poller", "ann", "bob"]);
  expect([users[0].daily.cost, users[0].timeline.cost, moved]).toEqual(["0.00", "46.67", "46.67"]);
  // Under presence the other two halve their 11 minutes. The remainders tie, so the cents go by name.
  expect(users.map(({ presence }) => presence.dbu)).toEqual(["66.66", "16.67", "16.67"]);
  expect([users[0].presence_shift, presence_moved]).toEqual(["46.66", "46.66"]);
  expect(readFileSync(join(world.folder, "chargeback.duckdb")).equals(before)).toBe(true);
});

test("it tells days not computed yet from quiet ones, and shows stored shares and the doubts that apply", async () => {
  const later = { ...sources, usage: [...sources.usage, usage({ dbu: "5", start: "2026-03-11 10:00" })] };
  const world = await newWorld(later);
  await run(world.options);
  await world.execute(sql`UPDATE ${table("warehouse_day")} SET shares_from = 'stored'`);
  const doubt = (message, resource_id, day = DAY) => ({
    kind: "gap",
    first_day: day,
    last_day: day,
    resource_id,
    message,
  });
  await world.insert("doubt", [
    doubt("all", null),
    doubt("theirs", "w1"),
    doubt("another's", "w2"),
    doubt("old", "w1", "2026-02-01"),
  ]);

  const result = await explain({ ...world.options, user: "ann", from: "2026-03-08", to: "2026-03-12" });
  expect(result.not_computed).toEqual([{ from: "2026-03-11", to: "2026-03-12" }]);
  expect(result.doubts.map(({ message }) => message)).toEqual(["all", "theirs"]);
  expect(result.charges).toMatchObject([
    { workings: null, note: expect.stringContaining("shares stored earlier") },
  ]);
  expect((await world.cli("explain", "ann", "--date", "2026-03-11")).stdout).toMatch(
    /^ann, 2026-03-11: not computed yet/,
  );
  expect((await world.cli("explain", "ann", "--date", "2026-02-01")).stdout).toMatch(
    /no charge\.\n\n1 doubt/,
  );
  await expect(explain({ ...world.options, user: "newcomer", date: "2026-03-11" })).rejects.toThrow(
    "Not computed yet: 2026-03-11",
  );

  // As after a reset that skips days.
  await world.execute(sql`UPDATE ${table("computed_range")} SET first_day = DATE '2026-03-09'`);
  expect((await explain({ ...world.options, user: "ann", from: "2026-03-07" })).not_computed).toEqual([
    { from: "2026-03-07", to: "2026-03-08" },
  ]);
});

test("many charges fit a screen or two, with the largest one's steps; --all shows each", async () => {
  const warehouses = ["1", "2", "3", "4", "5", "6", "7", "8"];
  const world = await newWorld({
    usage: warehouses.map((n) => usage({ dbu: n, warehouse: `w${n}` })),
    prices: [price({ amount: "1" })],
    history: warehouses.map((n) =>
      statement({ user: "ann", warehouse: `w${n}`, client_application: `tool ${n}` }),
    ),
  });
  await run(world.options);
  const steps = (text: string) => text.match(/(?<=, warehouse )w\d/g);
  const { stdout } = await world.cli("explain", "ann");
  expect(stdout).toMatch(/^ann, 2026-03-10: 36.00 USD/);
  expect(stdout).toMatch(/3 more \(--all\) +6.00/);
  expect([steps(stdout), stdout.split("\n").length < 60]).toEqual([["w8"], true]);
  expect(steps((await world.cli("explain", "ann", "--all")).stdout)).toHaveLength(8);
});
