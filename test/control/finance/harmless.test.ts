import { readFileSync } from "node:fs";
import { join } from "node:path";
import readExcel from "read-excel-file/node";
import { expect, test } from "vitest";
import { journal } from "../../../src/control/finance/journal.js";
import { reconcile } from "../../../src/control/finance/reconcile.js";
import { statement } from "../../../src/control/finance/statement.js";
import { exportTable } from "../../../src/publish/export/export.js";
import { cost, member } from "../../charge/payers/directory/costs.js";
import { useWorlds } from "../../support/world.js";

const { newWorld } = useWorlds();
const month = "2026-01";

async function charged(team: string, finance: object) {
  const world = await newWorld({}, { finance });
  await world.insert("cost_agg_day", [cost("ann", "10.00", `${month}-05`)]);
  await world.insert("user_info", [member("ann", team)]);
  return { ...world.options, month, folder: world.folder };
}

test("a name cannot steer a terminal or turn a line around, and JSON still gives it exactly", async () => {
  const [name, shown] = ["Lab\x1b[2J\x9b\u202e01", String.raw`Lab\u001b[2J\u009b\u202e01`];
  const options = await charged(name, { accounts: { debit: "1", credit: "2" } });
  for (const write of [statement, journal, (given) => exportTable({ ...given, name: "user_info" })]) {
    const [csv, xlsx, json] = ["csv", "xlsx", "json"].map((format) => join(options.folder, `out.${format}`));
    for (const out of [csv, xlsx, json]) await write({ ...options, out, draft: true });
    const cells = (await readExcel(xlsx)).flatMap(({ data }) => data.flat()).join();
    for (const text of [readFileSync(csv, "utf8"), cells, readFileSync(json, "utf8")]) {
      expect(text).toContain(shown);
      for (const sign of "\x1b\x9b\u202e") expect(text).not.toContain(sign);
    }
    expect(JSON.stringify(JSON.parse(readFileSync(json, "utf8")))).toContain(JSON.stringify(name));
  }
});

test("a rate that takes a month beyond exact arithmetic is refused by its setting", async () => {
  const options = await charged("Lab", { currency: "IDR", rates: { [month]: "16500" } });
  await reconcile({ ...options, invoice: "9999999999999.99" });
  await expect(statement(options)).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringMatching(/^finance.rates: at the rate of 16500 for 2026-01/),
  });
  await reconcile({ ...options, invoice: "6000000000.01" });
  expect((await statement(options)).entities[0].reporting_amount).toBe("99000000000165.00");
});
