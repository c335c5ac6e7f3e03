import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Browser, BrowserContextOptions, Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, describe, expect, it } from "vitest";
import { sql, table } from "../../src/base/sql/sql.js";
import { SYNTHETIC_ACCOUNT } from "../../src/data/sources/synthetic.js";
import { report } from "../../src/publish/report/report.js";
import { doubt } from "../control/finance/doubts.js";
import { charge, DIRECTORY, fillAccount, NOTEBOOK } from "../publish/account.js";
import { fillCompany, RULES } from "../publish/organisation.js";
import { adopted, CAT, HOSTILE, SOURCES, settle } from "../publish/report/account.js";
import { useWorlds, type World } from "../support/world.js";
import { launchChromium } from "./chromium.js";

const { newWorld } = useWorlds();
let browser: Browser;
let world: World;
let whole: string;
let serial = 0;
/** Console messages, errors, dialogs and requests for anything but the page. */
let troubles: string[] = [];

const write = async (from: World, options = {}) =>
  (await report({ ...from.options, out: join(from.folder, `${++serial}.html`), ...options })).path;

async function open(path: string, options: BrowserContextOptions = {}): Promise<Page> {
  const page = await browser.newPage({ viewport: { width: 1280, height: 900 }, ...options });
  const address = pathToFileURL(path).href;
  page.on("console", (message) => troubles.push(message.text()));
  page.on("pageerror", (error) => troubles.push(error.message));
  page.on("dialog", (dialog) => troubles.push(dialog.message()));
  page.on("request", (request) => request.url() === address || troubles.push(request.url()));
  await page.goto(address);
  if (options.javaScriptEnabled !== false) await page.waitForSelector(".masthead, [role=alert]");
  return page;
}

const figure = (page: Page, id = "total") => page.textContent(`#${id} .figure`);
const choose = (page: Page, label: string, option: string) =>
  page.getByLabel(label, { exact: true }).selectOption({ label: option });
/** The text of each row of a table's body, without the cells that only draw. */
const rows = (page: Page, id: string) =>
  page.$$eval(`#${id} tbody tr`, (lines) =>
    lines.map((line) => [...line.children].map((cell) => cell.textContent).filter(Boolean)),
  );
const names = async (page: Page, id: string) => (await rows(page, id)).map(([name]) => name);

beforeAll(async () => {
  browser = await launchChromium();
  world = await settle(await newWorld(SOURCES));
  whole = await write(world);
});
afterAll(() => browser?.close());
afterEach(async () => {
  for (const context of browser.contexts()) await context.close();
  const seen = troubles;
  troubles = [];
  expect(seen).toEqual([]);
});

