// Takes the workloads of some days through the evaluator: each line once, however many rows it has.
import { largestRemainder } from "../../../base/split/largest-remainder.js";
import { dayBounds } from "../../../base/sql/bounds.js";
import type { Column, ColumnType, Row } from "../../../base/sql/rows.js";
import { raw, type Sql, sql } from "../../../base/sql/sql.js";
import { type Day, type DayRange, daysOf } from "../../../base/values/day.js";
import type { Engine } from "../../engines/engine.js";
import { hashOf } from "../../engines/functions.js";
import { COST_ROW_NAMES, charges, labelledWorkloads, withWorkloadNames } from "../views/workloads.js";
import type { Book } from "./book.js";
import { Labelled, LINE_COLUMNS, type Line } from "./conditions.js";
import { evaluate, type Outcome, type Setting } from "./evaluate.js";
import { eachAmount, type Facts, matchingFile } from "./facts.js";
import { Moment, type Rule, rulesFor } from "./offers.js";
import { readShares } from "./shares.js";
import { TREE, Units } from "./tree.js";

export type StagedLine = Line & Readonly<{ line_key: string; first_day: Day; last_day: Day }>;

const WORKLOAD = [
  "origin_type",
  "origin_id",
  "workload_type",
  "workload_id",
  "application",
  "tags",
  "query_tags",
];
const AMOUNTS = eachAmount(["dbu", "dbu_cost", "cloud_cost", "idle_dbu", "idle_cost"]);
const SHARED = {
  kept: raw([...COST_ROW_NAMES, ...WORKLOAD].join(", ")),
  in_order: raw(
    [...WORKLOAD, "dbu", "dbu_cost", "cloud_cost"].map((name) => `${name} NULLS LAST`).join(", "),
  ),
};

const columnsOf = (types: Readonly<Record<string, ColumnType>>): Column[] =>
  Object.entries(types).map(([name, type]) => ({ name, type }));
const MATCHES = columnsOf({
  line_key: "BIGINT",
  first_day: "DATE",
  last_day: "DATE",
  outcome: "INT",
  is_split: "BOOLEAN",
});
const OUTCOMES = columnsOf({
  ...{ outcome: "INT", part: "INT", weight: "BIGINT", dimension: "STRING", payer: "STRING", rule: "STRING" },
  ...{ narrowed_by: "STRING", person_within: "STRING", passed_over: "STRING", is_shared: "BOOLEAN" },
});

/** Stages the workloads of a range, for any number of `Matcher.match`. */
export async function stageLines(
  engine: Engine,
  { tables }: Pick<Facts, "tables">,
  range: DayRange,
): Promise<StagedLine[]> {
  const { from, to } = dayBounds(range);
  const in_days = sql`billing_date >= ${from} AND billing_date <= ${to}`;
  await engine.stage(
    "to_match",
    matchingFile("1_rows", {
      ...SHARED,
      in_days,
      workloads: withWorkloadNames(labelledWorkloads(tables, in_days), tables),
      charges: charges(tables),
      row_key: hashOf(
        engine,
        COST_ROW_NAMES.filter((name) => name !== "resource_name"),
      ),
      line_key: hashOf(engine, LINE_COLUMNS),
    }),
  );
  return engine.query<StagedLine>(
    matchingFile("2_lines", {}, { columns: LINE_COLUMNS.map((name) => ({ name: raw(name) })) }),
  );
}

/** What became of the lines, as the rows of two scratch tables. Equal outcomes share a number. */
class Outcomes {
  readonly matches: Row[] = [];
  readonly parts: Row[] = [];
  hasSplits = false;
  private readonly numbers = new Map<string, string>();

  add(
    line_key: string,
    { from, to }: DayRange,
    dimension: string,
    { parts, passedOver, isShared }: Outcome,
  ): void {
    const cells = parts.map(
      (part) => [String(part.weight), part.payer, part.rule, part.narrowedBy, part.personWithin] as const,
    );
    const key = JSON.stringify([dimension, passedOver, isShared, cells]);
    let outcome = this.numbers.get(key);
    if (!outcome) {
      outcome = String(this.numbers.size);
      this.numbers.set(key, outcome);
      for (const [n, [weight, payer, rule, narrowed_by, person_within]] of cells.entries())
        this.parts.push({
          outcome,
          part: String(n + 1),
          weight,
          dimension,
          payer,
          rule,
          narrowed_by,
          person_within,
          passed_over: passedOver,
          is_shared: String(isShared),
        });
    }
    this.hasSplits ||= parts.length > 1;
    this.matches.push({
      line_key,
      first_day: from,
      last_day: to,
      outcome,
      is_split: String(parts.length > 1),
    });
  }
}

