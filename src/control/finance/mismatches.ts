// Without a tree, each entity name is charged by itself and any value is taken. This says where that shows.
import { keyOf } from "../../base/names/entity.js";
import { dayBounds } from "../../base/sql/bounds.js";
import { sqlFile } from "../../base/sql/sql.js";
import { type Month, monthRange } from "../../base/values/day.js";
import { formatAmount, plural, printable } from "../../base/values/format.js";
import { byText, groupBy, groupsOf } from "../../base/values/grouping.js";
import { Money, sum } from "../../base/values/money.js";
import type { Session } from "../../data/session.js";
import { readLines, type StoredLine } from "./lines.js";

type Fact = Record<"fact" | "entity_name" | "entity_value" | "other_name" | "other_value", string>;

/** Two entity names of which the directory puts each entity of one within a single entity of the other. */
interface Nesting {
  readonly lower: string;
  readonly upper: string;
  /** For each upper entity, the lower ones. */
  readonly within: ReadonlyMap<string, readonly string[]>;
}

const SHOWN = 5;
/** Spread, true-up, markup and split users are rounded under each name apart, so each entity may be off by this. */
const ROUNDING = "0.05";

const totalOf = (lines: readonly StoredLine[] = []): Money => sum(lines.map(({ amount }) => amount));
const money = (amount: Money, currency: string | null): string =>
  `${formatAmount(amount.toFixed(2))} ${currency ?? ""}`.trim();

/** The largest few. */
function listed(found: readonly { text: string; amount: Money }[]): string[] {
  const sorted = [...found].sort((a, b) => b.amount.abs().cmp(a.amount.abs()) || byText(a.text, b.text));
  const rest = found.length > SHOWN ? [`and ${formatAmount(found.length - SHOWN)} more`] : [];
  return [...sorted.slice(0, SHOWN).map(({ text }) => text), ...rest].map((text) => `  ${printable(text)}`);
}

/** `lines` are of one entity name and currency. A name that nobody has an entity under has nothing to go by. */
function strangers(
  month: Month,
  lines: readonly [StoredLine, ...StoredLine[]],
  facts: readonly Fact[],
): string[] {
  const { organizational_entity_name: name, currency_code } = lines[0];
  const own = facts.filter(({ entity_name }) => entity_name === name);
  if (!own.some(({ fact }) => fact === "member")) return [];
  const known = new Set(own.map(({ entity_value }) => entity_value));
  const found = [...groupBy(lines, (line) => line.organizational_entity_value)]
    .filter(([value]) => !known.has(value) && !value.startsWith("("))
    .map(([value, some]) => ({
      amount: totalOf(some),
      text: `${value}: ${money(totalOf(some), currency_code)}`,
    }))
    .filter(({ amount }) => !amount.isZero());
  if (!found.length) return [];
  const total = money(sum(found.map(({ amount }) => amount)), currency_code);
  return [
    `${month} charges ${total} to ${plural(found.length, "value")} of ${name} that the directory lacks:`,
    ...listed(found),
  ];
}

function nestingsIn(facts: readonly Fact[]): Nesting[] {
  const pairs = facts.filter(({ fact }) => fact === "pair");
  const all = groupsOf(pairs, (pair) => keyOf(pair.entity_name, pair.other_name))
    .filter((own) => new Set(own.map((pair) => pair.entity_value)).size === own.length)
    .map((own) => ({
      lower: own[0].entity_name,
      upper: own[0].other_name,
      within: new Map(
        [...groupBy(own, (pair) => pair.other_value)].map(([upper, some]) => [
          upper,
          some.map((pair) => pair.entity_value),
        ]),
      ),
    }))
    .sort((a, b) => byText(a.upper, b.upper) || byText(a.lower, b.lower));
  // Names that match one to one nest both ways, and are said once.
  return all.filter(
    (one) => one.lower < one.upper || !all.some((o) => o.lower === one.upper && o.upper === one.lower),
  );
}

/** `lines` are in one currency. */
function disagreements(
  month: Month,
  lines: readonly [StoredLine, ...StoredLine[]],
  nesting: Nesting,
): string[] {
  const { lower, upper, within } = nesting;
  const { currency_code } = lines[0];
  const byEntity = groupBy(lines, (line) =>
    keyOf(line.organizational_entity_name, line.organizational_entity_value),
  );
  const found = [...within].flatMap(([value, parts]) => {
    const own = totalOf(byEntity.get(keyOf(upper, value)));
    const below = sum(parts.map((part) => totalOf(byEntity.get(keyOf(lower, part)))));
    const amount = own.minus(below);
    if (amount.abs().lte(new Money(ROUNDING).times(parts.length))) return [];
    const which = parts.length > 1 ? `its ${parts.length} values of ${lower}` : `its ${lower} ${parts[0]}`;
    return {
      amount,
      text: `${value}: ${money(own, currency_code)}, but ${which}: ${money(below, currency_code)}`,
    };
  });
  if (!found.length) return [];
  return [
    `In the directory each ${lower} lies within one ${upper}, but their statements for ${month} disagree:`,
    ...listed(found),
  ];
}

/** `stated` are the month's lines under one entity name, or under all. */
export async function warnOfMismatches(
  { engine, warn }: Session,
  month: Month,
  stated: readonly StoredLine[],
): Promise<void> {
  const facts = await engine.query<Fact>(
    sqlFile("control/finance/directory_shape", dayBounds(monthRange(month))),
  );
  const names = new Set(stated.map((line) => line.organizational_entity_name));
  const nestings = nestingsIn(facts).filter(({ lower, upper }) => names.has(lower) || names.has(upper));
  const hasAll = nestings.every(({ lower, upper }) => names.has(lower) && names.has(upper));
  const bills = groupsOf(
    hasAll ? stated : await readLines(engine, month),
    (line) => line.currency_code ?? "",
  );
  const found = [
    ...groupsOf(stated, (line) => keyOf(line.organizational_entity_name, line.currency_code ?? "")).flatMap(
      (lines) => strangers(month, lines, facts),
    ),
    ...nestings.flatMap((nesting) => bills.flatMap((lines) => disagreements(month, lines, nesting))),
  ];
  const step =
    'With a tree, only its units are charged, and each equals what lies under it. Import one with "chargeback org import FILE".';
  if (found.length) warn([...found, step].join("\n"));
}
