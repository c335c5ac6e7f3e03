// The cost by some dimensions, from the cheapest view that has them.
import type { Row } from "../../base/sql/rows.js";
import { date, join, raw, type Sql, sql, sqlFile, table, value } from "../../base/sql/sql.js";
import { type DayRange, overlap } from "../../base/values/day.js";
import { groupsOf } from "../../base/values/grouping.js";
import { periodsOf } from "../../data/store/matching/book.js";
import { COST_ROW, LABELS, ORIGIN, WORKLOAD } from "../../data/store/tables/workloads.js";
import type { Catalogue } from "./catalogue.js";
import type { Dimension, Filter, Value } from "./dimension.js";

export interface Question {
  readonly by: readonly Dimension[];
  readonly where: readonly Filter[];
  readonly days: readonly DayRange[];
}

/** Several may have the same values, as under two names of one job. */
export interface Sum {
  /** In the order of `by`. */
  readonly values: readonly Value[];
  readonly currency_code: string | null;
  readonly last_day: string;
  readonly cost: string;
}

/** Days on which the tree has the same levels. */
interface Stretch {
  readonly levels: readonly string[];
  readonly days: readonly DayRange[];
}

const PAYER = { payer: "organizational_entity_value", parents: "parents" };
const RULES = { rule: "rule", narrowed_by: "narrowed_by" };
const ROW_KEY = [...COST_ROW, ...ORIGIN, ...WORKLOAD, ...LABELS]
  .filter(({ name }) => name !== "resource_name")
  .map(({ name }) => `coalesce(CAST(${name} AS STRING), '~')`);

const unique = (names: readonly string[]): string[] => [...new Set(names)];
const listOf = (names: readonly string[]): { name: Sql }[] => names.map((name) => ({ name: raw(name) }));
const anyOf = (tests: readonly Sql[]): Sql => (tests.length ? sql`(${join(tests, " OR ")})` : raw("false"));
const allOf = (tests: readonly Sql[]): Sql => (tests.length ? join(tests, " AND ") : raw("true"));

function among(column: string, cells: readonly (string | null | undefined)[]): Sql {
  const texts = unique(cells.flatMap((cell) => cell ?? []));
  return anyOf([
    ...(texts.length ? [sql`${raw(column)} IN (${join(texts.map(value))})`] : []),
    ...(cells.some((cell) => typeof cell !== "string") ? [raw(`${column} IS NULL`)] : []),
  ]);
}

function usageTest({ dimension, rows }: Filter): Sql {
  const [first = "", ...others] = dimension.keys;
  const groups = groupsOf(rows, (row) => JSON.stringify(others.map((key) => row[key])));
  return anyOf(
    groups.map((own) =>
      allOf([
        ...others.map((key) => among(key, [own[0][key]])),
        among(
          first,
          own.map((row) => row[first]),
        ),
      ]),
    ),
  );
}

/** The entity names whose rows are read. All levels of the tree come from the rows of one. */
function sidesOf(entities: readonly string[], levels: readonly string[]): string[] {
  const alone = unique(entities.filter((name) => !levels.includes(name))).sort();
  const lowest = levels.findLast((level) => entities.includes(level));
  if (lowest === undefined) return alone;
  // Crossed at the tree's lowest level, whichever is asked for, so that every level gets the same cents.
  return [alone.length ? (levels.at(-1) as string) : lowest, ...alone];
}

class Query {
  private readonly sides: string[];
  private readonly asked: Dimension[];
  /** The views' own columns that the answer needs. */
  private readonly carried: string[];

  constructor(
    private readonly question: Question,
    private readonly stretch: Stretch,
  ) {
    this.asked = [...question.by, ...question.where.map(({ dimension }) => dimension)];
    this.sides = sidesOf(
      this.asked.flatMap(({ entity }) => entity ?? []),
      stretch.levels,
    );
    const stored = question.by.filter(({ entity, derived }) => !entity && !derived);
    this.carried = unique(["billing_date", "currency_code", ...stored.flatMap((one) => this.columnsOf(one))]);
  }

  private sideOf(entity: string): number {
    return this.stretch.levels.includes(entity) ? 0 : this.sides.indexOf(entity);
  }

  /** Whether it is a level of the tree above the one that is read. */
  private isAbove({ entity, keys }: Dimension): boolean {
    return keys[0] === "payer" && !this.sides.includes(entity ?? "");
  }

  private columnsOf(dimension: Dimension): string[] {
    const { entity, keys, naming = [] } = dimension;
    if (!entity) return [...keys, ...naming];
    return [...keys, ...(this.isAbove(dimension) ? ["parents"] : [])].map(
      (key) => `${key}_${this.sideOf(entity)}`,
    );
  }

  private payerTest({ dimension, rows }: Filter): Sql {
    const [column = "", parents = ""] = this.columnsOf(dimension);
    const cells = rows.map((row) => row[dimension.keys[0] ?? ""]);
    if (!this.isAbove(dimension)) return among(column, cells);
    const level = `${JSON.stringify(dimension.entity)}:`;
    return anyOf([
      ...cells.map((cell) => sql`instr(${raw(parents)}, ${value(level + JSON.stringify(cell))}) > 0`),
      sql`(instr(coalesce(${raw(parents)}, ''), ${value(level)}) = 0 AND ${among(column, cells)})`,
    ]);
  }

