import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { sqlFailure, WarehouseError } from "../../../src/data/engines/databricks/failures.js";
import { batchesOf } from "../../../src/setup/pull/days.js";
import { useRemoteTables } from "./remote.js";

const remoteTable = await useRemoteTables();

const bill = (id: string | null, day: string, dbu = "1", more = {}) => ({
  record_id: id,
  record_type: "ORIGINAL",
  warehouse_id: "w1",
  usage_date: `2026-03-${day}`,
  ingestion_date: `2026-03-${day}`,
  usage_quantity: dbu,
  ...more,
});
const late = (record_type: string) => ({ record_type, ingestion_date: "2026-03-20" });
const ran = (id: string, end: string | null, more = {}) => ({
  statement_id: id,
  warehouse_id: "w1",
  start_time: "2026-03-18 23:00:00",
  end_time: end && `2026-03-${end}`,
  ...more,
});
const BILL = "record_id, CAST(usage_quantity AS INT)";
const bounds = (text: string) =>
  [...text.matchAll(/[>=<] (?:DATE|TIMESTAMP) '([^']+)'/g)].map(([, time]) => time);
const TOO_MUCH = sqlFailure(
  "System Table query returned too much data. Please repeat query with more selective predicates.",
);

async function pulledBill(rows = [bill("a", "02"), bill("b", "05"), bill("c", "19")]) {
  const table = remoteTable("usage");
  table.rows = rows;
  await table.pull();
  return table;
}

test("money, ids and odd text arrive exactly, and only for warehouses within the period", async () => {
  const exact = { workspace_id: "09007199254740993", sku_name: 'a "b"\n\\N é' };
  const table = await pulledBill([
    bill("a", "02", "12345678901234567890.123456789012345678", exact),
    bill("job", "02", "1", { warehouse_id: null }),
    bill("early", "02", "1", { usage_date: "2026-02-28" }),
  ]);
  expect(await table.held("usage_quantity, workspace_id, sku_name")).toEqual([
    '12345678901234567890.123456789012345678 09007199254740993 a "b"\n\\N é',
  ]);
});

