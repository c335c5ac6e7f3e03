import { parse } from "csv-parse/sync";
import { beforeAll, describe, expect, test } from "vitest";
import { InputError } from "../../../src/base/errors.js";
import { sql } from "../../../src/base/sql/sql.js";
import { closeMonth, reopenMonth } from "../../../src/control/finance/close.js";
import { statement } from "../../../src/control/finance/statement.js";
import { cost, member } from "../../charge/payers/directory/costs.js";
import { useWorlds, type World } from "../../support/world.js";
import { linesOf } from "./lines.js";

const { newWorld } = useWorlds();
const [JAN, FEB, MAR] = ["2026-01", "2026-02", "2026-03"];

async function account(costs: object[], members: object[] = [], checkpoint = "2026-03-10") {
  const world = await newWorld();
  await world.insert("cost_agg_day", costs);
  await world.insert("user_info", members);
  await world.insert("checkpoint", [{ last_processed_date: checkpoint }]);
  await world.insert("computed_range", [{ first_day: "2026-01-01", last_day: "2026-03-10" }]);
  return world;
}

const stated = (world: World, month: string, entity?: string) =>
  statement({ ...world.options, month, entity });
const close = (world: World, month: string) => closeMonth({ ...world.options, month });
const reopen = (world: World, month: string, reason = "wrong") =>
  reopenMonth({ ...world.options, month, reason });

async function refusal(work: Promise<unknown>): Promise<string> {
  const error = await work.catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  return (error as Error).message;
}

describe("with January closed and then corrected", () => {
  let world: World;
  beforeAll(async () => {
    world = await account(
      [
        cost("ann", "1000.00", "2026-01-05", { cloud_cost: "0.50" }),
        cost("ann", "2.00", "2026-02-05"),
        cost("ann", "3.00", "2026-02-06", { currency_code: "EUR" }),
        cost("bob", null, "2026-02-05", { dbu: "9.00" }),
        cost("(idle)", "4.00", "2026-02-05"),
      ],
      [{ ...member("ann", "=R&D"), display_name: "Analyst" }, member("ann", "C1", "cost_center")],
    );
    await close(world, JAN);
    await world.execute(sql`UPDATE cost_agg_day SET dbu_cost = 990 WHERE dbu_cost = 1000`);
  });

  test("each currency has its own total, with the adjustment apart from the month's usage", async () => {
    const result = await stated(world, FEB);
    expect(result.totals).toEqual([
      { currency_code: "EUR", charges: "3.00", adjustments: "0.00", amount: "3.00" },
      { currency_code: "USD", charges: "6.00", adjustments: "-10.00", amount: "-4.00" },
    ]);
    expect(linesOf(result)).toEqual([
      "(idle) (idle) 4.00",
      "(unassigned) bob 0.00",
      "=R&D ann 3.00",
      "=R&D ann 2.00",
      "=R&D ann -10.00 for 2026-01",
    ]);
    expect(result.entities[1].lines[0]).toMatchObject({ dbu: "9.00", dbu_cost: null });
  });

  test("--entity takes a name in any spelling, or one entity", async () => {
    expect(linesOf(await stated(world, JAN, "Cost Center"))).toEqual(["C1 ann 1000.50"]);
    expect((await stated(world, FEB, "department==R&D")).totals[1].amount).toBe("-8.00");
    expect(await stated(world, MAR, "cost_center=C1")).toMatchObject({
      status: "incomplete",
      entities: [],
      totals: [],
    });
    expect(world.warnings.at(-1)).toMatch(/2026-03 is not fully processed/);
  });

  test("an entity that is misspelt is refused rather than shown to owe nothing", async () => {
    expect(await refusal(stated(world, FEB, "team"))).toMatch(/one of: cost_center, department/);
    expect(await refusal(stated(world, FEB, "cost_center=c1"))).toMatch(/nearest is "C1"/);
    expect(await refusal(stated(world, FEB, "department="))).toMatch(/not NAME or NAME=VALUE/);
    expect(await refusal(stated(world, "2026-13"))).toMatch(/not a month/);
  });

  test("the command prints a table, CSV and JSON", async () => {
    const print = async (...flags: string[]) =>
      (await world.cli("statement", "--month", FEB, ...flags)).stdout;
    const table = await print();
    expect(table).toMatch(/Adjustment for 2026-01: Analyst <ann@example.com> +0.00 +-10.00 +0.00 +-10.00/);
    expect(table).toMatch(
      /Department +Usage +Adjustments +Amount \(USD\)\n.*\nTotal +6.00 +-10.00 +-4.00\n/s,
    );
    expect(parse(await print("--format", "csv"), { columns: true }).at(-1)).toMatchObject({
      organizational_entity_value: "'=R&D",
      usage_month: JAN,
      line_type: "adjustment",
      amount: "-10.00",
    });
    expect(JSON.parse(await print("--format", "json"))).toEqual(await stated(world, FEB));
  });

  test("closing again changes nothing", async () => {
    expect(await close(world, JAN)).toMatchObject({ already_closed: true, totals: [{ amount: "1000.50" }] });
  });

  test("months are reopened from the latest, with a reason that is logged", async () => {
    expect(await refusal(reopen(world, FEB))).toMatch(/has not been closed/);
    await close(world, FEB);
    expect(await refusal(reopen(world, JAN))).toMatch(/Reopen 2026-02 first/);
    expect(await refusal(reopen(world, FEB, " "))).toMatch(/--reason/);
    expect((await world.cli("close", FEB, "--reason", "late credit")).code).toBe(2);
    expect((await world.cli("close", FEB, "--reopen", "--reason", "late credit")).code).toBe(0);
    expect((await world.rows("run_log")).find(({ command }) => command === "reopen").message).toBe(
      "Reopened 2026-02, closed at 3.00 EUR and -4.00 USD: late credit",
    );
  });
});

