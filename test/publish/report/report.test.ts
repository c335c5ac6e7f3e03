import { existsSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { beforeAll, describe, expect, it } from "vitest";
import { InputError } from "../../../src/base/errors.js";
import { sql, table } from "../../../src/base/sql/sql.js";
import { parseRange } from "../../../src/base/values/day.js";
import { withSession } from "../../../src/data/session.js";
import { SYNTHETIC_ACCOUNT } from "../../../src/data/sources/synthetic.js";
import { openStore } from "../../../src/data/store/open.js";
import { piecesOf } from "../../../src/publish/report/pieces.js";
import { readReport } from "../../../src/publish/report/read.js";
import { report } from "../../../src/publish/report/report.js";
import { DETAILS, doubt } from "../../control/finance/doubts.js";
import { useWorlds, type World } from "../../support/world.js";
import { ANN, adopted, HOSTILE, SOURCES, settle } from "./account.js";
import { embedded, rowsOf, totalsBy } from "./embedded.js";

const { newWorld } = useWorlds();
const write = (world: World, options = {}) =>
  report({ ...world.options, out: join(world.folder, "report.html"), ...options });

async function storeOf(...rows: object[]): Promise<World> {
  const world = await newWorld();
  await world.insert("cost_agg_day", rows.map(adopted));
  return world;
}

describe("report", () => {
  let world: World;
  beforeAll(async () => {
    world = await settle(await newWorld(SOURCES));
  });

  it("writes chargeback-report.html and says what it holds", async () => {
    const { code, stdout } = await world.cli("report", "--entity", "Cost Center=CC-2");
    expect(code).toBe(0);
    expect(stdout).toMatch(/chargeback-report\.html.*cost_center=CC-2.*150\.00 USD.*Matches the bill +yes/s);
    const page = readFileSync(join(world.folder, "chargeback-report.html"), "utf8");
    expect(page).toContain("<p>Total cost: 150.00 USD</p>");
    expect(page).toMatch(/Observable Plot: Copyright/);
    expect(page).not.toContain(HOSTILE);
  });

  it("writes the same bytes twice", async () => {
    const first = readFileSync((await write(world)).path);
    expect(readFileSync((await write(world)).path).equals(first)).toBe(true);
  });

  it("holds the same when a large store is read in pieces", async () => {
    const asked = parseRange({ from: "2026-01-01", to: "2026-03-10" });
    const scope = { entity: null, entityNames: ["department", "cost_center"], asked };
    await withSession(world.options, async (session) => {
      await openStore(session.engine, "read");
      expect((await piecesOf(session.engine, asked, 1)).length).toBeGreaterThan(2);
      expect(await readReport(session, scope, 1)).toEqual(await readReport(session, scope));
    });
  });

  it("totals the days asked for, and holds besides only the period before", async () => {
    const result = await write(world, { from: "2026-03-03", to: "2026-03-09" });
    expect(result).toMatchObject({
      first_day: "2026-03-03",
      last_day: "2026-03-09",
      totals: [{ total_cost: "260.00", cloud_cost: null }],
    });
    const data = await embedded(result.path);
    expect(new Set(rowsOf(data, data.costs).map(({ day }) => day))).toEqual(
      new Set(["2026-03-02", "2026-03-09"]),
    );
  });

  it("shows the doubts of its days in the terminal and in a mail preview, and an entity no detail", async () => {
    const doubted = await storeOf({ dbu_cost: "1" });
    await doubted.insert("warehouse_day", [adopted({ dbu_cost: "1" })]);
    await doubted.insert("doubt", [doubt("gap", "2026-02-20", "2026-02-27", DETAILS)]);
    expect((await doubted.cli("report")).stdout).toMatch(
      /Matches the bill +yes, with 1 doubt\n.*secret-file/s,
    );
    expect((await write(doubted, { from: "2026-02-28" })).doubts).toEqual([]);
    await doubted.insert("user_info", [
      { user_name: ANN, organizational_entity_name: "team", organizational_entity_value: "A" },
    ]);
    const page = readFileSync((await write(doubted, { entity: "team=A" })).path, "utf8");
    expect(page).toContain("<p>1 doubt about these figures:</p>");
    expect(page).not.toMatch(/secret-|7,?654\.32/);
  });

  it("gives the same shape for days that have no cost", async () => {
    expect(await write(world, { from: "2027-01-01" })).toMatchObject({
      first_day: null,
      last_day: null,
      totals: [],
      matches_bill: null,
    });
  });

  it.each([
    [{ entity: "department=Sale" }, /no department "Sale".*nearest is "Sales"/],
    [{ entity: "departmnt=Sales" }, /nearest is "department"/],
    [{ entity: "Sales" }, /NAME=VALUE/],
    [{ entity: "" }, /NAME=VALUE/],
    [{ entity: "department=" }, /NAME=VALUE/],
    [{ from: "2026-02-30" }, /--from.*not a date/],
    [{ from: "2026-03-02", to: "2026-03-01" }, /is after --to/],
  ])("refuses %j and writes nothing", async (options, message) => {
    const out = join(world.folder, "refused.html");
    const error = await write(world, { ...options, out }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
    expect(existsSync(out)).toBe(false);
  });

  it("overwrites nothing but an HTML page, and makes the folder that it needs", async () => {
    const notes = world.file("notes.txt", "keep me");
    mkdirSync(join(world.folder, "taken"));
    await expect(write(world, { out: notes })).rejects.toThrow(/not an HTML page/);
    await expect(write(world, { out: join(world.folder, "taken") })).rejects.toThrow(/is a folder/);
    await expect(write(world, { out: join(notes, "report.html") })).rejects.toThrow(InputError);
    expect(readFileSync(notes, "utf8")).toBe("keep me");
    await write(world, { out: join(world.folder, "new", "march.html") });
    expect(readdirSync(join(world.folder, "new"))).toEqual(["march.html"]);
  });

  it("tells an entity of a difference from the bill only where it has cost", async () => {
    await world.execute(sql`DELETE FROM ${table("cost_agg_day")} WHERE warehouse_id = 'w3'`);
    await world.execute(sql`UPDATE ${table("cost_agg_day")} SET dbu_cost = 59.99 WHERE warehouse_id = 'w2'`);
    expect((await embedded((await write(world)).path)).bill).toEqual({ matches: 4, differs: 2, unknown: 0 });
    expect((await write(world, { entity: "department=Research" })).matches_bill).toBe(false);
    expect((await write(world, { entity: "department=Sales" })).matches_bill).toBe(true);
  });

  it("refuses where there is no store", async () => {
    await expect(write(await newWorld())).rejects.toThrow(/no chargeback store/);
  });

  it("keeps currencies apart, unknown cost unknown, and large and negative amounts exact", async () => {
    const result = await write(
      await storeOf(
        { dbu_cost: "9007199254740.93" },
        { dbu_cost: "-0.07", warehouse_id: "refund" },
        { dbu_cost: "-0.07", warehouse_id: "refund" },
        { currency_code: "EUR", warehouse_id: "unpriced", account_id: SYNTHETIC_ACCOUNT },
      ),
    );
    expect(result.matches_bill).toBeNull();
    expect(result.totals).toEqual([
      { currency_code: "EUR", total_cost: null, dbu_cost: null, cloud_cost: null },
      {
        currency_code: "USD",
        total_cost: "9007199254740.79",
        dbu_cost: "9007199254740.79",
        cloud_cost: null,
      },
    ]);
    expect(readFileSync(result.path, "utf8")).toContain("<p>This report shows synthetic data.</p>");
  });

  it("refuses amounts too large to add exactly", async () => {
    await expect(write(await storeOf({ dbu_cost: "90071992547409.93" }))).rejects.toThrow(/hold exactly/);
  });
});

describe("cost_entity_origin_day", () => {
  it("adds up both to each entity's part and to each origin, for any split", async () => {
    const origins = fc.tuple(
      fc.constantFrom(1, 1, -1),
      fc.array(fc.nat(5000), { minLength: 1, maxLength: 5 }),
    );
    const cases = [[1, [0, 0]] as const, ...fc.sample(origins, { seed: 6, numRuns: 150 })];
    const text = (cents: number) => (cents / 100).toFixed(2);
    const parts = cases.flatMap(([sign, amounts], n) =>
      amounts.map((cents, origin) =>
        adopted({
          warehouse_id: `w${n}`,
          origin_type: "job",
          origin_id: `o${origin}`,
          dbu_cost: text(sign * cents),
        }),
      ),
    );
    const world = await storeOf(
      ...cases.map(([sign, amounts], n) => ({
        warehouse_id: `w${n}`,
        dbu_cost: text(sign * amounts.reduce((a, b) => a + b)),
      })),
    );
    const percents = { A: 33.3, B: 41.7, C: 25 };
    await world.insert("cost_origin_day", parts);
    await world.insert(
      "membership_history",
      Object.entries(percents).map(([team, percent]) => ({
        user_name: ANN,
        organizational_entity_name: "team",
        organizational_entity_value: team,
        share_percent: String(percent),
        start_date: "2026-01-01",
        in_user_info: "false",
      })),
    );
    await world.match();
    const cents = (row) => Number(row.dbu_cost.replace(".", "")) + 0;
    const byEntity = (row) => `${row.warehouse_id} ${row.organizational_entity_value}`;
    const byOrigin = (row) => `${row.warehouse_id} ${row.origin_id}`;
    const rows = await world.rows("cost_entity_origin_day");
    const originTotals = totalsBy(parts, byOrigin, cents);
    expect(rows).toHaveLength(parts.length * 3);
    expect(totalsBy(rows, byEntity, cents)).toEqual(
      totalsBy(await world.rows("cost_entity_user_day"), byEntity, cents),
    );
    expect(totalsBy(rows, byOrigin, cents)).toEqual(originTotals);
    for (const row of rows) {
      const exact = (originTotals[byOrigin(row)] * percents[row.organizational_entity_value]) / 100;
      expect(Math.abs(cents(row) - exact)).toBeLessThan(3);
    }
  });
});
