// From the rows that were delivered to the records that count, each once.
import { InputError } from "../../base/errors.js";
import { dayBounds } from "../../base/sql/bounds.js";
import { typedNull } from "../../base/sql/nulls.js";
import type { Row } from "../../base/sql/rows.js";
import { raw, type Sql, scratch, sql, sqlFile } from "../../base/sql/sql.js";
import type { DayRange } from "../../base/values/day.js";
import { plural } from "../../base/values/format.js";
import { Money } from "../../base/values/money.js";
import { perform, readAll } from "../../data/engines/steps.js";
import { moreColumns, withBillId } from "./bill-id.js";
import { placeCloudCost, type Surroundings } from "./cloud-places.js";
import type { Inputs } from "./inputs.js";
import { stageRanges, unionOf, within } from "./scans.js";

type Version = Record<
  | "record_id"
  | "is_disputed"
  | "source_file"
  | "quantity"
  | "sku_name"
  | "bill_id"
  | "start_time"
  | "record_count",
  string
>;

const step = (name: string): string => `charge/allocation/0_records/${name}`;

/** Refuses copies that disagree. Gives a warning where a record differs from the one that the store remembers. */
async function settleCopies(inputs: Inputs): Promise<string | undefined> {
  const { engine } = inputs;
  await engine.stage("usage_versions", sqlFile(step("3_usage_versions"), {}, { more: moreColumns(inputs) }));
  const versions = await engine.query<Version>(sqlFile(step("4_usage_disputes")));
  const [first] = versions;
  if (!first) return undefined;
  if (first.is_disputed !== "true") {
    return (
      `${plural(Number(first.record_count), "usage record")}, such as ${first.record_id} in ${first.source_file}, ` +
      "came with other values in an earlier export. The present values are used."
    );
  }
  const lines = versions.map(
    (copy) =>
      `  ${copy.source_file}: ${new Money(copy.quantity)} of ${copy.sku_name} on ${copy.bill_id} at ${copy.start_time}`,
  );
  throw new InputError(
    [
      `The copies of usage record ${first.record_id} disagree:`,
      ...lines,
      "Remove the export that is wrong, or export those days again. No costs were written for them.",
    ].join("\n"),
  );
}

/** The columns of a row of cloud cost. Those of clusters and pools are empty unless they are charged. */
export function cloudColumns({ accountDays }: Inputs): Sql {
  const none = typedNull("STRING");
  const machines = accountDays
    ? raw("cluster_id, instance_pool_id")
    : sql`${none} AS cluster_id, ${none} AS instance_pool_id`;
  return sql`record_id, account_id, workspace_id, warehouse_id, cloud, usage_date, cost, currency_code, ${machines}`;
}

/** The cloud cost of a range, from the sources and from the store, each row with the date that its export reached. */
function cloudRows(inputs: Inputs, range: DayRange): Sql {
  const { sources, files, rememberedCloudCost = [] } = inputs;
  // A file's reach is that of all its rows. A table is one export, whatever it reaches.
  const delivered = files
    ? sql`SELECT ${cloudColumns(inputs)}, source_file, export_reach FROM ${sources.cloud_cost} AS source_rows
      JOIN (SELECT source_file, max(usage_date) AS export_reach FROM ${sources.cloud_cost} GROUP BY source_file) USING (source_file)`
    : sql`SELECT ${cloudColumns(inputs)}, source_file, usage_date AS export_reach FROM ${sources.cloud_cost} AS source_rows`;
  return sql`SELECT * FROM (${unionOf([delivered, ...rememberedCloudCost])}) AS all_days WHERE ${within(raw("usage_date"), [range])}`;
}

export interface Records {
  readonly hasRepeats: boolean;
  readonly warning?: string;
}

/** Names the usage and cloud cost of a range that count `usage_records` and `cloud_records`. */
export async function stageRecords(
  inputs: Inputs,
  range: DayRange,
  around: Surroundings = { linked: [], usage: inputs.sources.usage, days: range },
): Promise<Records> {
  const { engine, sources, found, rememberedCloudCost = [] } = inputs;
  const usage = withBillId(inputs, sources.usage);
  await stageRanges(engine, "usage_rows", [range, ...around.linked], (part) =>
    sqlFile(step("1_usage_rows"), { usage, ...dayBounds(part) }, { more: moreColumns(inputs) }),
  );
  const hasCloudCost = found.includes("cloud_cost") || rememberedCloudCost.length > 0;
  const cloud_rows = cloudRows(inputs, range);
  const { checks, homeless } = await readAll<Record<"checks" | "homeless", Row>>(engine, {
    checks: sqlFile(step("2_usage_check")),
    homeless: hasCloudCost
      ? sql`SELECT warehouse_id FROM (${cloud_rows}) AS c
        WHERE warehouse_id <> '' AND account_id IS NULL AND workspace_id IS NULL LIMIT 1`
      : undefined,
  });
  const [check] = checks;
  if (check?.too_large) {
    throw new InputError(
      `${check.too_large} is more than any bill holds. A spreadsheet may have dropped its decimal point: export it again.`,
    );
  }
  const hasRepeats = check?.has_repeats === "true";
  const warning = hasRepeats ? await settleCopies(inputs) : undefined;
  // Usage is scanned for the workspaces only where a row lacks its own.
  if (homeless.length) {
    await stageRanges(engine, "warehouse_places", [around.days], (part) =>
      sqlFile(step("parts/warehouse_places"), { usage: around.usage, ...dayBounds(part) }),
    );
  }
  const machines = raw("account_id, workspace_id, warehouse_id, cluster_id, instance_pool_id");
  await perform(engine, [
    ["define", "usage_records", sql`SELECT * FROM ${scratch(hasRepeats ? "usage_versions" : "usage_rows")}`],
    [
      "define",
      "cloud_rows",
      homeless.length ? sqlFile(step("parts/with_workspace"), { cloud_rows }) : cloud_rows,
    ],
    [hasCloudCost ? "stage" : "light", "cloud_records", sqlFile(step("5_cloud_records"), { machines })],
  ]);
  await placeCloudCost(inputs, range, around, hasCloudCost);
  return { hasRepeats, warning };
}
