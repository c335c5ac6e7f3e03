// The weights stage of product-days: from each bill to its resources, and to those who are charged for them.
import { quickUserName } from "../../base/names/user-name.js";
import { largestRemainder } from "../../base/split/largest-remainder.js";
import { nullColumn } from "../../base/sql/nulls.js";
import { type Bindings, join, literal, raw, type Sql, scratch, sql, table } from "../../base/sql/sql.js";
import { perform, type Step } from "../../data/engines/steps.js";
import type { Batch } from "./batch.js";
import { type ClusterPass, chargeClusters } from "./clusters.js";
import { freshName, PRODUCTS } from "./kinds.js";
import { filesOf } from "./pipeline.js";
import type { Detail } from "./statements.js";

const AMOUNTS = {
  amounts: Object.entries({ dbu: "dbu", cost: "dbu_cost", cloud_cost: "cloud_cost" }).map(
    ([amount, billed]) => ({
      amount: raw(amount),
      billed: raw(billed),
    }),
  ),
};

function noRows(numbers: readonly string[], texts: readonly string[] = []): Sql {
  const columns = ["part_key", ...texts, ...numbers].map((name) =>
    nullColumn({ name, type: texts.includes(name) ? "STRING" : "BIGINT" }),
  );
  return sql`SELECT ${join(columns)} WHERE false`;
}

/** `measured_parts`: each product-day's rounded bill, split to its resources and their identities. */
function partSteps(batch: Batch): Step[] {
  const file = filesOf(batch);
  const split = largestRemainder({
    parts: file("products/3_weights", {}, AMOUNTS),
    group: ["day_key"],
    tieBreak: "resource_type, resource_id, user_name",
    weightOf: { day_dbu: "dbu_weight", day_cost: "cost_weight", day_cloud_cost: "cloud_cost_weight" },
    spareWeight: "0",
  });
  return [
    ["define", "product_bills", file("products/1_bills")],
    ["define", "product_records", file("products/1_records")],
    ["light", "product_sums", file("products/1_sums", { identity: quickUserName(raw("r.identity_name")) })],
    ["stage", "product_amounts", file("products/2_amounts")],
    ["stage", "measured_parts", file("products/4_parts", { split }, AMOUNTS)],
  ];
}

const productDays = (batch: Batch): Sql =>
  filesOf(batch)("products/product_day", { settings: literal(JSON.stringify(batch.rules)) });

/** Gives the products' tables their fresh rows, once `stageCommands` has run. */
export async function chargeProducts(batch: Batch, detail?: Detail): Promise<ClusterPass | undefined> {
  const file = filesOf(batch);
  await perform(batch.engine, partSteps(batch));
  const clusters = await chargeClusters(batch, detail);
  const shares = clusters
    ? file("products/6_cluster_shares")
    : noRows(["dbu", "cost", "cloud_cost", "idle_cost"], ["user_name", "basis"]);
  const counts = clusters
    ? file("products/6_cluster_counts")
    : noRows(["command_count", "busy_minutes", "described_count"]);
  const measured = { parts: scratch("measured_parts"), shares: scratch("measured_shares") };
  await perform(batch.engine, [
    ["define", "measured_shares", shares],
    ["define", "part_counts", counts],
    ["stage", "new_cost_resource_day", file("products/cost_resource_day", measured)],
    ["light", "new_product_line", file("products/product_line")],
    ["stage", "new_product_day", productDays(batch)],
  ]);
  return clusters;
}

/** The same rows, with the shares and names that the store gives in place of sources that are gone. */
export function storedProductSteps(batch: Batch, tables: Bindings): Step[] {
  const file = filesOf(batch);
  const split = largestRemainder({
    parts: file("stored_shares/product_parts", tables),
    group: ["part_key"],
    tieBreak: "user_name",
    weightOf: { dbu: "dbu_weight", cost: "cost_weight", cloud_cost: "cloud_weight" },
    spareWeight: "spare_weight",
  });
  const stored = {
    parts: sql`(${file("stored_shares/product_names", tables)})`,
    shares: scratch("stored_shares"),
  };
  return [
    ["stage", "stored_shares", file("stored_shares/product_shares", { split })],
    ["stage", "new_cost_resource_day", file("products/cost_resource_day", stored)],
    [
      "stage",
      "new_product_day",
      file("stored_shares/product_days", { ...tables, measured: productDays(batch) }),
    ],
  ];
}

/** No fresh rows, for days on which the products are no longer charged. */
export const noProductSteps = (tables: Bindings): Step[] =>
  PRODUCTS.tables.map((name) => [
    "light",
    freshName(PRODUCTS, name),
    sql`SELECT * FROM ${tables[`table.${name}`] ?? table(name)} AS t WHERE false`,
  ]);
