// Each doubt comes with its cause, and goes with it.
import { expect, test } from "vitest";
import { isWeekend } from "../../../src/base/values/day.js";
import { closeMonth, reset, run } from "../../../src/index.js";
import { cloudCost, price } from "../../support/rows.js";
import { useWorlds } from "../../support/world.js";
import { bill, brief, days, deliver, feb, prices, span, work } from "../run/february.js";

const { newWorld } = useWorlds();

test("a sound account has none", async () => {
  const weekdays = (from: number, to: number) =>
    span(from, to).filter((day) => !isWeekend(feb(day)) && day !== 16);
  const parts = [
    days(weekdays(2, 25)),
    days(weekdays(12, 25), { warehouse: "new" }),
    days(weekdays(2, 10), { warehouse: "deleted" }),
  ];
  const cached = { task: 0, execution: 0, compilation: 3 };
  const world = await newWorld({
    prices,
    usage: [
      ...parts.flatMap(({ usage }) => usage),
      bill(2, "1", { warehouse: "tail", start: `${feb(2)} 00:00` }),
    ],
    history: [
      ...parts.flatMap(({ history }) => history),
      work(7, "ann", cached),
      work(25, "ann", { ...cached, start: `${feb(25)} 22:00` }),
      // Their bills are late.
      work(26),
      work(25, "ann", { warehouse: "deleted" }),
    ],
  });
  expect(await run({ ...world.options, today: feb(27) })).toMatchObject({ days: 17, doubts: [] });
});

test("work without a bill stops the close, until the usage comes", async () => {
  const month = days(span(1, 28));
  const world = await newWorld({ ...month, usage: [month.usage[0], month.usage[27]] });
  expect(brief(await run(world.options))).toEqual(["missing_usage 02-02..02-27 w1"]);
  await expect(closeMonth({ ...world.options, month: "2026-02" })).rejects.toThrow(/missing_usage|no bill/);
  expect((await deliver(world, { usage: month.usage, history: month.history })).doubts).toEqual([]);
  expect((await closeMonth({ ...world.options, month: "2026-02" })).totals).toMatchObject([
    { amount: "280.00" },
  ]);
});

test("each odd thing about a bill is named, and goes when it is mended", async () => {
  const sound = days(span(1, 6));
  const [huge, local, evening] = [bill(2, "43866875"), bill(3), work(6, "ann", { start: `${feb(6)} 18:00` })];
  const abroad = { warehouse: "w2", account_id: "account-2" };
  const odd = {
    prices: [...prices, price({ amount: "2", account_id: "account-2", currency_code: "EUR" })],
    usage: [
      ...sound.usage,
      huge,
      { ...local, usage_start_time: `${feb(2)} 18:00:00`, usage_end_time: `${feb(2)} 19:00:00` },
      bill(4, "500", { usage_unit: "GB" }),
      bill(5, "7", abroad),
    ],
    history: [...sound.history, evening, work(5, "bob", abroad)],
    cloud_cost: [cloudCost({ day: feb(1), cost: "3", currency: "EUR" })],
  };
  const world = await newWorld(odd, { pricing: { currency: "USD" } });
  const result = await run(world.options);
  expect(brief(result)).toEqual([
    "other_currency 02-01..02-01 w1",
    "implausible 02-02..02-02 w1",
    "implausible 02-03..02-03 w1",
    "other_unit 02-04..02-04 w1",
    "unpriced 02-05..02-05 w2",
    "partial_day 02-06..02-06",
  ]);
  expect(result.doubts.map(({ message }) => message).join()).toMatch(
    /3\.00 EUR.*43,866,875\.00 DBUs in usage\.jsonl.*contradict usage_date.*500 GB.*7\.00 DBUs have no USD price/,
  );
  const mended = await deliver(world, {
    prices: [...odd.prices, price({ amount: "2", account_id: "account-2" })],
    usage: [{ ...huge, usage_quantity: "4.3866875" }, local, bill(6, "1", { start: `${feb(6)} 18:00` })],
    history: odd.history,
    cloud_cost: span(1, 6).map((day) => cloudCost({ day: feb(day), cost: "3.30" })),
  });
  expect(brief(mended)).toEqual(["other_unit 02-04..02-04 w1"]);
});

test("a month under two sets of rules is named with its differences, but a dated discount is no such thing", async () => {
  const world = await newWorld(days(span(13, 15)), { lookback_days: 0 });
  await run(world.options);
  const discounts = [{ percent: 10, from: feb(16) }];
  world.setSettings({ lookback_days: 0, pricing: { discounts } });
  expect((await deliver(world, days([16]))).doubts).toEqual([]);
  world.setSettings({
    lookback_days: 0,
    allocation: { method: "timeline" },
    pricing: { discounts: [{ percent: 10 }] },
  });
  const month = days(span(13, 17));
  const [doubt] = (await deliver(world, { usage: month.usage.slice(4), history: month.history.slice(4) }))
    .doubts;
  expect(doubt).toMatchObject({
    kind: "mixed_settings",
    message: expect.stringContaining("(discounts, method)"),
  });
  const [, from, to] = /reset --from (\S+) --to ([\d-]+)/.exec(doubt.message);
  await reset({ ...world.options, from, to });
  expect((await deliver(world, month, { force: true })).doubts).toEqual([]);
});

test("a run says why it has nothing to do, or nobody to charge", async () => {
  const world = await newWorld({ prices, usage: [bill(1, "5", { warehouse: null })], history: [] });
  await run(world.options);
  expect(world.warnings.splice(0)).toEqual([
    expect.stringContaining("1 row, but none names a SQL warehouse"),
  ]);
  const long = work(1, "ann", { end: `${feb(2)} 11:00`, statement_id: "s-long" });
  await deliver(world, { usage: [bill(1, "90"), bill(2)], history: [long] });
  expect(world.warnings).toEqual([
    expect.stringMatching(/statement s-long of ann ran there, for 25 hours.*timeline and presence/),
  ]);
});
