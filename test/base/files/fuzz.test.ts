// Our own parsers on damaged and outsize input, in a process with little memory that is ended if it hangs.
import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { useWorlds } from "../../support/world.js";

const { newFolder } = useWorlds();
const SCRIPT = fileURLToPath(new URL("fuzz.ts", import.meta.url));
const { CHARGEBACK_TEST_SEED: seed = "1", CHARGEBACK_TEST_INPUTS: count = "200" } = process.env;

test(
  "every workbook, table, date, amount and export ends in a result or is refused as bad input",
  async () => {
    const { stdout } = await promisify(execFile)(
      process.execPath,
      ["--max-old-space-size=512", "--import", "tsx", SCRIPT, newFolder(), seed, count],
      { timeout: 600 * Number(count) },
    );
    const outcomes = JSON.parse(stdout);
    expect(Object.keys(outcomes)).toEqual(["workbook", "table", "cell", "export"]);
    for (const { read, refused, crashes } of Object.values(outcomes)) {
      expect(crashes).toEqual([]);
      // Or the damage would be too heavy, or too light, to show anything.
      expect(Math.min(read, refused)).toBeGreaterThan(Number(count) / 20);
    }
  },
  700 * Number(count),
);
