// What a resource's tags break.
import { distance } from "fastest-levenshtein";
import { byText, groupsOf } from "../../../base/values/grouping.js";
import { Money } from "../../../base/values/money.js";
import { tagKey } from "../../../data/settings/directory.js";
import type { TagPolicy } from "../../../data/settings/tags.js";
import { type Resource, resourceOf } from "../review.js";
import { isDatabricksKey, isSlip } from "./keys.js";

export type Tag = readonly [key: string, value: string];
export type Tagged = Resource & { readonly tags: readonly Tag[] };

type Fault = {
  readonly kind: "missing_required" | "invalid_value" | "misspelled_key" | "orphaned_tag";
  /** As the policy spells it where it is missing, and else as the resource does. */
  readonly key: string;
  readonly value: string | null;
  /** The values allowed, or the key that was probably meant. */
  readonly expected: string | null;
  /** The first policy that is broken; null for a key that none knows. */
  readonly policy_name: string | null;
};
export type TagViolation = Fault & Resource;

/** From each key that the settings know to the one that it stands for, as they spell it. */
export type KnownKeys = ReadonlyMap<string, string>;

export function knownKeys(policies: readonly TagPolicy[], ofDirectory: readonly string[]): KnownKeys {
  const own = policies.flatMap(({ required, allowed, canonical }) => [
    ...required,
    ...Object.keys(allowed),
    ...Object.values(canonical),
  ]);
  const variants = policies.flatMap(({ canonical }) => Object.entries(canonical));
  // Of two entries for one key, a Map keeps the later.
  const pairs = [...variants, ...[...own, ...ofDirectory].map((key) => [key, key] as const)].reverse();
  return new Map(pairs.map(([key, meant]) => [tagKey(key), meant]));
}

/** A resource without a price may well be above `min_cost`. */
export const covers = ({ resources, workspaces, min_cost }: TagPolicy, resource: Resource): boolean =>
  resources.some((type) => type === resource.resource_type) &&
  (workspaces?.includes(resource.workspace_id) ?? true) &&
  (min_cost === undefined || resource.cost === null || new Money(resource.cost).gte(min_cost));

function against(policy: TagPolicy, tags: readonly Tag[]): Fault[] {
  const meanings = new Map(
    Object.entries(policy.canonical).map(([key, meant]) => [tagKey(key), tagKey(meant)]),
  );
  const meaning = (key: string): string => meanings.get(tagKey(key)) ?? tagKey(key);
  const under = (wanted: string): Tag[] =>
    tags.filter(([key, value]) => value.trim() && meaning(key) === meaning(wanted));
  const policy_name = policy.name;
  return [
    ...policy.required
      .filter((key) => !under(key).length)
      .map((key): Fault => ({ kind: "missing_required", key, value: null, expected: null, policy_name })),
    ...Object.entries(policy.allowed).flatMap(([wanted, values]) =>
      under(wanted)
        .filter(([, value]) => !values.includes(value))
        .map(([key, value]): Fault => {
          return { kind: "invalid_value", key, value, expected: `one of ${values.join(", ")}`, policy_name };
        }),
    ),
  ];
}

function stray([key, value]: Tag, known: KnownKeys): Fault[] {
  const plain = tagKey(key);
  if (known.has(plain) || isDatabricksKey(plain)) return [];
  const [nearest] = [...known.keys()]
    .filter((other) => isSlip(plain, other))
    .sort((a, b) => distance(plain, a) - distance(plain, b) || byText(a, b));
  const expected = known.get(nearest ?? "") ?? null;
  return [{ kind: expected ? "misspelled_key" : "orphaned_tag", key, value, expected, policy_name: null }];
}

/** What several policies ask for alike is broken once. */
export function violationsOf(
  resource: Tagged,
  policies: readonly TagPolicy[],
  known: KnownKeys,
): TagViolation[] {
  const faults = [
    ...policies.flatMap((policy) => (covers(policy, resource) ? against(policy, resource.tags) : [])),
    ...resource.tags.flatMap((tag) => stray(tag, known)),
  ];
  const nameOf = ({ kind, key }: Fault): string =>
    `${kind} ${kind === "missing_required" ? tagKey(key) : key}`;
  return groupsOf(faults, nameOf).map(([fault]) => ({ ...fault, ...resourceOf(resource) }));
}
