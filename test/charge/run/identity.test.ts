// Copies of a record, in exports that overlap and have been through other programs.
import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { InputError, run, savings, verify } from "../../../src/index.js";
import { cloudCost, price } from "../../support/rows.js";
import { useWorlds } from "../../support/world.js";
import { bill, charges, days, deliver, feb, jsonLines, prices, work } from "./february.js";

const { newWorld } = useWorlds();

test("copies count once, by their fullest, but corrections under the same id all count", async () => {
  const on = (warehouse: string, dbu: string, more = {}) => bill(10, dbu, { warehouse, ...more });
  const [digits, untyped, float, id] = [
    on("digits", "3.333333333333333333", { sku: "THREE" }),
    on("untyped", "10"),
    on("float", "2.675"),
    on("id", "10"),
  ];
  const corrected = [
    ["10", "ORIGINAL"],
    ["-10", "RETRACTION"],
    ["10", "RESTATEMENT"],
  ].map(([dbu, record_type]) => on("corrected", dbu, { record_id: "one", record_type }));
  const ann = work(10, "ann", { warehouse: "ms", start: `${feb(10)} 10:00:00.250` });
  const long = work(10, "bob", { warehouse: "ended", task: 9000, execution: 900, compilation: 90 });
  const world = await newWorld({
    prices: [...prices, price({ sku: "THREE", amount: "3" })],
    usage: [digits, untyped, float, id, ...corrected, on("ms", "90"), on("ended", "100")],
    history: [
      ...["digits", "untyped", "float", "id", "corrected", "ended"].map((warehouse) =>
        work(10, "ann", { warehouse }),
      ),
      ann,
      work(10, "bob", { warehouse: "ms" }),
      long,
    ],
  });
  world.file(
    "exports/again.jsonl",
    jsonLines([
      { ...digits, usage_quantity: "3.3333333333333335" },
      { ...untyped, record_type: undefined },
      { ...float, usage_quantity: "2.6749999999999998" },
      { ...id, workspace_id: "1234567890123450" },
      ...corrected.map((row) => ({ ...row, record_type: undefined })),
    ]),
  );
  world.file(
    "exports/history-again.jsonl",
    jsonLines([
      {
        ...ann,
        start_time: `${feb(10)} 10:00:00`,
        end_time: `${feb(10)} 10:00:01`,
        client_application: undefined,
      },
      { ...long, execution_status: "RUNNING", end_time: null, total_task_duration_ms: 5 },
    ]),
  );
  expect((await run(world.options)).doubts).toEqual([]);
  expect(await charges(world)).toEqual([
    "10 corrected ann 10.00",
    "10 digits ann 10.00",
    "10 ended ann 10.00",
    "10 ended bob 90.00",
    "10 float ann 2.68",
    "10 id ann 10.00",
    "10 ms ann 45.00",
    "10 ms bob 45.00",
    "10 untyped ann 10.00",
  ]);
  expect((await verify(world.options)).ok).toBe(true);
});

test("copies that disagree are refused with the id and both files, and a mended export then takes effect", async () => {
  const record = bill(10, "10.00", { record_id: "r-7" });
  const history = [work(10)];
  const world = await newWorld({ prices, usage: [record], history });
  await run(world.options);
  world.file("exports/other.jsonl", jsonLines([{ ...record, usage_quantity: "10.01" }]));
  const refusal = await run(world.options).catch((error) => error);
  expect(refusal).toBeInstanceOf(InputError);
  expect(refusal.message).toMatch(/r-7 disagree:\n.*other\.jsonl: 10\.01 .*\n.*usage\.jsonl: 10 /);
  await deliver(world, { usage: [{ ...record, usage_quantity: "10.01" }], history });
  expect(await charges(world)).toEqual(["10 w1 ann 10.01"]);
  expect(world.warnings.join()).toMatch(/r-7 in .*usage\.jsonl, came with other values/);
});

test("a quantity of sixteen digits is refused with its file", async () => {
  const world = await newWorld({ prices, usage: [bill(10, "4386687500000001")], history: [] });
  await expect(run(world.options)).rejects.toThrow(
    /usage\.jsonl.*quantity 4386687500000001 is more than any bill/,
  );
});

test("month-to-date cloud cost is restated by the export that reaches furthest, in any order of arrival", async () => {
  const cost = (day: number, amount: string, more = {}) => ({
    ...cloudCost({ day: feb(day), cost: amount }),
    ...more,
  });
  const named = (amount: string, record_id: string) =>
    cost(10, amount, { record_id, usage_metadata: { warehouse_id: "w2" } });
  const earlier = [cost(10, "9"), named("1", "a"), named("2", "b")];
  const later = [cost(10, "24"), cost(11, "5"), named("2", "b"), named("4", "c")];
  const expected = ["10 w1 ann 24.00", "10 w2 (unattributed) 7.00", "11 w1 (unattributed) 5.00"];
  const sources = { prices, usage: [bill(10)], history: [work(10)] };
  const together = await newWorld({ ...sources, cloud_cost: earlier });
  together.file("exports/later.jsonl", jsonLines(later));
  await run(together.options);
  expect(await charges(together, "cloud_cost")).toEqual(expected);

  const backwards = await newWorld({ ...sources, cloud_cost: later });
  await run(backwards.options);
  await deliver(backwards, { ...sources, cloud_cost: earlier });
  expect(await charges(backwards, "cloud_cost")).toEqual(expected);
});

test("a day that was found free of copies is searched again when a file comes, even one that is a link to another", async () => {
  const world = await newWorld({ ...days([1]), history: [work(1)] });
  const [exports, today] = [join(world.folder, "exports"), feb(2)];
  const bob = world.file("exports/bob.jsonl", jsonLines([work(1, "bob")]));
  await run({ ...world.options, today });
  mkdirSync(join(exports, "again"));
  symlinkSync(bob, join(exports, "again/bob.jsonl"));
  await savings({ ...world.options, today });
  const counts = await world.rows("query_metric_day");
  expect(counts.find(({ level }) => level === "warehouse").statement_count).toBe("2");
  await run({ ...world.options, today });
  expect(await charges(world)).toEqual(["01 w1 ann 5.00", "01 w1 bob 5.00"]);
});

test.each([
  ["no end", { end: null }],
  ["no start", { start: null, end: `${feb(10)} 10:00` }],
  ["a start long after its end", { start: `${feb(20)} 10:00`, end: `${feb(10)} 10:00` }],
])("a statement with %s is charged, though nothing else is odd about its file", async (_, times) => {
  const sources = days([9, 10, 11]);
  sources.history.push(work(10, "bob", times));
  // A batch looks for odd times anyway unless all the days around it are known to have none.
  const world = await newWorld(sources, { batch_days: 1 });
  await run(world.options);
  expect(await charges(world)).toEqual([
    "09 w1 ann 10.00",
    "10 w1 ann 5.00",
    "10 w1 bob 5.00",
    "11 w1 ann 10.00",
  ]);
});
