// A user's charges beyond the warehouses: what the store says of each, and their spells on shared clusters.
import { InputError } from "../../base/errors.js";
import { IDLE } from "../../base/names/user-name.js";
import type { Row } from "../../base/sql/rows.js";
import { raw, sqlFile, value } from "../../base/sql/sql.js";
import type { Day, DayRange } from "../../base/values/day.js";
import { groupBy } from "../../base/values/grouping.js";
import { Money } from "../../base/values/money.js";
import type { Session } from "../../data/session.js";
import { rulesSchema } from "../../data/settings/schema.js";
import type { Amounts } from "../allocation/amounts.js";
import { batchOf } from "../allocation/batch.js";
import { stageBills } from "../allocation/bills.js";
import { stageCommands } from "../allocation/clusters.js";
import { openInputs } from "../allocation/inputs.js";
import { chargeProducts } from "../allocation/products.js";
import { recall } from "../intake/records.js";
import { type PresenceSteps, presenceSteps } from "./spells.js";
import { ofUser } from "./stored.js";

type Texts<Sure extends string, Unsure extends string> = Readonly<
  Record<Sure, string> & Record<Unsure, string | null>
>;
type ProductLine = Texts<"sku_name" | "usage_unit" | "quantity" | "discount_percent", "price" | "dbu_cost">;
type Named = Texts<
  "billing_date" | "account_id" | "workspace_id" | "product" | "resource_type" | "resource_id" | "basis",
  "workspace_name" | "resource_name" | "currency_code"
>;

export interface ClusterSteps extends Pick<PresenceSteps, "spells"> {
  readonly auto_stop_minutes: number;
  /** known (from the clusters table) or assumed (from the settings). */
  readonly auto_stop_basis: string;
  readonly command_count: number;
  readonly own_command_count: number;
}

/** One stored row of `cost_resource_day`, with the resource and the product's bill that it is a part of. */
export type ResourceCharge = Named & {
  readonly bill: Amounts & { readonly lines: readonly ProductLine[] };
  readonly resource: Amounts;
  readonly stored: Amounts & { readonly idle_cost: string | null };
  /** For a measured charge; `note` says why it is lacking. */
  readonly presence: ClusterSteps | null;
  readonly note: string | null;
};

const RESHARED =
  "The bill was corrected after its sources had gone, so it was split by the shares stored earlier.";
const CHANGED = "The sources no longer give this charge, so its spells cannot be shown.";

const keyBy = (row: Row, ...names: readonly string[]): string =>
  JSON.stringify(names.map((name) => row[name]));
const productOf = (row: Row): string => keyBy(row, "billing_date", "account_id", "workspace_id", "product");
const clusterOf = (row: Row): string => keyBy(row, "billing_date", "workspace_id", "resource_id");
const plain = (amount: string): string => new Money(amount).toFixed();

const amountsOf = (row: Row, prefix = ""): Amounts => ({
  dbu: row[`${prefix}dbu`] ?? "0.00",
  dbu_cost: row[`${prefix}dbu_cost`] ?? null,
  cloud_cost: row[`${prefix}cloud_cost`] ?? null,
});

function lineOf({
  sku_name,
  usage_unit,
  quantity,
  price,
  discount_percent,
  dbu_cost,
}: ProductLine): ProductLine {
  return {
    sku_name,
    usage_unit,
    quantity: plain(quantity),
    price: price && plain(price),
    discount_percent: plain(discount_percent),
    dbu_cost: dbu_cost && plain(dbu_cost),
  };
}

function stepsOf(day: Row, spells: readonly Row[], beyond: Row): ClusterSteps {
  const both = (dbu?: string | null, cost?: string | null): Record<"dbu" | "cost", Money> => ({
    dbu: new Money(dbu ?? 0),
    cost: new Money(cost ?? 0),
  });
  const amounts = { shared: both(day.shared_dbu, day.shared_cost), own: both(day.dbu, day.cost) };
  return {
    auto_stop_minutes: Number(day.auto_stop_minutes),
    auto_stop_basis: day.auto_stop_basis ?? "",
    command_count: Number(day.command_count),
    own_command_count: Number(day.own_command_count),
    spells: presenceSteps(spells, beyond, { ...amounts, priced: day.shared_cost !== null }).spells,
  };
}

