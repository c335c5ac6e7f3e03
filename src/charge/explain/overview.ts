// What the store alone says of any subject: who pays and by which rule, what for, and who ran it.
import type { Row } from "../../base/sql/rows.js";
import type { Payer, PayerRule } from "../../data/settings/rules.js";
import type { Catalogue } from "../breakdown/catalogue.js";
import { type Dimension, NONE, type Value } from "../breakdown/dimension.js";
import { type CostRow, type CostTotal, linesOf, rowOf, totalsOf } from "../breakdown/lines.js";
import type { Candidate } from "../breakdown/lookup.js";
import { BUILT_IN_RULES, ruleDimension } from "../breakdown/payers.js";
import { readSums, type Sum } from "../breakdown/sums.js";
import { PRODUCT, RESOURCE, WORKLOAD } from "../breakdown/usage.js";

interface Payers {
  readonly by: readonly string[];
  /** They also have `rule` and `narrowed_by`. */
  readonly rows: readonly CostRow[];
  /** The rules that the rows name, in words. */
  readonly rules: readonly { readonly name: string; readonly meaning: string }[];
}

/** Each list of rows adds up to `totals`, and has the costliest first. */
export interface Overview {
  /** `dimension` is as in `costs`, and the subject's own fields are those of a row there. */
  readonly subject: Row & { readonly dimension: string };
  /** One for each currency. */
  readonly totals: readonly CostTotal[];
  /** One for the tree, and one for each entity name that stands alone. */
  readonly payers: readonly Payers[];
  readonly workloads: readonly CostRow[];
  readonly ran_on: readonly CostRow[];
  readonly products: readonly CostRow[];
  readonly run_by: readonly CostRow[];
}

function payerInWords(entity: string, payer: Payer): string {
  if (typeof payer === "string") return `${entity} ${payer}`;
  if (payer.query_tag) return `the ${entity} in the query tag ${payer.query_tag}`;
  if (payer.tag) return `the ${entity} in the tag ${payer.tag}`;
  if (!payer.split) return `each ${entity} by its own ${payer.share}`;
  const parts = Object.entries(payer.split).map(([unit, percent]) => `${unit} ${percent}%`);
  return `${entity} ${parts.join(", ")}`;
}

function ruleInWords({ when, charge, from, to }: PayerRule, entities: readonly string[]): string {
  const { tag = {}, query_tag = {}, ...plain } = when;
  const conditions = [
    ...Object.entries(plain),
    ...Object.entries(tag).map(([key, patterns]) => [`tag ${key}`, patterns] as const),
    ...Object.entries(query_tag).map(([key, patterns]) => [`query tag ${key}`, patterns] as const),
  ].flatMap(([what, patterns]) => (patterns ? `${what} is ${patterns.join(" or ")}` : []));
  const payers = Object.entries(charge).flatMap(([entity, payer]) =>
    entities.includes(entity) ? payerInWords(entity, payer) : [],
  );
  return [
    `charges ${payers.join(" and ")}`,
    conditions.length ? ` when ${conditions.join(" and ")}` : "",
    from ? `, from ${from}` : "",
    to ? `, up to ${to}` : "",
  ].join("");
}

/** A rule that was changed after a month's close comes in each version. */
function rulesIn(
  { booksInForce }: Catalogue,
  rows: readonly CostRow[],
  entities: readonly string[],
): Payers["rules"] {
  const names = new Set(rows.flatMap(({ rule, narrowed_by }) => [rule ?? [], narrowed_by ?? []].flat()));
  const rules = booksInForce
    .flatMap((book) => book.rules)
    .filter(({ charge }) => entities.some((entity) => charge[entity]));
  return [...names].flatMap((name) => {
    const versions = rules.filter((rule) => rule.name === name).map((rule) => ruleInWords(rule, entities));
    return [...new Set([BUILT_IN_RULES.get(name) ?? versions].flat())].map((meaning) => ({ name, meaning }));
  });
}

/** The entity names to show the payers by: the tree's together, and for a unit only its own. */
async function groupsFor(catalogue: Catalogue, { entity, name }: Dimension): Promise<(readonly string[])[]> {
  const { levels } = catalogue;
  const alone = (await catalogue.entityNames()).filter((one) => !levels.includes(one)).map((one) => [one]);
  const groups = [...(levels.length ? [levels] : []), ...alone];
  return entity && name !== "rule" ? groups.filter((group) => group.includes(entity)) : groups;
}

async function payersOf(catalogue: Catalogue, subject: Candidate): Promise<Payers[]> {
  const payers: Payers[] = [];
  for (const group of await groupsFor(catalogue, subject.dimension)) {
    const units: Dimension[] = [];
    for (const entity of group) units.push(await catalogue.entity(entity));
    const { entity = "" } = subject.dimension;
    const ruled = group.includes(entity) ? entity : (group.at(-1) as string);
    const by = [...units, ruleDimension("rule", ruled, []), ruleDimension("narrowed_by", ruled, [])];
    const sums = await readSums(catalogue, { by, where: [subject], days: [catalogue.range] });
    const rows = linesOf(sums)
      .map((line) => rowOf(by, line))
      .map((row) => (row.narrowed_by === NONE ? { ...row, narrowed_by: null } : row));
    payers.push({ by: units.map(({ name }) => name), rows, rules: rulesIn(catalogue, rows, group) });
  }
  return payers;
}

export async function readOverview(catalogue: Catalogue, subject: Candidate): Promise<Overview> {
  const user = await catalogue.dimension("user", "explain");
  const by = [WORKLOAD, RESOURCE, PRODUCT, user];
  const sums = await readSums(catalogue, { by, where: [subject], days: [catalogue.range] });
  const under = (dimension: Dimension): Sum[] =>
    sums.map((one) => ({ ...one, values: [one.values[by.indexOf(dimension)] as Value] }));
  const rowsBy = (dimension: Dimension): CostRow[] =>
    linesOf(under(dimension)).map((line) => rowOf([dimension], line));
  const payers = sums.length ? await payersOf(catalogue, subject) : [];
  const { dimension, value } = subject;
  return {
    subject: { ...value.details, [dimension.name]: value.text, dimension: dimension.name },
    totals: totalsOf(linesOf(under(PRODUCT))).map((line) => rowOf([], line)),
    payers,
    workloads: rowsBy(WORKLOAD),
    ran_on: rowsBy(RESOURCE),
    products: rowsBy(PRODUCT),
    run_by: rowsBy(user),
  };
}