describe("the report in a browser", () => {
  it.each(["Pacific/Kiritimati", "Pacific/Pago_Pago"])(
    "opens with the whole bill in %s",
    async (timezoneId) => {
      const page = await open(whole, { timezoneId, locale: "de-DE" });
      const figures = await Promise.all(
        ["total", "user-count", "idle", "unattributed"].map((id) => figure(page, id)),
      );
      expect(figures).toEqual(["$506.03", "4", "$30.00", "$7.00"]);
      expect(await page.textContent("#scope")).toBe("1 Jan – 10 Mar 2026 · USD");
      expect(await page.locator(".badges li").allTextContents()).toEqual([
        "Data complete to 9 Mar 2026",
        "✓ Matches the bill",
      ]);
      expect((await rows(page, "pivot")).map((cells) => cells.slice(0, 6))).toEqual([
        ["Sales", "$40.00", "$100.00", "$149.51", "$289.51", "57.2%"],
        ["Research", "–", "–", "$209.52", "$209.52", "41.4%"],
        ["(unattributed)", "–", "–", "$7.00", "$7.00", "1.4%"],
      ]);
      expect((await rows(page, "warehouses")).map((cells) => cells.slice(0, 3))).toEqual([
        ["Shared", "$439.03", "$0.00"],
        [HOSTILE, "$60.00", "$30.00"],
        ["w3", "$7.00", "unknown"],
      ]);
      await expect.poll(() => page.locator(".chart svg").count()).toBe(3);
    },
  );

  it("gives the right total for each filter, in every table, and resets", async () => {
    const page = await open(whole);
    const cases = [
      ["Period", "Feb 2026", "$100.00"],
      ["Department", "Research", "$209.52"],
      ["User", "Sales analyst", "$223.01"],
      ["Account", "account-2", "$60.00"],
      ["Workspace", "1234567890123456", "$446.03"],
      ["Cloud", "AZURE", "$60.00"],
      ["Warehouse", "Shared", "$439.03"],
      ["Group by", "Cost center", "$506.03"],
    ];
    for (const [label, option, total] of cases) {
      await choose(page, label, option);
      expect(await figure(page), label).toBe(total);
      for (const id of ["pivot", "users", "warehouses", "origin-kinds", "origins", "clouds"]) {
        const cells = await page.locator(`#${id} tbody .strong`).allTextContents();
        const cents = cells.reduce((sum, text) => sum + Number(text.replace(/\D/g, "")), 0);
        expect(cents, `${label} in ${id}`).toBe(Number(total.replace(/\D/g, "")));
      }
      await page.click("#reset");
    }
    await page.getByLabel("From", { exact: true }).fill("2026-03-02");
    await page.getByLabel("To", { exact: true }).fill("2026-03-02");
    expect(await figure(page)).toBe("$99.03");
  });

  it("changes no one's figure by filtering or regrouping", async () => {
    const page = await open(whole);
    const cat = async () =>
      (await rows(page, "users")).find(([name]) => name === CAT).find((cell) => cell.startsWith("$"));
    for (const [label, option] of [
      ["Warehouse", "Shared"],
      ["Group by", "Cost center"],
      ["Cost center", "CC-1"],
      ["User", CAT],
    ]) {
      await choose(page, label, option);
      expect(await cat(), label).toBe("$66.02");
    }
  });

  it("compares a month with the month before, also in a file made for that month", async () => {
    const page = await open(await write(world, { from: "2026-02-01", to: "2026-02-28" }));
    expect([await figure(page), await figure(page, "change")]).toEqual(["$100.00", "+150.0%"]);
    expect(await page.textContent("#change")).toContain("From $40.00");
  });

  it("shows the users by month in the file of one entity, and offers no other", async () => {
    const page = await open(await write(world, { entity: "department=Sales" }));
    expect(await page.textContent("h1")).toContain("Sales");
    expect((await rows(page, "pivot"))[1].slice(0, 5)).toEqual([HOSTILE, "–", "$50.00", "–", "$50.00"]);
    expect(await page.textContent("#report")).not.toMatch(/Research|Lab |AZURE/);
  });

  it("pages a long list of users, and sorts all of it", async () => {
    const many = await newWorld();
    const user = (n: number) => adopted({ user_name: `user${n}@example.com`, dbu_cost: `${1000 + n}` });
    await many.insert(
      "cost_agg_day",
      Array.from({ length: 50 }, (_, n) => user(n)),
    );
    const page = await open(await write(many));
    expect(await page.textContent("#users .more")).toContain("12 of 50");
    expect(await page.textContent("#monthly-user .note")).toContain("7 costliest of 50");
    await page.locator("#users").getByRole("button", { name: "Cost" }).click();
    expect((await names(page, "users"))[0]).toBe("user0@example.com");
    await page.locator("#users").getByRole("button", { name: "Show all" }).click();
    expect(await names(page, "users")).toHaveLength(50);
  });

  it("goes from a department to its users by keyboard, and back", async () => {
    const page = await open(whole);
    await page.locator("#pivot").getByRole("button", { name: "Sales" }).focus();
    await page.keyboard.press("Enter");
    expect(await page.evaluate(() => document.activeElement.textContent)).toBe("Users in Sales");
    expect((await rows(page, "users")).map((cells) => cells.slice(0, 2))).toEqual([
      ["Sales analyst", "$223.01"],
      [HOSTILE, "$50.00"],
      [CAT, "$16.50"],
    ]);
    for (const key of ["Tab", "Tab", "Enter"]) await page.keyboard.press(key);
    expect(await names(page, "users")).toEqual([HOSTILE, CAT, "Sales analyst"]);
    await page.goBack();
    await expect.poll(() => figure(page)).toBe("$506.03");
  });

  it("sorts by amount in either direction, with unknown amounts last", async () => {
    const page = await open(whole);
    const idle = page.locator("#warehouses").getByRole("button", { name: "Of which idle" });
    await idle.click();
    expect(await names(page, "warehouses")).toEqual([HOSTILE, "Shared", "w3"]);
    await idle.click();
    expect(await names(page, "warehouses")).toEqual(["Shared", HOSTILE, "w3"]);
  });

  it("shows budgets with spend, limit and forecast", async () => {
    // To 9 March Sales has 145.01, all on 2 of the last 10 weekdays; 16 weekdays are left: 145.01 * 2.6.
    expect((await rows(await open(whole), "budgets"))[0]).toEqual([
      "SalesDBU",
      "$145.01",
      "$100.00",
      "145.0%",
      "$377.03",
      "Over since 9 Mar",
    ]);
  });

  it("keeps a name that looks like markup as text, in tables, legends and tooltips", async () => {
    const page = await open(whole);
    expect(await names(page, "origins")).toContain(HOSTILE);
    expect(await page.locator("#monthly-user .legend li").allTextContents()).toContain(HOSTILE);
    await page.locator("#monthly-user svg").hover();
    await expect
      .poll(() => page.textContent("#monthly-user [aria-label=tip]"))
      .toMatch(/Feb 2026.*\$100\.00.*<\/script><b>/);
    expect(await page.locator("b, img").count()).toBe(0);
  });

  it("gives each chart's figures as a table", async () => {
    const page = await open(whole);
    await choose(page, "Period", "Mar 2026");
    await page.click("#daily summary");
    await expect
      .poll(() => rows(page, "daily"))
      .toContainEqual(["2 Mar 2026", "$90.03", "–", "–", "$9.00", "$99.03"]);
  });

  it("fits a phone, and prints without its controls", async () => {
    const page = await open(whole, { viewport: { width: 360, height: 740 } });
    await page.click(".filters summary");
    await choose(page, "Cloud", "AWS");
    await expect.poll(() => page.locator(".chart svg").count()).toBe(3);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    await page.emulateMedia({ media: "print" });
    expect(await page.isVisible(".filters")).toBe(false);
    expect(await page.innerText("#scope")).toContain("Cloud: AWS");
  });

  it.each([1280, 390])("jumps to each section at %i pixels, and keeps the filters", async (width) => {
    const page = await open(whole, { viewport: { width, height: 800 } });
    const bar = page.getByRole("navigation", { name: "Sections" });
    expect(await bar.getByRole("button").allTextContents()).toEqual([
      "Overview",
      "By month",
      "Users",
      "Budgets",
      "Warehouses",
      "Origins",
      "Clouds",
    ]);
    await page.locator("#pivot").getByRole("button", { name: "Sales" }).click();
    for (const [name, title] of [
      ["Users", "Users in Sales"],
      ["Clouds", "Clouds"],
      ["Overview", await page.textContent("h1")],
    ]) {
      await bar.getByRole("button", { name }).click();
      await expect.poll(() => bar.locator("[aria-current]").textContent()).toBe(name);
      const heading = page.locator(":focus");
      expect(await heading.textContent()).toBe(title);
      const { x, y } = await heading.boundingBox();
      expect(
        await page.evaluate(([x, y]) => document.elementFromPoint(x + 1, y + 1).textContent, [x, y]),
      ).toBe(title);
    }
    expect(await page.textContent("#scope")).toContain("Department: Sales");
  });

  it("gives a check's totals on paper, and what was expected on a phone", async () => {
    const checked = await settle(await newWorld(SOURCES));
    const line = {
      check_name: "tags",
      checked_on: "2026-03-10",
      first_day: "2026-03-01",
      last_day: "2026-03-09",
      resource_count: "1",
      cost: "12.00",
      currency_code: "USD",
    };
    await checked.insert("governance_result", [
      { ...line, row_type: "total", kind: "at_risk" },
      {
        ...line,
        row_type: "violation",
        kind: "invalid_value",
        resource_id: "w1",
        found: HOSTILE,
        expected: "dev, prod",
      },
    ]);
    const page = await open(await write(checked), { viewport: { width: 390, height: 800 } });
    expect(await page.locator("#tags td.words:visible").allTextContents()).toEqual([
      "Invalid value",
      HOSTILE,
      "dev, prod",
    ]);
    await page.emulateMedia({ media: "print" });
    expect(await page.innerText("#tags")).toContain("At risk $12.00");
    expect(await page.isVisible(".contents")).toBe(false);
  });

  it("says so where the filters, or the file, hold no cost", async () => {
    const page = await open(whole);
    await choose(page, "Cloud", "AZURE");
    await choose(page, "Warehouse", "Shared");
    await page.getByRole("button", { name: "Reset the filters" }).click();
    expect(await figure(page)).toBe("$506.03");
    const empty = await newWorld();
    await empty.execute(sql`DELETE FROM ${table("cost_agg_day")}`);
    expect(await (await open(await write(empty))).textContent("#empty")).toContain(
      "No day has been allocated yet",
    );
  });

  it("shows one currency at a time, and never unknown cost as zero", async () => {
    const mixed = await newWorld();
    await mixed.insert("cost_agg_day", [
      adopted({ dbu_cost: "1234567.89", account_id: SYNTHETIC_ACCOUNT }),
      adopted({ warehouse_id: "unpriced" }),
      adopted({ dbu_cost: "-0.05", currency_code: "EUR", warehouse_id: "refund" }),
    ]);
    const page = await open(await write(mixed));
    expect([await figure(page), await figure(page, "idle")]).toEqual(["$1,234,567.89*", "unknown"]);
    expect((await rows(page, "warehouses"))[1].slice(0, 2)).toEqual(["unpriced", "unknown"]);
    expect(await page.innerText("body")).toMatch(
      /synthetic data.*10 days before.*No bill to check.*cost in EUR.*no price/s,
    );
    await choose(page, "Warehouse", "unpriced");
    expect([await figure(page), await page.textContent("#daily .empty")]).toEqual([
      "unknown",
      expect.stringContaining("unknown"),
    ]);
    await page.click("#reset");
    await choose(page, "Currency", "EUR");
    expect(await figure(page)).toBe("−€0.05");
  });

  it("shows the doubts of the chosen period, on a phone too, and matches without reserve only if none", async () => {
    const doubted = await settle(await newWorld(SOURCES));
    await doubted.insert("doubt", [
      doubt("kept", "2026-02-10", "2026-02-10", { resource_id: "w1", amount: "1200.00", message: HOSTILE }),
      ...[3, 4, 5].map((day) => doubt("gap", `2026-03-0${day}`)),
      doubt("unpriced", "2026-03-06"),
      doubt("implausible", "2026-03-07"),
    ]);
    const page = await open(await write(doubted), { viewport: { width: 360, height: 740 } });
    expect(await page.textContent("#bill")).toBe("Matches the bill, with 6 doubts");
    expect([
      await page.locator("#doubts li:visible").count(),
      await page.locator("#doubts summary").allTextContents(),
    ]).toEqual([3, ["2 more periods, up to 5 Mar 2026", "1 more"]]);
    await page.click("#doubts .periods summary");
    expect(await page.locator("#doubts .periods p:visible").allTextContents()).toEqual([
      "4 Mar 2026",
      "5 Mar 2026",
    ]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    await page.setViewportSize({ width: 1280, height: 900 });
    await choose(page, "Period", "Feb 2026");
    expect(await page.locator("#doubts li p").allTextContents()).toEqual([
      "Earlier figures kept · 10 Feb 2026 · Shared · 1,200.00 in doubt",
      HOSTILE,
    ]);
    await choose(page, "Period", "Jan 2026");
    expect([await page.textContent("#bill"), await page.locator("#doubts").count()]).toEqual([
      "✓ Matches the bill",
      0,
    ]);
    const march = await open(await write(doubted, { from: "2026-02-20" }));
    expect(await march.textContent("#change")).toContain("which is in doubt");
  });

  it("gives the total where no script runs, and owns up to a damaged file", async () => {
    expect(await (await open(whole, { javaScriptEnabled: false })).innerText("body")).toContain("506.03 USD");
    const damaged = join(world.folder, "damaged.html");
    writeFileSync(damaged, readFileSync(whole, "utf8").replace(/"days":"..../, '"days":"AAAA'));
    expect(await (await open(damaged)).textContent("[role=alert]")).toContain("may be damaged");
    troubles = [];
  });
});

describe("the whole bill", () => {
  it("has products, resources and bases, which a report of warehouses lacks", async () => {
    const plain = await open(whole);
    expect(await plain.locator("#products, #bases, #resources, #workspaces, #filter-basis").count()).toBe(0);
    const account = await fillAccount(await newWorld({}, { directory: DIRECTORY }));
    await account.insert("cost_resource_day", [
      charge("JOBS job j1", "bob", "identity", "0.00", { workspace_id: "2", resource_name: HOSTILE }),
    ]);
    await account.match();
    const path = await write(account);
    const page = await open(path);
    expect(await page.textContent("h1")).toBe("Databricks costs");
    expect(await figure(page)).toBe("$1,027.01");
    expect(await page.textContent("#bill")).toBe("No bill to check 1 daily total against");
    expect((await rows(page, "bases")).map((row) => row[1])).toEqual([
      "$500.00",
      "$404.00",
      "$80.00",
      "$43.01",
    ]);
    expect(await names(page, "workspaces")).toEqual(["Production", "Merger"]);
    expect(await names(page, "warehouses")).toEqual(["Shared"]);
    expect((await names(page, "resources")).slice(0, 2)).toEqual(["Networking", NOTEBOOK]);
    await choose(page, "Product", "Jobs");
    expect(await names(page, "resources")).toEqual(["Name of j2", "Name of j1", HOSTILE]);
    expect(await page.locator("#warehouses, #origins").count()).toBe(0);
    await page.locator("#resources").getByRole("button", { name: "Name of j1" }).click();
    expect(await rows(page, "pivot")).toMatchObject([expect.arrayContaining(["Engineering", "$40.00"])]);
    const phone = await open(path, { viewport: { width: 360, height: 740 } });
    expect(await phone.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  });
});

it("a division's file is grouped by the levels under it, and names units and workloads", async () => {
  const company = await fillCompany(await newWorld({}, { rules: RULES }));
  const page = await open(await write(company, { entity: "division=Commercial" }));
  await choose(page, "Group by", "Cost center");
  expect(await figure(page)).toContain("171.00");
  expect(await names(page, "pivot")).toEqual(["Field sales (0410)", "(unassigned)", "Depots (0150)"]);
  await choose(page, "Cost center", "Field sales (0410)");
  expect(await figure(page)).toContain("161.00");
  expect(await names(page, "origins")).toEqual(["orders", "Pipeline review (d1)"]);
  expect(await page.textContent("#users h2")).toBe("Users in Field sales (0410)");
  expect(await page.textContent("#budgets tbody")).toContain("Field sales (0410)");
});