  /** The rows to sum, and how. */
  private source(): Record<"rows" | "cost", Sql> {
    const { sides, asked, carried } = this;
    const chosen = allOf([
      anyOf(this.stretch.days.map(({ from, to }) => sql`billing_date BETWEEN ${date(from)} AND ${date(to)}`)),
      ...this.question.where.filter(({ dimension }) => !dimension.entity).map(usageTest),
    ]);
    // Two names may each divide a user's row by workload, so only the workloads show how they meet.
    const byWorkload =
      sides.length > 1 ||
      asked.some(({ needsWorkloads, entity, keys }) => needsWorkloads || (entity && keys[0] !== "payer"));
    const own = Object.entries({ ...PAYER, ...(byWorkload && RULES) });
    const payerColumns = (n: number): string[] => own.map(([name]) => `${name}_${n}`);
    const side = (n: number, columns: Sql): Sql =>
      sqlFile("charge/breakdown/payers", {
        columns,
        chosen,
        payer: raw(own.map(([name, column]) => `${column} AS ${name}_${n}`).join(", ")),
        view: table(byWorkload ? "cost_entity_workload_day" : "cost_entity_user_day"),
        entity_name: value(sides[n] as string),
      });

    if (sides.length < 2) {
      const columns = raw([...carried, "dbu_cost", "cloud_cost"].join(", "));
      const view = table(byWorkload ? "cost_workload_day" : "cost_day");
      return {
        rows: sides.length
          ? side(0, columns)
          : sql`SELECT ${columns} FROM ${view} AS charged WHERE ${chosen}`,
        cost: raw("coalesce(sum(dbu_cost), 0) + coalesce(sum(cloud_cost), 0)"),
      };
    }
    const keyed = (columns: readonly string[]): Sql =>
      raw(`${columns.join(", ")}, xxhash64(concat_ws('|', ${ROW_KEY.join(", ")})) AS row_key,
        CAST((coalesce(dbu_cost, 0) + coalesce(cloud_cost, 0)) * 100 AS BIGINT) AS cents`);
    const rows = sides.slice(1).reduce(
      (across, _, last) => {
        const order = sides.slice(0, last + 1).flatMap((_, n) => payerColumns(n));
        return sqlFile(
          "charge/breakdown/crossed",
          { across, down: side(last + 1, keyed(["billing_date"])) },
          {
            kept: listOf([...carried, "row_key", ...order]),
            order: listOf(order),
            added: listOf(payerColumns(last + 1)),
          },
        );
      },
      side(0, keyed(carried)),
    );
    return { rows, cost: raw("CAST(sum(cents) AS BIGINT) * 0.01") };
  }

  get sql(): Sql {
    const { by, where } = this.question;
    const derived = new Map(by.flatMap((one) => Object.entries(one.derived ?? {})));
    const columns = unique(["currency_code", ...by.flatMap((one) => this.columnsOf(one))]).map((name) => ({
      name: raw(name),
      expression: derived.get(name) ?? raw(`costs.${name}`),
    }));
    const chosen = allOf(where.filter(({ dimension }) => dimension.entity).map((one) => this.payerTest(one)));
    return sqlFile("charge/breakdown/sums", { ...this.source(), chosen }, { columns });
  }

  /** Reads a dimension's value from the answer's rows. Most come many times, so each is read once. */
  reader(dimension: Dimension): (row: Row) => Value {
    const columns = this.columnsOf(dimension);
    const [column = "", parents = ""] = columns;
    const own = (row: Row): Row => {
      if (!dimension.entity) return row;
      const above = new Map<string, string>(Object.entries(JSON.parse(row[parents] ?? "{}")));
      // A named row such as (idle) has nothing above it, and is the same at every level.
      return { [dimension.keys[0] ?? ""]: above.get(dimension.entity) ?? row[column] ?? null };
    };
    const seen = new Map<string, Value>();
    return (row) => {
      const key = JSON.stringify(columns.map((name) => row[name]));
      const found = seen.get(key) ?? dimension.read(own(row));
      seen.set(key, found);
      return found;
    };
  }
}

/** A closed month keeps the tree that it was closed with, or the lack of one. */
function stretchesOf({ shelf }: Catalogue, { by, where, days }: Question): Stretch[] {
  if (![...by, ...where.map(({ dimension }) => dimension)].some(({ entity }) => entity))
    return [{ levels: [], days }];
  return groupsOf(periodsOf(shelf), ({ book }) => JSON.stringify(book.tree.levels))
    .map((own) => ({
      levels: own[0].book.tree.levels,
      days: own.flatMap((period) => days.flatMap((range) => overlap(period, range))),
    }))
    .filter((stretch) => stretch.days.length);
}

export async function readSums(catalogue: Catalogue, question: Question): Promise<Sum[]> {
  const queries = stretchesOf(catalogue, question).map((stretch) => new Query(question, stretch));
  const answers = await catalogue.engine.queries(queries.map((query) => query.sql));
  return queries.flatMap((query, n) => {
    const readers = question.by.map((dimension) => query.reader(dimension));
    return (answers[n] ?? []).map((row) => ({
      values: readers.map((read) => read(row)),
      currency_code: row.currency_code ?? null,
      last_day: row.last_day as string,
      cost: row.cost as string,
    }));
  });
}

/** What the columns of a dimension that is not listed hold on some days, with the last day of each. */
export const readColumns = ({ engine }: Catalogue, dimension: Dimension, range: DayRange): Promise<Row[]> =>
  engine.query(new Query({ by: [dimension], where: [], days: [range] }, { levels: [], days: [range] }).sql);
