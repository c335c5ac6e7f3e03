import { dayBounds } from "../../base/sql/bounds.js";
import type { Column, Row } from "../../base/sql/rows.js";
import { raw, type Sql, sql, sqlFile, table } from "../../base/sql/sql.js";
import type { DayRange } from "../../base/values/day.js";
import type { Engine } from "../../data/engines/engine.js";
import type { ExportSettings } from "../../data/settings/export.js";
import type { Selection } from "../../data/store/select.js";
import { AMOUNT, FOCUS_COLUMNS, PRICE, PRODUCT } from "./focus-columns.js";
import { paidCharges, readStretches, type Stretch } from "./focus-payers.js";
import { focusWriter } from "./focus-row.js";
import { readTags } from "./focus-tags.js";
import { readPacked } from "./packed.js";
import { readRegions } from "./regions.js";

const texts = (...names: readonly string[]): Column[] => names.map((name) => ({ name, type: "STRING" }));

/** In the order in which the rows are sorted. */
const CHARGE_COLUMNS: readonly Column[] = [
  { name: "billing_date", type: "DATE" },
  ...texts("account_id", "workspace_id", "product", "resource_type", "resource_id"),
  ...texts("user_name", "basis", "cost_kind", "sku_name"),
  { name: "net_price", type: PRICE },
  { name: "list_price", type: PRICE },
  { name: "quantity", type: AMOUNT },
  { name: "cost", type: AMOUNT },
  { name: "list_cost", type: PRODUCT },
  { name: "pricing_quantity", type: PRODUCT },
  { name: "share_percent", type: "DECIMAL(17,14)" },
  ...texts("user_id", "cloud", "currency_code", "method", "unit", "shown_resource", "display_name"),
];

/** What every row of a charge repeats. */
const CHARGE = [
  ...[
    "billing_date",
    "account_id",
    "workspace_id",
    "product",
    "resource_type",
    "resource_id",
    "resource_name",
  ],
  ...["cloud", "user_name", "user_id", "basis", "currency_code", "method", "share_percent"],
];

function chargesOf(stretch: Stretch): Sql {
  const shared = { ...dayBounds(stretch), net_price: sqlFile("publish/export/net_price") };
  return sqlFile("publish/export/focus", {
    ...shared,
    products: sqlFile("publish/export/focus_products", shared),
    charge: raw(CHARGE.join(", ")),
    paid_charges: paidCharges(stretch, CHARGE),
  });
}

/** The allocation as FOCUS 1.3 split-cost rows. */
export function selectFocus(range: DayRange, settings: ExportSettings): Selection {
  async function* read(engine: Engine): AsyncIterable<Row[]> {
    const workspaces = await engine.query(
      sql`SELECT workspace_id, workspace_name FROM ${table("workspace")}`,
    );
    const workspaceNames = new Map(workspaces.map((row) => [row.workspace_id, row.workspace_name]));
    const regionOf = await readRegions(engine, settings.regions);
    for (const stretch of await readStretches(engine, range)) {
      const focusRow = focusWriter(settings, regionOf, await readTags(engine, stretch), workspaceNames);
      const columns = [...CHARGE_COLUMNS, ...(stretch.names.length ? texts("payers") : [])];
      for await (const rows of readPacked(engine, columns, chargesOf(stretch))) yield rows.map(focusRow);
    }
  }
  return { columns: FOCUS_COLUMNS, read };
}
