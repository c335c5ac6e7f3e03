// System tables charge for what is scanned, and refuse what is too broad.
import { expect, test } from "vitest";
import { run } from "../../src/index.js";
import { bill, days, feb, work } from "../charge/run/february.js";
import { event } from "../support/rows.js";
import { resultsOf, useSparkWorlds } from "./worlds.js";

const { newWorld, newTwin } = useSparkWorlds();
const TOO_MUCH =
  "System Table query returned too much data. Please repeat query with more selective predicates.";
const DAY_MS = 86_400_000;

/** How many days lie between the earliest and the latest date in a statement. */
function breadth(text: string): number {
  const times = [...text.matchAll(/(?:DATE|TIMESTAMP) '(\d{4}-\d\d-\d\d)/g)].map(([, day]) =>
    Date.parse(day),
  );
  return (Math.max(...times) - Math.min(...times)) / DAY_MS;
}

test("scans that are refused as too broad are cut shorter, and a later run reads only what is new or corrected", async () => {
  const sources = { ...days([1, 2, 20]), events: [event({ at: `${feb(1)} 09:00`, clusters: 1 })] };
  sources.usage = sources.usage.map((row) => ({ ...row, ingestion_date: row.usage_date }));
  const [world, twin] = [await newWorld(sources), await newTwin(sources)];
  const MOST_DAYS = { "`history`": 12, "`usage`": 250, "`warehouse_events`": 250 };
  const refused = new Set<string>();
  world.endpoint.fault = ({ text }) => {
    const [table] =
      Object.entries(MOST_DAYS).find(([name, most]) => text.includes(name) && breadth(text) > most) ?? [];
    if (table) refused.add(table);
    return table ? { error: TOO_MUCH } : undefined;
  };
  const today = feb(22);
  for (const each of [world, twin]) await run({ ...each.options, today });
  expect([...refused].sort()).toEqual(Object.keys(MOST_DAYS));
  expect(await resultsOf(world)).toEqual(await resultsOf(twin));

  world.endpoint.fault = () => undefined;
  const late = bill(2, "5", { ingestion_date: feb(27) });
  await world.setSources({
    ...sources,
    usage: [...sources.usage, late],
    history: [...sources.history, work(1, "bob")],
  });
  const before = world.endpoint.statements.length;
  const { due } = await run({ ...world.options, today: feb(28), dryRun: true });
  expect(due).toEqual([{ billing_date: feb(2), reason: "bill" }]);
  const scans = world.endpoint.statements
    .map(({ text }) => text)
    .filter((text) => text.includes("`system`."));
  // Prices and settings are read from the start, but no source that grows by the day.
  const starts = scans.flatMap((text) => [
    ...text.matchAll(/\b(?:usage_date|start_time|end_time|event_time)`? (?:>=?|BETWEEN) \w+ '(\d{4})/g),
  ]);
  const years = starts.map(([, year]) => year);
  expect(years).toContain("2026");
  expect(years).not.toContain("2000");
  const usageRows = world.endpoint.statements
    .slice(before)
    .find(({ text }) => /^CREATE.*_usage_rows`/.test(text));
  expect([...usageRows.text.matchAll(/usage_date >= DATE '([\d-]+)'/g)].map(([, day]) => day)).toEqual([
    feb(2),
  ]);
});