test("a month that is out of order, not fully processed or at odds with its bill stays open", async () => {
  const world = await account([cost("ann", "1.00", "2026-01-05")], [], "2026-01-30");
  expect(await refusal(close(world, JAN))).toMatch(/checkpoint is at 2026-01-30, and must reach 2026-01-31/);
  await world.execute(sql`UPDATE checkpoint SET last_processed_date = DATE '2026-12-31'`);
  expect(await refusal(close(world, MAR))).toMatch(/ends on 2026-03-31/);
  expect(await refusal(close(world, FEB))).toMatch(/the next is 2026-01/);
  expect(await refusal(close(world, "2025-12"))).toMatch(/the next is 2026-01/);
  await world.insert("warehouse_day", [cost("", "2.00", "2026-01-06")]);
  await expect(close(world, JAN)).rejects.toThrow(/fails the audit on 2026-01-06/);
  await world.execute(sql`UPDATE computed_range SET last_day = DATE '2026-01-20'`);
  expect(await refusal(close(world, JAN))).toMatch(/set past 2026-01-21.*reset --to 2026-01-20/);
  expect(await world.rows("month_close")).toEqual([]);
});

test("lines left by a close that was stopped count for nothing", async () => {
  const world = await account([cost("ann", "1.00", "2026-01-05")]);
  const left = { ...cost("bob", "7.00"), ...member("bob", "Ops"), month: JAN, usage_month: JAN };
  await world.insert("closed_statement_line", [left]);
  expect(linesOf(await stated(world, JAN))).toEqual(["(unassigned) ann 1.00"]);
  await close(world, JAN);
  expect(linesOf(await stated(world, JAN))).toEqual(["(unassigned) ann 1.00"]);
});

test("cost backfilled before the first close is an adjustment on the next open month", async () => {
  const world = await account([cost("ann", "1.00", "2026-01-05")]);
  await close(world, JAN);
  await world.insert("cost_agg_day", [cost("ann", "8.00", "2025-12-05")]);
  expect(await stated(world, "2025-12")).toMatchObject({ status: "closed", entities: [] });
  expect(linesOf(await stated(world, FEB))).toEqual(["(unassigned) ann 8.00 for 2025-12"]);
});

test("a closed month reads the same after its entity name is replaced by another", async () => {
  const world = await account([cost("ann", "1.00", "2026-01-05")], [member("ann", "Red", "team")]);
  await close(world, JAN);
  const before = await stated(world, JAN);
  await world.execute(sql`UPDATE user_info SET organizational_entity_name = 'department'`);
  expect(await stated(world, JAN)).toEqual(before);
  expect(linesOf(await stated(world, FEB, "team"))).toEqual([
    "(unassigned) ann 1.00 for 2026-01",
    "Red ann -1.00 for 2026-01",
  ]);
});
