// Takes from the entity views who pays each charge, and divides the rows of those that several pay.
import { IDLE, UNATTRIBUTED } from "../../base/names/user-name.js";
import { dayBounds } from "../../base/sql/bounds.js";
import { type Bindings, join, literal, raw, type Sql, sql, sqlFile } from "../../base/sql/sql.js";
import { type Day, type DayRange, holds, overlap } from "../../base/values/day.js";
import { byText, groupsOf } from "../../base/values/grouping.js";
import type { Engine } from "../../data/engines/engine.js";
import { periodsOf, readShelf } from "../../data/store/matching/book.js";
import { TREE } from "../../data/store/matching/tree.js";
import { selectRelation } from "../../data/store/select.js";
import { ENTITY_LEVEL } from "../../data/store/tables/payers.js";
import { LABELS, ORIGIN, WORKLOAD } from "../../data/store/tables/workloads.js";
import { escaped } from "./packed.js";

/** Days over which the same entity names are given by more than people's own entities. */
export interface Stretch extends DayRange {
  /** Each name that stands alone, and the lowest level of the tree, whose parents give the others. */
  readonly names: readonly string[];
  /** The levels of the tree. */
  readonly levels: readonly string[];
  /** Whether (idle) and (unattributed) have tags, as they do once there is a rule or a tree. */
  readonly tagsAll: boolean;
}

type Level = Record<"organizational_entity_name" | "dimension" | "depth", string> &
  Record<"start_date" | "end_date", Day>;

/** In order, and together the whole range. */
export async function readStretches(engine: Engine, range: DayRange): Promise<Stretch[]> {
  const levels: Level[] = [];
  for await (const rows of selectRelation(ENTITY_LEVEL, range).read(engine))
    levels.push(...(rows as Level[]));
  if (!levels.length) return [{ ...range, names: [], levels: [], tagsAll: false }];
  levels.sort((a, b) => byText(a.dimension, b.dimension) || Number(a.depth) - Number(b.depth));
  const nameOf = (level: Level): string => level.organizational_entity_name;
  return periodsOf(await readShelf(engine)).flatMap(({ book, ...period }) =>
    overlap(period, range).map((days) => {
      const own = levels.filter((one) => holds({ from: one.start_date, to: one.end_date }, days.from));
      return {
        ...days,
        names: groupsOf(own, ({ dimension }) => dimension).flatMap((some) => some.slice(-1).map(nameOf)),
        levels: own.filter(({ dimension }) => dimension === TREE).map(nameOf),
        tagsAll: book.rules.length > 0 || book.tree.levels.length > 0,
      };
    }),
  );
}

/** One text for several columns, any of which may be NULL. */
const keyOf = (names: readonly string[]): Sql =>
  sql`concat_ws(chr(31), ${join(names.map((name) => raw(`coalesce(CAST(${name} AS STRING), chr(30))`)))})`;

const CHARGE_KEY = [
  ...["billing_date", "account_id", "workspace_id", "cloud", "product", "resource_type", "resource_id"],
  ...["user_name", "basis", "currency_code"],
];
const WORK_KEY = [...CHARGE_KEY, ...[...ORIGIN, ...WORKLOAD, ...LABELS].map(({ name }) => name)];

interface Division {
  readonly rows: Sql;
  readonly pieces: Sql;
  /** The columns of `rows` that each part repeats. */
  readonly kept: readonly string[];
  /** Those that are divided. */
  readonly amounts: readonly string[];
  /** The payers that `rows` have already. */
  readonly earlier: Sql;
}

const placesOf = (amount: string): Bindings =>
  amount === "share_percent"
    ? { type: raw("DECIMAL(17,14)"), last_place: raw("0.00000000000001") }
    : { type: raw("DECIMAL(19,8)"), last_place: raw("0.00000001") };

const divided = ({ rows, pieces, kept, amounts, earlier }: Division): Sql =>
  sqlFile(
    "publish/export/focus_divided",
    { rows, pieces, kept: raw(kept.join(", ")), earlier_payers: earlier },
    { amounts: amounts.map((amount) => ({ amount: raw(amount), ...placesOf(amount) })) },
  );

/** With `payers`: for each of the names, its parents and its entity. Names meet by workload, as they were matched. */
function payersOf(stretch: Stretch): Sql {
  const { names, levels, tagsAll } = stretch;
  const under = (name: string): Sql =>
    sqlFile("publish/export/focus_payers", {
      ...dayBounds(stretch),
      name: literal(name),
      whole: names.length > 1 ? keyOf(WORK_KEY) : literal(""),
      charge_key: keyOf(CHARGE_KEY),
      entity: escaped(raw("organizational_entity_value")),
      stands_alone: raw(String(!levels.includes(name))),
      is_tagged: tagsAll ? raw("true") : sql`user_name NOT IN (${join([IDLE, UNATTRIBUTED].map(literal))})`,
    });
  const byWorkload = { kept: ["whole", "charge_key"], amounts: ["dbu", "dbu_cost", "cloud_cost"] };
  return names
    .map(under)
    .reduce((rows, pieces) => divided({ ...byWorkload, rows, pieces, earlier: raw("payers") }));
}

/** The rows of `whole_charges` in focus.sql, with their `payers`. `charge` are the columns that each row repeats. */
export function paidCharges(stretch: Stretch, charge: readonly string[]): Sql {
  if (!stretch.names.length) return raw("SELECT *, CAST(NULL AS STRING) AS payers FROM whole_charges");
  const whole = sql`CASE WHEN cost_kind = 'cloud' THEN 'cloud' ELSE 'usage' END || ${keyOf(CHARGE_KEY)}`;
  return divided({
    rows: sql`SELECT *, ${whole} AS whole FROM whole_charges`,
    pieces: sqlFile("publish/export/focus_pieces", { payers: payersOf(stretch) }),
    kept: [
      ...charge.filter((name) => name !== "share_percent"),
      ...["cost_kind", "sku_name", "list_price", "net_price", "unit", "paid_price", "listed_price"],
    ],
    amounts: ["quantity", "cost", "share_percent"],
    earlier: raw("CAST(NULL AS STRING)"),
  });
}
