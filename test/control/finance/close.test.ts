import { beforeAll, describe, expect, test } from "vitest";
import { sql } from "../../../src/base/sql/sql.js";
import { reset } from "../../../src/charge/run/reset.js";
import { run } from "../../../src/charge/run/run.js";
import { checkBudgets } from "../../../src/control/budgets/check.js";
import { closeMonth, reopenMonth } from "../../../src/control/finance/close.js";
import { statement } from "../../../src/control/finance/statement.js";
import { budget, cost, member } from "../../charge/payers/directory/costs.js";
import { price, statement as query, usage } from "../../support/rows.js";
import { useWorlds, type World } from "../../support/world.js";
import { doubt } from "./doubts.js";

const { newWorld } = useWorlds();
const month = "2026-02";
const close = (world: World, more = {}) => closeMonth({ ...world.options, month, ...more });
const FORCE = { force: true, reason: "Agreed with finance" };

describe("a month with doubts", () => {
  const GAP = doubt("gap", "2026-01-30", "2026-02-02");
  const MISSING = doubt("missing_usage", "2026-02-10", "2026-02-12", {
    resource_id: "w1",
    amount: "1200.00",
  });
  let world: World;
  beforeAll(async () => {
    world = await newWorld();
    await world.insert("cost_agg_day", [
      cost("ann", "10.00", "2026-02-05"),
      cost("bob", "20.00", "2026-02-05", { cloud_cost: "0.50" }),
      cost("(unattributed)", "4.00", "2026-02-05"),
    ]);
    await world.insert("user_info", [member("ann", "Sales")]);
    await world.insert("checkpoint", [{ last_processed_date: "2026-03-10" }]);
    await world.insert("computed_range", [{ first_day: "2026-02-01", last_day: "2026-03-10" }]);
    await world.insert("doubt", [GAP, MISSING, doubt("kept", "2026-03-01")]);
  });

  test("is stated with them, which CSV leaves to stderr", async () => {
    expect((await statement({ ...world.options, month })).doubts).toEqual([GAP, MISSING]);
    const { stdout, stderr } = await world.cli("statement", "--month", month, "--format", "csv");
    expect(stdout).not.toContain("doubt");
    expect(stderr).toMatch(/^Warning: 2 doubts.*missing_usage: 2026-02-10 to 2026-02-12, w1, 1,200.00/s);
  });

  test("stays open, with what stops it, what nobody pays and the ways on", async () => {
    const { code, stderr } = await world.cli("close", month);
    expect(code).toBe(2);
    expect(stderr).toMatch(
      /1 doubt stops.*Mend the missing_usage.*without stopping.*gap.*20.50 USD unassigned, 4.00 USD unattributed.*close 2026-02 --force --reason/s,
    );
    await expect(close(world, { force: true, reason: " " })).rejects.toThrow(/Give one with --reason/);
    await expect(close(world, { ...FORCE, month: "2026-03" })).rejects.toThrow(/ends on 2026-03-31/);
    expect(await world.rows("month_close")).toEqual([]);
  });

  test("closes by force, which is recorded, stated and outlasts a reopening", async () => {
    const { stdout } = await world.cli("close", month, "--force", "--reason", FORCE.reason);
    expect(stdout).toMatch(/^2 doubts.*unassigned.*by force: Agreed with finance.*Closed 2026-02/s);
    const overridden = "missing_usage: 2026-02-10 to 2026-02-12, w1, 1,200.00";
    expect((await statement({ ...world.options, month })).forced).toEqual({
      reason: FORCE.reason,
      overridden: [overridden],
    });
    expect((await world.rows("run_log"))[0].message).toBe(
      `Closed 2026-02 at 34.50 USD, by force: Agreed with finance. Overridden: ${overridden}`,
    );
    await reopenMonth({ ...world.options, month, reason: "The bill came" });
    expect(await world.rows("month_close")).toMatchObject([{ force_reason: FORCE.reason, overridden }]);
  });

  test("closes once only a lesser doubt is left", async () => {
    await world.execute(sql`DELETE FROM doubt WHERE kind = 'missing_usage'`);
    expect(await close(world)).toMatchObject({
      forced: null,
      doubts: [GAP],
      unowned: [
        { entity_name: "department", currency_code: "USD", unassigned: "20.50", unattributed: "4.00" },
      ],
    });
  });
});

describe("usage that ends on Friday 27 February", () => {
  const sources = (...days: string[]) => ({
    prices: [price({ amount: "1" })],
    usage: days.map((day) => usage({ dbu: "10", start: `${day} 10:00`, record_id: day })),
    history: days.map((day) => query({ user: "ann@example.com", start: `${day} 10:00`, statement_id: day })),
  });
  const FEBRUARY = ["2026-02-26", "2026-02-27"];

  test("closes by force, or after March's export, even once the checkpoint was moved by hand", async () => {
    const world = await newWorld(sources(...FEBRUARY));
    const reopen = () => reopenMonth({ ...world.options, month, reason: "again" });
    const forced = {
      forced: { overridden: ["quiet end: no cost is stored after 2026-02-27"] },
      totals: [{ amount: "20.00" }],
    };
    await run(world.options);
    await expect(close(world)).rejects.toThrow(/ends on 2026-02-27.*export for 2026-03.*--force --reason/);
    expect(await close(world, FORCE)).toMatchObject(forced);
    await reopen();

    await reset({ ...world.options, to: "2026-02-28" });
    await expect(close(world)).rejects.toThrow(/export for 2026-03.*reset --to 2026-02-27.*--force --reason/);
    expect(await close(world, FORCE)).toMatchObject(forced);
    await reopen();

    await world.setSources(sources(...FEBRUARY, "2026-03-02"));
    await reset({ ...world.options, to: "2026-02-27" });
    await run(world.options);
    expect(await close(world)).toMatchObject({ forced: null, totals: [{ amount: "20.00" }] });
    await reopen();

    // Days that wait to be redone are not quiet.
    await reset({ ...world.options, from: "2026-02-20", to: "2026-02-26" });
    await expect(close(world, FORCE)).rejects.toThrow(/days from 2026-02-20 were reset/);
    await run(world.options);
    expect((await statement({ ...world.options, month })).status).toBe("open");
    await reset({ ...world.options, to: "2026-02-25" });
    await expect(close(world, FORCE)).rejects.toThrow(/checkpoint is at 2026-02-25/);
  });
});

test("a forecast takes a day that is billed in part for incomplete, until it is two weeks old", async () => {
  const world = await newWorld();
  const nine = Array.from({ length: 9 }, (_, n) => cost("ann", "100.00", `2026-03-0${n + 1}`));
  await world.insert("cost_agg_day", [...nine, cost("ann", "4.17", "2026-03-10")]);
  await world.insert("user_info", [member("ann", "Sales")]);
  await world.insert("budget", [budget("Sales", "3000")]);
  await world.insert("checkpoint", [{ last_processed_date: "2026-03-10" }]);
  await world.insert("doubt", [doubt("partial_day", "2026-03-10"), doubt("gap", "2026-03-03")]);
  expect(await world.rows("budget_status")).toMatchObject([
    { spent: "904.17", forecast: "3100.00", forecast_exceeded: "true", through_date: "2026-03-09" },
  ]);
  const { doubts } = await checkBudgets({ ...world.options, alerts: false });
  expect(doubts.map(({ kind }) => kind)).toEqual(["gap", "partial_day"]);
  await world.execute(sql`UPDATE checkpoint SET last_processed_date = DATE '2026-03-24'`);
  expect(await world.rows("budget_status")).toMatchObject([{ through_date: "2026-03-24" }]);
});
