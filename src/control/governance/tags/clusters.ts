// Groups the keys in use that seem to mean one thing.
import { byText, groupBy } from "../../../base/values/grouping.js";
import { tagKey } from "../../../data/settings/directory.js";
import { costliestFirst, costOf } from "../review.js";
import { isDatabricksKey, isSlip, wordsOf } from "./keys.js";
import { Leaders, type Spelling } from "./leaders.js";
import type { KnownKeys, Tagged } from "./violations.js";

export interface KeyCluster {
  /** The key to keep: one that the settings know, else the costliest. */
  readonly key: string;
  /** The spellings in use, the costliest first. */
  readonly keys: readonly string[];
  /** The resources that carry any of them, each counted once. */
  readonly resource_count: number;
  readonly cost: string | null;
  /** What to add under a policy's `canonical`. */
  readonly canonical: Readonly<Record<string, string>>;
}

const spelling = (key: string): Spelling => ({ key, plain: tagKey(key), words: wordsOf(key) });

/**
 * A key joins the first leader that it is like, or becomes one. Likeness is not passed on, or team_owner
 * would make one cluster of team and owner. `settled` are the variants that a policy lists already.
 */
export function keyClusters(
  resources: readonly Tagged[],
  known: KnownKeys,
  settled: readonly string[],
): KeyCluster[] {
  const uses = resources.flatMap((resource) => resource.tags.map(([key]) => ({ key, resource })));
  const inUse = [...groupBy(uses, ({ key }) => key)]
    .sort(([a], [b]) => byText(a, b))
    .map(([key, found]) => {
      const carriers = found.map(({ resource }) => resource);
      return { ...spelling(key), carriers, cost: costOf(carriers) };
    })
    .filter(({ plain }) => known.has(plain) || !isDatabricksKey(plain));
  const leaders = new Leaders();
  for (const key of [...new Set(known.values())].sort(byText)) leaders.add(spelling(key));
  const [knownPairs, listed] = [[...known], new Set(settled)];
  const byPlain = new Map(known);

  function leaderOf(one: Spelling): string {
    const slipOf = (): string | undefined => knownPairs.find(([plain]) => isSlip(one.plain, plain))?.[1];
    const found = byPlain.get(one.plain) ?? slipOf() ?? leaders.firstLike(one)?.key;
    if (found === undefined) leaders.add(one);
    byPlain.set(one.plain, found ?? one.key);
    return found ?? one.key;
  }

  const clusters = [...groupBy(costliestFirst(inUse), leaderOf)].flatMap(([key, members]): KeyCluster[] => {
    const keys = members.map((member) => member.key);
    const variants = keys.filter((variant) => variant !== key);
    if (!variants.length) return [];
    const carriers = [...new Set(members.flatMap((member) => member.carriers))];
    const lines = variants.filter((variant) => !listed.has(variant)).map((variant) => [variant, key]);
    return [
      {
        key,
        keys,
        resource_count: carriers.length,
        cost: costOf(carriers),
        canonical: Object.fromEntries(lines),
      },
    ];
  });
  return costliestFirst(clusters);
}
