// From the rows of cloud cost that were delivered, remembered or stored, to those that count.
import { join as joinPath, sep } from "node:path";
import { dayBounds } from "../../base/sql/bounds.js";
import { nullColumn } from "../../base/sql/nulls.js";
import type { Column } from "../../base/sql/rows.js";
import {
  type Bindings,
  identifier,
  join,
  literal,
  raw,
  type Sql,
  scratch,
  sql,
  sqlFile,
} from "../../base/sql/sql.js";
import type { DayRange } from "../../base/values/day.js";
import { perform } from "../../data/engines/steps.js";
import { texts } from "../../data/sources/shapes/columns.js";
import { CLOUD_COST } from "../../data/sources/shapes/warehouses.js";
import { isAccountWide } from "../../data/sources/specs.js";
import { placeCloudCost, type Surroundings } from "./cloud-places.js";
import { type Inputs, specOf } from "./inputs.js";
import { stageRanges, unionOf, within } from "./scans.js";

const OF_CLUSTERS = texts(["cluster_id", "instance_pool_id"]);

/** A row of cloud cost in either scope, with the delivery that it came in and the date which that reaches. */
export const CLOUD_ROW: readonly Column[] = [
  ...CLOUD_COST,
  ...OF_CLUSTERS,
  { name: "delivery", type: "STRING" },
  { name: "export_reach", type: "DATE" },
];

const NAMES = [...CLOUD_ROW.map(({ name }) => name), "source_file"];
const columns = join(NAMES.map((name) => identifier(name)));
const allBut = (...names: readonly string[]): Record<"others", Bindings[]> => ({
  others: NAMES.filter((name) => !names.includes(name)).map((name) => ({ name: identifier(name) })),
});
const step = (name: string): string => `charge/allocation/0_records/${name}`;

/** The rows of the source, with `delivery` and `export_reach`. A table is one delivery, whatever it reaches. */
export function deliveredCloudCost({ sources, files, folder }: Inputs): Sql {
  return files
    ? sqlFile(step("cloud/delivered"), { ...sources, folder: literal(joinPath(folder, sep)) })
    : sql`SELECT *, usage_date AS export_reach, source_file AS delivery FROM ${sources.cloud_cost} AS source_rows`;
}

/** For `earlierCloudCost`: what the warehouses are stored with, unless it is `forgotten`. */
export function storedCloudCost(tables: Bindings, forgotten: Sql): Sql {
  const unknown = [
    ...CLOUD_COST.filter((column) => "isAdded" in column),
    ...OF_CLUSTERS,
    ...texts(["delivery"]),
  ];
  return sqlFile(step("cloud/stored"), { ...tables, forgotten, unknown: join(unknown.map(nullColumn)) });
}

export const hasCloudCost = ({ found, earlierCloudCost = [] }: Inputs): boolean =>
  found.includes("cloud_cost") || earlierCloudCost.length > 0;

function cloudRows(inputs: Inputs, range: DayRange): Sql {
  const { earlierCloudCost = [] } = inputs;
  const delivered = isAccountWide(specOf(inputs, "cloud_cost"))
    ? deliveredCloudCost(inputs)
    : sql`SELECT *, ${join(OF_CLUSTERS.map(nullColumn))} FROM (${deliveredCloudCost(inputs)}\n) AS of_warehouses`;
  const all = [delivered, ...earlierCloudCost].map(
    (rows) => sql`SELECT ${columns} FROM (${rows}\n) AS some_rows`,
  );
  return sql`SELECT * FROM (${unionOf(all)}) AS all_days WHERE ${within(raw("usage_date"), [range])}`;
}

/** Gives a row if some warehouse's cloud cost names no workspace. */
export const homelessIn = (inputs: Inputs, range: DayRange): Sql | undefined =>
  hasCloudCost(inputs)
    ? sql`SELECT warehouse_id FROM (${cloudRows(inputs, range)}) AS c
      WHERE warehouse_id <> '' AND account_id IS NULL AND workspace_id IS NULL LIMIT 1`
    : undefined;

/** Names the range's rows with a cost `cloud_lines`, and those that count `cloud_records`, and places them. */
export async function stageCloudRecords(
  inputs: Inputs,
  range: DayRange,
  around: Surroundings,
  anyHomeless: boolean,
): Promise<void> {
  const { engine, sources, files } = inputs;
  const [cloud_rows, isInUse] = [cloudRows(inputs, range), hasCloudCost(inputs)];
  // Usage is scanned for the workspaces only where a row lacks its own.
  if (anyHomeless) {
    await stageRanges(engine, "warehouse_places", [around.days], (part) =>
      sqlFile(step("cloud/warehouse_places"), { usage: around.usage, ...dayBounds(part) }),
    );
  }
  const named = sqlFile(step("cloud/1_named"), {
    rows: anyHomeless
      ? sqlFile(step("cloud/with_workspace"), { cloud_rows }, allBut("account_id", "workspace_id"))
      : cloud_rows,
  });
  const rows = files
    ? sqlFile(step("cloud/2_restated"), { ...sources, rows: named })
    : sql`SELECT *, false AS is_restated FROM (${named}\n) AS named_rows`;
  const are_files = raw(String(Boolean(files)));
  const none = sql`SELECT *, false AS is_held, false AS lacks_own_period, false AS counts FROM (${named}\n) AS no_rows`;
  await perform(
    engine,
    isInUse
      ? [
          ["stage", "cloud_lines", sqlFile(step("cloud/3_judged"), { rows, columns, are_files })],
          ["light", "cloud_records", sqlFile(step("5_cloud_records"), {}, allBut("record_id"))],
        ]
      : [
          ["light", "cloud_lines", none],
          ["define", "cloud_records", sql`SELECT * FROM ${scratch("cloud_lines")}`],
        ],
  );
  await placeCloudCost(inputs, range, around, isInUse);
}
