import fc from "fast-check";
import { expect, test } from "vitest";
import { isSlip, shareWords, wordsOf } from "../../../src/control/governance/tags/keys.js";
import { Leaders } from "../../../src/control/governance/tags/leaders.js";
import { tagKey } from "../../../src/data/settings/directory.js";

test("the index finds the key that comparing with each in turn would find", () => {
  const keys = fc.array(fc.string({ unit: fc.constantFrom(..."aabc_"), maxLength: 14 }), {
    minLength: 60,
    maxLength: 60,
  });
  const found = { slip: 0, words: 0, none: 0 };
  for (const sample of fc.sample(keys, { seed: 1, numRuns: 150 })) {
    const [leaders, all] = [new Leaders(), []];
    for (const key of sample) {
      const one = { key, plain: tagKey(key), words: wordsOf(key) };
      const slip = all.find(({ plain }) => isSlip(one.plain, plain));
      const like = slip ?? all.find(({ words }) => shareWords(one.words, words));
      if (leaders.firstLike(one) !== like) expect.fail(`${key} among ${all.map((leader) => leader.key)}`);
      found[slip ? "slip" : like ? "words" : "none"]++;
      if (like) continue;
      leaders.add(one);
      all.push(one);
    }
  }
  expect(Math.min(...Object.values(found))).toBeGreaterThan(100);
});
