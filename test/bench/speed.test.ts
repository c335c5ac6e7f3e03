import { expect, test } from "vitest";
import { repeated } from "../../bench/speed/measure.js";
import { judge, missed } from "../../bench/speed/targets.js";

test("a figure misses its target if it is over it, or could not be measured", () => {
  expect([judge("at", 0.6, 0.6), judge("over", 0.6001, 0.6), judge("unknown", Number.NaN, 0.6)]).toEqual([
    "target 0.6: met",
    "target 0.6: MISSED",
    "target 0.6: MISSED",
  ]);
  expect(missed).toEqual(["over", "unknown"]);
});

test("measures take turns in both orders, and give their median time and highest memory", async () => {
  let order = "";
  const giving = (name: string, figures: number[]) => async () => {
    order += name;
    const figure = figures.shift();
    return { seconds: figure, megabytes: figure };
  };
  expect(await repeated(4, [giving("a", [10, 1, 2, 4]), giving("b", [5, 5, 7, 5])])).toEqual([
    { seconds: 3, megabytes: 10 },
    { seconds: 5, megabytes: 7 },
  ]);
  expect(order).toBe("abbaabba");
});
