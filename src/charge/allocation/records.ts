// From the rows that were delivered to the records that count, each once.
import { InputError } from "../../base/errors.js";
import { dayBounds } from "../../base/sql/bounds.js";
import type { Row } from "../../base/sql/rows.js";
import { scratch, sql, sqlFile } from "../../base/sql/sql.js";
import type { DayRange } from "../../base/values/day.js";
import { plural } from "../../base/values/format.js";
import { Money } from "../../base/values/money.js";
import { readAll } from "../../data/engines/steps.js";
import { moreColumns, withBillId } from "./bill-id.js";
import type { Surroundings } from "./cloud-places.js";
import { homelessIn, stageCloudRecords } from "./cloud-records.js";
import type { Inputs } from "./inputs.js";
import { stageRanges } from "./scans.js";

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

export interface Records {
  readonly hasRepeats: boolean;
  /** Whether a warehouse's bill holds usage of another product, which only names it. */
  readonly hasOtherProducts: boolean;
  readonly warning?: string;
}

/** Names the usage and cloud cost of a range that count `usage_records` and `cloud_records`. */
export async function stageRecords(
  inputs: Inputs,
  range: DayRange,
  around: Surroundings = { linked: [], usage: inputs.sources.usage, days: range },
): Promise<Records> {
  const { engine, sources } = inputs;
  const usage = withBillId(inputs, sources.usage);
  await stageRanges(engine, "usage_rows", [range, ...around.linked], (part) =>
    sqlFile(step("1_usage_rows"), { usage, ...dayBounds(part) }, { more: moreColumns(inputs) }),
  );
  const { checks, homeless } = await readAll<Record<"checks" | "homeless", Row>>(engine, {
    checks: sqlFile(step("2_usage_check")),
    homeless: homelessIn(inputs, range),
  });
  const [check] = checks;
  if (check?.too_large) {
    throw new InputError(
      `${check.too_large} is more than any bill holds. A spreadsheet may have dropped its decimal point: export it again.`,
    );
  }
  const hasRepeats = check?.has_repeats === "true";
  const warning = hasRepeats ? await settleCopies(inputs) : undefined;
  await engine.define(
    "usage_records",
    sql`SELECT * FROM ${scratch(hasRepeats ? "usage_versions" : "usage_rows")}`,
  );
  await stageCloudRecords(inputs, range, around, homeless.length > 0);
  return { hasRepeats, hasOtherProducts: check?.has_other_products === "true", warning };
}
