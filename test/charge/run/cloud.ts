// Short ways to write synthetic machines, their usage and the cloud's exports of them, at a price of 1.
import { mkdirSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { awsLine } from "../../data/sources/cloud.js";
import { csv } from "../../data/sources/files/folder.js";
import { productUsage } from "../../support/account-rows.js";
import type { World } from "../../support/world.js";

export const ACCOUNT = { scope: "account" };

/** A classic job's usage on a day such as "02-10". */
export const job = (day: string, job_id: string, cluster_id: string, { pool = null, ...more } = {}) =>
  productUsage({
    product: "JOBS",
    dbu: "10",
    start: `2026-${day} 10:00`,
    ids: { job_id, cluster_id, instance_pool_id: pool },
    by: { run_as: "ann" },
    ...more,
  });

export const onCluster = (ClusterId: string) => ({ Vendor: "Databricks", ClusterId });
export const inPool = (DatabricksInstancePoolId: string, ClusterId?: string) => ({
  ...onCluster(ClusterId),
  DatabricksInstancePoolId,
});
export const ofWarehouse = (SqlEndpointId: string, cluster?: string) => ({
  ...onCluster(cluster),
  SqlEndpointId,
});

/** A line of an AWS report. `period` is a month such as "03". */
export const line = (
  day: string,
  cost,
  tags,
  { machine = "", account = "111", period = day.slice(0, 2) } = {},
) =>
  awsLine(String(cost), tags, {
    line_item_usage_start_date: `2026-${day}T10:00:00Z`,
    bill_billing_period_start_date: `2026-${period}-01T00:00:00Z`,
    line_item_usage_account_id: account,
    line_item_resource_id: machine,
  });

/** Writes files among a world's exports, and removes those that are null. */
export function put(world: Pick<World, "folder" | "file">, files: Record<string, object[] | null>): void {
  for (const [name, lines] of Object.entries(files)) {
    const path = join(world.folder, "exports", name);
    mkdirSync(dirname(path), { recursive: true });
    if (lines) world.file(`exports/${name}`, csv(lines));
    else rmSync(path);
  }
}

/** Each row of cost_day that has cloud cost, as "day resource cost". */
export const cloudCosts = async (world: World) =>
  (await world.rows("cost_day"))
    .filter(({ cloud_cost }) => cloud_cost !== null)
    .map((row) => `${row.billing_date.slice(5)} ${row.resource_id} ${row.cloud_cost}`)
    .sort();
