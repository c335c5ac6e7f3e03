// A kill leaves a table's files and notes as they are at that moment, so copies of both stand for it.
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { expect, test } from "vitest";
import { sampled } from "../../data/store/kills.js";
import { useRemoteTables } from "./remote.js";

const remoteTable = await useRemoteTables();

const bill = (record_id: string, day: string, usage_quantity = "1", more = {}) => ({
  ...{ record_id, record_type: "ORIGINAL", warehouse_id: "w1", usage_quantity },
  ...{ usage_date: `2026-03-${day}`, ingestion_date: `2026-03-${day}`, ...more },
});
const retraction = bill("r", "02", "-1", { record_type: "RETRACTION", ingestion_date: "2026-03-20" });
const ran = (statement_id: string, end: string | null) => ({
  ...{ statement_id, warehouse_id: "w1", start_time: "2026-03-18 23:00:00" },
  end_time: end && `2026-03-${end} 01:00:00`,
});
const cost = (day: string, cost: string) => ({ warehouse_id: "w1", usage_date: `2026-03-${day}`, cost });

test.each([
  ["a first pull", "usage", "record_id", undefined, [bill("a", "02"), bill("b", "19")], ["a", "b"]],
  [
    "a correction to an expired day, and a new day",
    ...["usage", "record_id"],
    [bill("a", "02"), bill("b", "19")],
    [retraction, bill("b", "19"), bill("c", "20")],
    ["a", "b", "c", "r"],
  ],
  [
    "a statement that has moved to the day of its end",
    ...["history", "statement_id, day(end_time)"],
    [ran("a", null)],
    [ran("a", "19"), ran("b", "20")],
    ["a 19", "b 20"],
  ],
  [
    "restated rows without ids, in one file",
    ...["cloud_cost", "CAST(cost AS INT)"],
    [cost("02", "3"), cost("02", "3")],
    [cost("02", "3"), cost("02", "5"), cost("19", "4")],
    ["3", "4", "5"],
  ],
])(
  "killed at any write of %s, the next pull ends as an undisturbed one",
  async (_, source, columns, old, rows, held) => {
    const table = remoteTable(source);
    const paths = () => readdirSync(table.folder).map((name) => join(table.folder, name));
    if (old) await Object.assign(table, { rows: old }).pull();
    table.rows = rows;
    const kills = [];
    table.onWrite = () => {
      const left = { notes: table.notes, files: paths().map((path) => [path, readFileSync(path)]) };
      if (!isDeepStrictEqual(left, kills.at(-1))) kills.push(left);
    };
    await table.pull();
    table.onWrite = () => {};
    // A print holds the time at which its file was written.
    const notes = () => ({ ...table.notes, prints: Object.keys(table.notes.prints).sort() });
    const outcome = async () => ({ held: await table.held(columns), paths: paths(), notes: notes() });
    const undisturbed = await outcome();
    expect(undisturbed.held).toEqual(held);
    expect(kills.length).toBeGreaterThan(3);

    for (const kill of sampled(kills)) {
      for (const path of paths()) rmSync(path);
      for (const [path, bytes] of kill.files) writeFileSync(path, bytes);
      table.notes = kill.notes;
      await table.pull();
      expect(await outcome(), `killed at write ${kills.indexOf(kill)}`).toEqual(undisturbed);
    }
  },
);
