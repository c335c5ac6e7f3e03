// Finds what a name or an id stands for.
import { InputError } from "../../base/errors.js";
import { nearest } from "../../base/names/nearest.js";
import { userName } from "../../base/names/user-name.js";
import type { Row } from "../../base/sql/rows.js";
import { type DayRange, FIRST_DAY, LAST_DAY } from "../../base/values/day.js";
import { byText, groupBy } from "../../base/values/grouping.js";
import { tagKey } from "../../data/settings/directory.js";
import { labelsFor } from "../../data/settings/rules.js";
import type { Settings } from "../../data/settings/schema.js";
import { fits } from "../../data/store/matching/conditions.js";
import { type Catalogue, tagNamed } from "./catalogue.js";
import { type Dimension, type Filter, NONE, type Value } from "./dimension.js";
import { currentValues } from "./lines.js";
import { readColumns } from "./sums.js";
import { tagsIn } from "./usage.js";

export const EVER: DayRange = { from: FIRST_DAY, to: LAST_DAY };

/** One value under all the names that it has had, with the filter that keeps its cost. */
export interface Candidate extends Filter {
  readonly value: Value;
}

export async function candidatesOf(
  catalogue: Catalogue,
  dimension: Dimension,
  range: DayRange,
): Promise<Candidate[]> {
  const rows = dimension.listed ?? (await readColumns(catalogue, dimension, range));
  const seen = rows.map((row: Row) => ({ row, value: dimension.read(row), last_day: row.last_day ?? "" }));
  const current = currentValues(seen);
  return [...groupBy(seen, ({ value }) => value.key)]
    .sort(([a], [b]) => byText(a, b))
    .map(([key, own]) => {
      const value = current.get(key) as Value;
      const spellings = [...new Set([...value.spellings, ...own.flatMap((one) => one.value.spellings)])];
      return { dimension, value: { ...value, spellings }, rows: own.map(({ row }) => row) };
    });
}

const folded = (text: string): string => userName(text).normalize("NFC");
const isCalled = ({ spellings }: Value, text: string): boolean =>
  spellings.map(folded).includes(folded(text));

/** Those that fit the text best: by id, by name, in another case, or as a label such as `Name <id>`. */
export function matching(candidates: readonly Candidate[], text: string): Candidate[] {
  const [, name = "", angled, round] = /^(.*\S) (?:<(.+)>|\(([^()]+)\))$/s.exec(text) ?? [];
  const hasId = ({ ids }: Value): boolean => ids.map(folded).includes(folded(angled ?? round ?? ""));
  const tests: ((value: Value) => boolean)[] = [
    ({ spellings }) => spellings[0] === text,
    (value) => value.text === text,
    ({ spellings }) => spellings.includes(text),
    (value) => isCalled(value, text),
    (value) => name !== "" && hasId(value) && isCalled(value, name),
    (value) => angled !== undefined && hasId(value),
  ];
  for (const test of tests) {
    const found = candidates.filter(({ value }) => test(value));
    if (found.length) return found;
  }
  return [];
}

function fitting(candidates: readonly Candidate[], text: string): Candidate[] {
  const found = matching(candidates, text);
  if (found.length || !/[*?]/.test(text)) return found;
  const isLike = fits([text]);
  return candidates.filter(({ value }) => isLike(...value.spellings));
}

export const nearestOf = (text: string, candidates: readonly Candidate[]): string =>
  nearest(
    text,
    candidates.flatMap(({ value }) => [value.text, ...value.spellings]),
  );

/** A tag that the store has never seen must not pass for one that nothing carries. */
export async function refuseUnknownTag(
  catalogue: Catalogue,
  settings: Settings,
  dimension: Dimension,
  where: string,
): Promise<void> {
  const tag = tagNamed(dimension.name);
  if (!tag) return;
  const { kind, key } = tag;
  const isIt = (other: string): boolean => tagKey(other) === tagKey(key);
  const rows = await readColumns(catalogue, dimension, EVER);
  const stored = [...new Set(rows.flatMap((row) => tagsIn(row[`${kind}s`]).map(([own]) => own)))].sort();
  if (stored.some(isIt)) return;
  const near = stored.length ? ` The nearest that is stored is ${nearest(key, stored)}.` : "";
  if (kind === "tag")
    throw new InputError(
      `${where}: no stored cost has the tag "${key}".${near || ' Tags are stored under "scope: account", and for warehouses once a rule or directory.tags names one.'}`,
    );
  const how = labelsFor(settings.rules, settings.workloads.query_tags).queryTags.some(isIt)
    ? 'The settings name it, so "chargeback run" stores it for the open months. If that has run, no query there carries it.'
    : `To store it, add ${JSON.stringify(key)} to the list workloads.query_tags in the settings, and use "chargeback run".`;
  throw new InputError(`${where}: the query tag "${key}" is not stored.${near} ${how}`);
}

/**
 * For each text, the values that it stands for. A name means what had it on the days asked about, else on any day.
 * One that the store has never seen is refused, since it would pass for something that costs nothing.
 */
export async function lookUp(
  catalogue: Catalogue,
  settings: Settings,
  dimension: Dimension,
  texts: readonly string[],
  where: string,
): Promise<Candidate[]> {
  const lately = await candidatesOf(catalogue, dimension, catalogue.range);
  if (lately.every(({ value }) => value.key === NONE))
    await refuseUnknownTag(catalogue, settings, dimension, where);
  let ever: Candidate[] | undefined;
  const found: Candidate[][] = [];
  for (const text of texts) {
    let own = fitting(lately, text);
    if (!own.length) {
      ever ??= await candidatesOf(catalogue, dimension, EVER);
      own = fitting(ever, text);
    }
    if (!own.length) {
      const advice = ever?.length
        ? `The nearest is ${nearestOf(text, ever)}.`
        : 'It holds no costs yet: start with "chargeback run".';
      throw new InputError(`${where}: the store has no ${dimension.name} "${text}". ${advice}`);
    }
    found.push(own);
  }
  return found.flat();
}
