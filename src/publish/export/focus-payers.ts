// Takes from the entity views who pays each charge, and divides the rows of those that several pay.
import { IDLE, UNATTRIBUTED } from "../../base/names/user-name.js";
import { dayBounds } from "../../base/sql/bounds.js";
import { join, literal, raw, type Sql, sql, sqlFile } from "../../base/sql/sql.js";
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
  /** What tells the rows of one whole apart. */
  readonly order: readonly string[];
  readonly pieces: Sql;
  /** More columns of the pieces to keep. */
  readonly carried?: readonly string[];
  readonly amounts: readonly string[];
}

const divided = ({ rows, order, pieces, carried = [], amounts }: Division): Sql =>
  sqlFile(
    "publish/export/focus_divided",
    {
      ...{ rows, pieces },
      order: raw(order.map((name) => `${name} NULLS FIRST`).join(", ")),
      carried: raw(carried.map((name) => `${name},`).join(" ")),
    },
    { amounts: amounts.map((amount) => ({ amount: raw(amount) })) },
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
  return names.map(under).reduce(
    (rows, pieces) => sql`
      SELECT whole, charge_key, payers || chr(31) || piece_payers AS payers,
        dbu_part AS dbu, dbu_cost_part AS dbu_cost, cloud_cost_part AS cloud_cost
      FROM (${divided({ rows, order: ["payers"], pieces, amounts: ["dbu", "dbu_cost", "cloud_cost"] })}) AS met`,
  );
}

/** The rows of `whole_charges` in focus.sql, with their `payers`. `charge` are the columns that each row repeats. */
export function paidCharges(stretch: Stretch, charge: readonly string[]): Sql {
  if (!stretch.names.length) return raw("SELECT *, CAST(NULL AS STRING) AS payers FROM whole_charges");
  const whole = sql`CASE WHEN cost_kind = 'cloud' THEN 'cloud' ELSE 'usage' END || ${keyOf(CHARGE_KEY)}`;
  return sqlFile("publish/export/focus_paid", {
    charge_but_share: raw(charge.filter((name) => name !== "share_percent").join(", ")),
    divided: divided({
      rows: sql`SELECT *, ${whole} AS whole FROM whole_charges`,
      order: ["sku_name", "net_price", "list_price", "cost_kind", "quantity", "cost", "user_id"],
      pieces: sqlFile("publish/export/focus_pieces", { payers: payersOf(stretch) }),
      carried: ["weight", "weight_so_far", "weight_in_all"],
      amounts: ["quantity", "cost"],
    }),
  });
}