describe("a later pull", () => {
  test("fetches only the new and the corrected days, and compares no other old one", async () => {
    const table = await pulledBill();
    expect(await table.pull()).toMatchObject({ days: 0, rows: 0, last_day: "2026-03-19" });
    const before = table.files();
    table.rows.push(bill("r", "02", "-1", late("RETRACTION")), bill("d", "20"));
    expect(await table.pull()).toMatchObject({ days: 2, rows: 3 });
    expect(await table.held(BILL)).toEqual(["a 1", "b 1", "c 1", "d 1", "r -1"]);
    for (const name of ["part-2026-03-05.parquet", "part-2026-03-19.parquet"])
      expect(table.files()[name]).toBe(before[name]);
    expect(table.sent.filter((text) => text.includes("digest")).map(bounds)).toEqual([
      ["2026-03-02", "2026-03-03"],
      ["2026-03-16", "2026-03-21"],
    ]);
  });

  test("finds a restated amount in a table without ingestion dates or ids", async () => {
    const table = remoteTable("cloud_cost");
    const cost = (day: string, cost: string) => ({ warehouse_id: "w1", usage_date: `2026-03-${day}`, cost });
    table.rows = [cost("02", "3"), cost("02", "3"), cost("19", "4")];
    await table.pull();
    table.rows[0] = cost("02", "5");
    expect(await table.pull()).toMatchObject({ days: 1, rows: 2 });
    expect(await table.held("CAST(cost AS INT)")).toEqual(["3", "4", "5"]);
  });

  test("still finds a correction after a pull of other days came between", async () => {
    const table = await pulledBill();
    table.rows.push(bill("r", "02", "-1", late("RETRACTION")), bill("d", "28"));
    await table.pull({ today: "2026-03-29", from: "2026-03-28", thorough: true });
    await table.pull({ today: "2026-03-29" });
    expect(await table.held(BILL)).toContain("r -1");
  });

  test("waits for history that has stalled, and moves a statement to the day that it ends on", async () => {
    const table = remoteTable("history");
    table.rows = [ran("running", null)];
    await table.pull({ today: "2026-04-30" });
    table.rows = [ran("running", "19 01:00:00"), ran("late", "20 01:00:00")];
    await table.pull({ today: "2026-04-30" });
    expect(await table.held("statement_id, day(end_time)")).toEqual(["late 20", "running 19"]);
    expect(table.warnings).toEqual([]);
  });

  test("brings back a deleted file", async () => {
    const table = await pulledBill();
    rmSync(join(table.folder, "part-2026-03-02.parquet"));
    expect(await table.pull()).toMatchObject({ days: 1 });
    expect(await table.held(BILL)).toEqual(["a 1", "b 1", "c 1"]);
  });

  test.each<[string, (bytes: Buffer) => Buffer, boolean]>([
    ["cut short", (bytes) => bytes.subarray(0, -20), true],
    ["emptied", () => Buffer.alloc(0), true],
    ["zeroed before its footer", (bytes) => bytes.fill(0, 4, 200), true],
    [
      "changed in one value",
      (bytes) => Buffer.from(bytes.toString("latin1").replaceAll("w1", "w2"), "latin1"),
      false,
    ],
  ])("fetches a settled day again whose file was %s", async (_, harm, isUnreadable) => {
    const table = await pulledBill();
    const path = join(table.folder, "part-2026-03-02.parquet");
    writeFileSync(path, harm(readFileSync(path)));
    expect(await table.pull()).toMatchObject({ days: 1, rows: 1 });
    expect(await table.held(`${BILL}, warehouse_id`)).toEqual(["a 1 w1", "b 1 w1", "c 1 w1"]);
    expect(table.warnings).toEqual(isUnreadable ? [expect.stringMatching(/02.parquet.damaged/)] : []);
    expect(await table.pull()).toMatchObject({ days: 0 });
  });

  test("finds damage without prints, as earlier releases left the notes, and takes a copy for sound", async () => {
    const table = await pulledBill();
    const path = (day: string) => join(table.folder, `part-2026-03-${day}.parquet`);
    writeFileSync(path("05"), readFileSync(path("05")));
    expect(await table.pull()).toMatchObject({ days: 0 });
    table.notes.prints = undefined;
    writeFileSync(path("02"), "PAR1");
    expect(await table.pull()).toMatchObject({ days: 1 });
    expect(await table.held(BILL)).toEqual(["a 1", "b 1", "c 1"]);
  });

  test("adds a newly needed tag to every day, under the tag's own name", async () => {
    const table = remoteTable("history");
    table.rows = [ran("a", "02 10:00:00", { user_tag_1: "ann" }), ran("b", "19 10:00:00")];
    await table.pull();
    await table.pull({
      settings: { allocation: { shared_identities: { tag: "end_user", principals: ["bi"] } } },
    });
    expect(await table.held("statement_id, query_tags_end_user")).toEqual(["a ann", "b"]);
  });

  test("follows an edited price list, but not an emptied one", async () => {
    const table = remoteTable("prices");
    const price = (start: string) => ({ sku_name: "s", price_start_time: `${start}-01-01 00:00:00` });
    for (const rows of [[price("2019")], [price("2020")], []]) {
      table.rows = rows;
      await table.pull();
    }
    expect(await table.held("year(price_start_time)")).toEqual(["2020"]);
  });
});