function splitRows(): Sql {
  const among = { group: ["row_key", "outcome"], tieBreak: "part", spareWeight: "weight" };
  const parts = largestRemainder({
    ...among,
    parts: matchingFile("4_wholes", {}, AMOUNTS),
    weightOf: { dbu: "weight", dbu_cost: "weight", cloud_cost: "weight" },
  });
  // Idle amounts follow those parts rather than the weights, which keeps each within its part.
  const split = largestRemainder({
    ...among,
    parts,
    weightOf: { idle_dbu: "abs(dbu_part)", idle_cost: "abs(dbu_cost_part)" },
  });
  return sql`UNION ALL SELECT * FROM (${matchingFile("5_split", { ...SHARED, split }, AMOUNTS)}) AS split_rows`;
}

/** One book, ready to match the lines of its days. */
export class Matcher {
  readonly units: Units;
  private readonly rulesOf: (labelled: Labelled) => Rule[];
  private readonly known = new Map<string, { labelled: Labelled; rules: Rule[] }>();
  private readonly placed: ReadonlySet<string>;

  constructor(
    private readonly engine: Engine,
    private readonly facts: Pick<Facts, "tables" | "directory">,
    readonly book: Book,
  ) {
    this.units = new Units(book.tree);
    this.rulesOf = rulesFor(book.rules, facts.directory);
    this.placed = new Set(facts.directory.members.map(({ level, user_name }) => `${level} ${user_name}`));
  }

  /** The rules that may have a say on a line, in their order. */
  rulesOn(line: StagedLine): { labelled: Labelled; rules: Rule[] } {
    const labelled = new Labelled(line);
    const found = this.known.get(line.line_key) ?? { labelled, rules: this.rulesOf(labelled) };
    this.known.set(line.line_key, found);
    return found;
  }

  /** A query for the staged rows with their payers under the dimensions. It holds until the next call. */
  async match(lines: readonly StagedLine[], range: DayRange, dimensions: readonly string[]): Promise<Sql> {
    const [outcomes, days] = [new Outcomes(), daysOf(range)];
    const shared: [StagedLine, DayRange, string][] = [];
    for (const dimension of dimensions)
      for (const line of lines)
        for (const [span, outcome] of this.spansOf(
          line,
          { from: line.first_day, to: line.last_day },
          days,
          dimension,
          () => [],
        ))
          if (outcome.isShared) shared.push([line, span, dimension]);
          else outcomes.add(line.line_key, span, dimension, outcome);
    const own = await this.rowsOf(outcomes);
    if (shared.length === 0) return own;
    const shares = await readShares(
      this.engine,
      { ...this.facts, book: this.book, units: this.units },
      range,
      own,
    );
    for (const [line, period, dimension] of shared)
      for (const [span, outcome] of this.spansOf(line, period, days, dimension, shares))
        outcomes.add(line.line_key, span, dimension, { ...outcome, isShared: true });
    return this.rowsOf(outcomes);
  }

  /** A line is evaluated again only on a day on which something that it met has changed. */
  private spansOf(
    line: StagedLine,
    { from, to }: DayRange,
    days: readonly Day[],
    dimension: string,
    shares: Setting["shares"],
  ): [DayRange, Outcome][] {
    const { labelled, rules } = this.rulesOn(line);
    const inTree = dimension === TREE;
    const levels = inTree ? this.book.tree.levels : [dimension];
    const isPlaced = (level: string): boolean => this.placed.has(`${level} ${line.user_name?.toLowerCase()}`);
    const spans: [{ from: Day; to: Day }, Outcome][] = [];
    let moment: Moment | undefined;
    for (const day of days) {
      if (day < from || day > to) continue;
      const last = spans.at(-1);
      if (last && moment?.lastsUntil(day)) last[0].to = day;
      else {
        moment = new Moment(day);
        const outcome = evaluate(
          rules,
          { labelled, moment, levels, inTree },
          { units: this.units, shares, isPlaced },
        );
        spans.push([{ from: day, to: day }, outcome]);
      }
    }
    return spans;
  }

  private async rowsOf({ matches, parts, hasSplits }: Outcomes): Promise<Sql> {
    await this.engine.load("matches", MATCHES, matches);
    await this.engine.load("outcomes", OUTCOMES, parts);
    if (hasSplits) await this.engine.stage("to_split", matchingFile("3_to_split", SHARED, AMOUNTS));
    return matchingFile("6_payers", { ...SHARED, split_rows: hasSplits ? splitRows() : raw("") }, AMOUNTS);
  }
}