/** Computes the measured charges again. Only those that come out as they are stored get their steps. */
async function rework(session: Session, user: string, rows: readonly Row[]): Promise<Map<Row, ClusterSteps>> {
  const steps = new Map<Row, ClusterSteps>();
  if (rows.length === 0) return steps;
  const inputs = await recall(
    await openInputs({ ...session, settings: { ...session.settings, scope: "account" }, warn: () => {} }),
  );
  for (const [settings, own] of groupBy(rows, (row) => row.settings ?? "{}")) {
    const range = { from: own[0].billing_date as Day, to: own.at(-1)?.billing_date as Day };
    const billed = await stageBills(inputs, rulesSchema.parse(JSON.parse(settings)), range);
    await stageCommands(billed, range);
    const clusters = await chargeProducts(batchOf(billed, range));
    if (!clusters) continue;
    const read = (name: string): Promise<Row[]> =>
      session.engine.query(
        clusters.own(sqlFile(`charge/explain/${name}`, { ...clusters.batch.bindings, user: value(user) })),
      );
    const byDay = async (name: string): Promise<Map<string, Row[]>> =>
      groupBy(await read(name), (row) => row.day_key ?? "");
    const days = new Map((await read("cluster_days")).map((day) => [clusterOf(day), day]));
    const [spells, beyond] = [await byDay("spells"), await byDay("beyond_spells")];
    for (const row of own) {
      const day = days.get(clusterOf(row));
      if (!day || day.dbu !== row.dbu || day.cost !== (row.dbu_cost ?? "0.00")) continue;
      steps.set(
        row,
        stepsOf(day, spells.get(day.day_key ?? "") ?? [], beyond.get(day.day_key ?? "")?.[0] ?? {}),
      );
    }
  }
  return steps;
}

export async function resourceCharges(
  session: Session,
  user: string,
  range: DayRange,
): Promise<ResourceCharge[]> {
  const { engine } = session;
  const bindings = ofUser(user, range);
  const amounts = ["dbu", "dbu_cost", "cloud_cost"].map((name) => ({ amount: raw(name) }));
  const rows = await engine.query<Named & Row>(
    sqlFile("charge/explain/resource_charges", bindings, { amounts }),
  );
  if (rows.length === 0) return [];
  const lines = groupBy(
    await engine.query<ProductLine>(sqlFile("charge/explain/product_lines", bindings)),
    productOf,
  );
  const measured = rows.filter(({ basis }) => basis === "measured" && user !== IDLE);
  // The stored figures are still worth showing once the exports are gone.
  const steps = await rework(session, user, measured).catch((error: unknown) => {
    if (!(error instanceof InputError)) throw error;
    return new Map<Row, ClusterSteps>();
  });
  return rows.map((row) => {
    const { billing_date, account_id, workspace_id, workspace_name, product, basis, currency_code } = row;
    const why = row.shares_from === "stored" ? RESHARED : CHANGED;
    return {
      ...{ billing_date, account_id, workspace_id, workspace_name, product, basis, currency_code },
      resource_type: row.resource_type,
      resource_id: row.resource_id,
      resource_name: row.resource_name,
      bill: { ...amountsOf(row, "product_"), lines: (lines.get(productOf(row)) ?? []).map(lineOf) },
      resource: amountsOf(row, "resource_"),
      stored: { ...amountsOf(row), idle_cost: row.idle_cost ?? null },
      presence: steps.get(row) ?? null,
      note: row.basis === "measured" && user !== IDLE && !steps.has(row) ? why : null,
    };
  });
}