describe("a source that has lost rows", () => {
  test("takes none from the files, until that is forced as the warning advises", async () => {
    const table = await pulledBill([bill("a", "02"), bill("b", "05"), bill("c", "05"), bill("d", "19")]);
    table.rows = table.rows.slice(2);
    expect((await table.pull({ thorough: true })).kept_days).toEqual(["2026-03-02", "2026-03-05"]);
    expect(await table.held(BILL)).toEqual(["a 1", "b 1", "c 1", "d 1"]);
    expect(table.warnings).toEqual([
      expect.stringContaining("pull --from 2026-03-02 --to 2026-03-05 --force"),
    ]);
    await table.pull({ from: "2026-03-02", to: "2026-03-05", thorough: true, force: true });
    expect(await table.held(BILL)).toEqual(["c 1", "d 1"]);
  });

  test.each([
    ["with ids", ["a", "r", "s"]],
    ["without ids", [null, null, null]],
  ])("has a late correction added to the expired day, %s", async (_, [original, retraction, restatement]) => {
    const table = await pulledBill([bill(original, "02", "5"), bill("z", "19", "0")]);
    table.rows.splice(
      0,
      1,
      bill(retraction, "02", "-5", late("RETRACTION")),
      bill(restatement, "02", "4", late("RESTATEMENT")),
    );
    await table.pull();
    await table.pull({ thorough: true });
    expect(await table.held("CAST(usage_quantity AS INT)")).toEqual(["-5", "0", "4", "5"]);
  });

  test("is not doubled when it has been rewritten under other ids", async () => {
    const table = await pulledBill([bill("a", "19")]);
    table.rows = [bill("other", "19")];
    await table.pull();
    expect(await table.held(BILL)).toEqual(["other 1"]);
  });

  test("keeps the expired changes of a warehouse, even when other days are forced", async () => {
    const table = remoteTable("warehouses");
    const change = (year: string) => ({ warehouse_id: "w1", change_time: `${year}-03-02 00:00:00` });
    table.rows = [change("2024")];
    await table.pull();
    table.rows = [change("2026")];
    await table.pull({ thorough: true, force: true });
    expect([await table.held("year(change_time)"), table.warnings]).toEqual([["2024", "2026"], []]);
  });
});

describe("a warehouse that fails", () => {
  const hoursOf = (text: string) => {
    const [since, until] = bounds(text).map((time) => Date.parse(`${time.replace(" ", "T")}Z`));
    return (until - since) / 3_600_000;
  };

  test("for too much data is asked for shorter spans, down to parts of a day", async () => {
    const table = remoteTable("history");
    table.rows = ["19 00:00:00", "19 11:59:59.9999", "19 12:00:00", "20 23:59:59"].map((end, n) =>
      ran(`s${n}`, end),
    );
    table.fault = (text) => {
      if (hoursOf(text) > 13) throw TOO_MUCH;
    };
    await table.pull({ from: "2026-03-19" });
    expect(await table.held("statement_id")).toEqual(["s0", "s1", "s2", "s3"]);
    // Five days, then three, two and one.
    expect(table.sent.filter((text) => hoursOf(text) > 13).map(hoursOf)).toEqual([120, 72, 48, 24]);
    table.fault = () => {};
    expect(await table.pull({ from: "2026-03-19", thorough: true })).toMatchObject({ days: 0 });
  });

  test("even for one day ends the pull with what to do", async () => {
    const table = remoteTable("usage");
    table.fault = () => {
      throw TOO_MUCH;
    };
    await expect(table.pull()).rejects.toThrow(
      /even one day of 2026-03-01. Name a copy of it in sources.usage/,
    );
  });

  test("in the middle of a fetch is asked again, and rows that fall short are never written", async () => {
    const table = remoteTable("usage");
    table.rows = [bill("a", "02"), bill("b", "02")];
    let tries = 0;
    table.onChunk = (rows) => {
      if (++tries === 1) throw new WarehouseError("lost", "The connection was lost.");
      return tries === 2 ? rows.slice(1) : rows;
    };
    await expect(table.pull()).rejects.toThrow(/counted 2 rows on 2026-03-02 but gave 1/);
    expect(table.files()).toEqual({});
    await table.pull();
    expect(await table.held(BILL)).toEqual(["a 1", "b 1"]);
  });
});

test("a batch ends at its limit of rows, and before a day that has not changed", () => {
  const tallies = [4, 6, 1, 99, 1, 0, 1].map((rows, day) => ({ day, rows }));
  const batches = batchesOf(tallies, ({ day }) => day !== 5, 10);
  expect(batches.map((batch) => batch.map(({ day }) => day))).toEqual([[0, 1], [2], [3], [4], [6]]);
});
