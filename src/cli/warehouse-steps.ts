// A charge on a warehouse, for people.
import { formatAmount as amount, plural, printable } from "../base/values/format.js";
import type { ExplainedCharge } from "../charge/explain/explain.js";
import type { Workings } from "../charge/explain/workings.js";
import { INDENT, METHOD_STEPS } from "./method-steps.js";

const IDLE_BASIS: Readonly<Record<string, string>> = {
  measured: "measured from warehouse events",
  estimated: "estimated from the auto-stop time",
  mixed: "partly measured, partly estimated",
};

/** Rounded to six places at most, without zeros at the end. A share is not money, so a number will do. */
const percent = (share: string | null): string =>
  share === null
    ? "-"
    : `${Number(share)
        .toFixed(6)
        .replace(/\.?0+$/, "")}%`;

function billLines({ bill, currency_code }: ExplainedCharge): string[] {
  if (!bill) return [];
  const lines = bill.lines.map(({ sku_name, dbu, price, discount_percent, dbu_cost }) => {
    const discount = discount_percent === "0" ? "" : ` less ${discount_percent}%`;
    const cost = price === null ? ", no price" : ` x ${price}${discount} = ${amount(dbu_cost)}`;
    return `${INDENT}${printable(sku_name)}: ${amount(dbu)} DBU${cost}`;
  });
  const cloud = bill.cloud_cost === null ? "" : `, cloud cost ${amount(bill.cloud_cost)}`;
  const cost = bill.dbu_cost === null ? "no priced DBUs" : `${amount(bill.dbu_cost)} ${currency_code}`;
  const basis = IDLE_BASIS[bill.idle_basis ?? ""];
  return [
    "  The warehouse's bill",
    ...lines,
    `${INDENT}Rounded once: ${amount(bill.dbu)} DBU, ${cost}${cloud}`,
    ...(basis
      ? [`${INDENT}Idle: ${amount(bill.idle_dbu)} DBU, cost ${amount(bill.idle_cost)} (${basis})`]
      : []),
    ...(bill.idle_basis === "unobserved"
      ? [`${INDENT}Neither statements nor events were seen: it may be in another region.`]
      : []),
  ];
}

function roundingLine(label: string, step: Workings["dbu_cost"]): string[] {
  if (!step) return [];
  const cent =
    step.rounding === "0.00" ? "rounded down" : `${step.rounding} added for one of the largest remainders`;
  return [
    `${INDENT}${label}: ${percent(step.share_percent)} of ${amount(step.shared)} = ${amount(step.exact)}; ${amount(step.rounded_down)}, ${cent}`,
  ];
}

function shareLines(charge: ExplainedCharge): string[] {
  const { workings, stored, bill, settings } = charge;
  if (!workings || !settings) return [];
  const { method, idle } = settings.allocation;
  return [
    `  Their share, by the ${method} method: ${amount(stored.statement_count)} of ${plural(bill?.statement_count ?? 0, "statement")}`,
    ...METHOD_STEPS[method](workings, charge),
    idle === "separate" ? "  The split, after the idle part has gone to (idle)" : "  The split",
    ...roundingLine("DBU", workings.dbu),
    ...roundingLine("Cost", workings.dbu_cost),
  ];
}

export function chargeLines(charge: ExplainedCharge): string[] {
  const { stored, warehouse_name, warehouse_id } = charge;
  const cloud = stored.cloud_cost === null ? "" : `, cloud cost ${amount(stored.cloud_cost)}`;
  return [
    "",
    printable(
      `${charge.billing_date}, warehouse ${warehouse_name ? `${warehouse_name} (${warehouse_id})` : warehouse_id}`,
    ),
    ...billLines(charge),
    ...shareLines(charge),
    "  Stored",
    `${INDENT}${amount(stored.dbu)} DBU, cost ${amount(stored.dbu_cost)} ${charge.currency_code ?? ""}${cloud}, share ${percent(stored.share_percent)}`,
    ...(stored.idle_dbu === null
      ? []
      : [`${INDENT}of which idle: ${amount(stored.idle_dbu)} DBU, cost ${amount(stored.idle_cost)}`]),
    ...(charge.note ? [`  ${charge.note}`] : []),
  ];
}
