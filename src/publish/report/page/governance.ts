// What `tags check` and `policies check` last found.
import { formatAmount, plural } from "../../../base/values/format.js";
import type { GovernanceLine as Line } from "../governance.js";
import { amount } from "./cells.js";
import { type Child, card, h } from "./dom.js";
import { type TableColumn, table } from "./table.js";
import { capital, centsOf, dayName, money, percent, permille, rangeName, spoken } from "./wording.js";

const words = (label: string, textOf: (line: Line) => string | null): TableColumn<Line> => ({
  label,
  look: "words",
  cell: textOf,
  sortBy: textOf,
});

const COST: TableColumn<Line> = {
  label: "Cost",
  look: "number strong",
  cell: ({ cost, currency_code }) => amount(centsOf(cost), currency_code ?? ""),
  sortBy: ({ cost }) => centsOf(cost),
};
const COUNT: TableColumn<Line> = {
  label: "Resources",
  look: "number extra",
  cell: ({ resource_count }) => formatAmount(resource_count),
  sortBy: ({ resource_count }) => BigInt(resource_count),
};
const nameOf = ({ resource_name, resource_id }: Line): string | null => resource_name ?? resource_id;
const RESOURCE: TableColumn<Line> = {
  ...words("Resource", nameOf),
  cell: (line) => {
    // Several may have one name.
    const detail = [line.resource_type, line.resource_name && line.resource_id].filter(Boolean).join(" ");
    return h("span", {}, `${nameOf(line)} `, h("small", { class: "muted" }, detail));
  },
};
const POLICY = words("Policy", (line) => line.policy_name ?? "–");
const EXPECTED = words("Expected", (line) => line.expected);

function list(
  lines: readonly Line[],
  type: string,
  title: string,
  ...columns: readonly TableColumn<Line>[]
): Child[] {
  const rows = lines.filter(({ row_type }) => row_type === type);
  if (!rows.length) return [];
  const heading = rows.length < 1000 ? title : `${title}: the 1,000 costliest`;
  return [
    h("h3", {}, heading),
    table({ caption: title, rows, columns: [...columns, COST], sortedBy: "Cost" }),
  ];
}

const totalOf = (lines: readonly Line[], kind: string): Line | undefined =>
  lines.find((line) => line.row_type === "total" && line.kind === kind);

function figure(label: string, line: Line | undefined, { unlessNone = false } = {}): Child {
  if (!line || (unlessNone && line.resource_count === "0")) return null;
  const cost = money(centsOf(line.cost), line.currency_code ?? "");
  return h(
    "li",
    {},
    `${label} `,
    h("strong", {}, cost),
    ` on ${plural(Number(line.resource_count), "resource")}`,
  );
}

function section(id: string, title: string, lines: readonly Line[], figures: Child[], lists: Child[]): Child {
  const [first] = lines;
  if (!first) return null;
  const days = rangeName({ from: first.first_day, to: first.last_day });
  return card(
    id,
    title,
    `Checked on ${dayName(first.checked_on)}, with the cost of ${days}, whatever the filters say. A resource's whole cost stands in each of its rows.`,
    h("ul", { class: "totals" }, ...figures),
    ...lists,
  );
}

function tags(lines: readonly Line[]): Child {
  const [checked, atRisk] = [totalOf(lines, "checked"), totalOf(lines, "at_risk")];
  const [all, broken] = [BigInt(checked?.resource_count ?? 0), BigInt(atRisk?.resource_count ?? 0)];
  const figures = [
    h("li", {}, "Quality score ", h("strong", {}, percent(permille(all - broken, all)))),
    figure("Checked", checked),
    figure("At risk", atRisk),
    figure("Not assessed", totalOf(lines, "not_assessed"), { unlessNone: true }),
  ];
  const kind = words("Violation", (line) => capital(spoken(line.kind ?? "")));
  const key = words("Key", (line) => line.subject);
  return section("tags", "Tags", lines, figures, [
    ...list(
      lines,
      "violation",
      "Violations",
      RESOURCE,
      kind,
      key,
      words("Value", (line) => line.found),
      EXPECTED,
    ),
    ...list(
      lines,
      "key_cluster",
      "Similar keys",
      key,
      words("Spelt as", (line) => line.found),
      COUNT,
    ),
  ]);
}

function policies(lines: readonly Line[]): Child {
  const figures = [
    figure("Under a policy", totalOf(lines, "checked")),
    figure("In violation", totalOf(lines, "at_risk")),
    figure("Ungoverned", totalOf(lines, "ungoverned")),
    figure("Not fully known", totalOf(lines, "not_assessed"), { unlessNone: true }),
  ];
  const attribute = words("Attribute", (line) => line.subject);
  const value = words("Value", (line) => line.found ?? "not set");
  return section("policies", "Cluster policies", lines, figures, [
    ...list(lines, "policy", "Cost by policy", POLICY, COUNT),
    ...list(lines, "violation", "Violations", RESOURCE, POLICY, attribute, value, EXPECTED),
    ...list(lines, "ungoverned", "Without a policy", RESOURCE),
    ...list(
      lines,
      "unknown",
      "Unknown, and so no pass",
      POLICY,
      attribute,
      words("Because", (line) => line.found),
      COUNT,
    ),
  ]);
}

/** A card for each check that has run. */
export const governance = (lines: readonly Line[]): Child[] => [
  tags(lines.filter(({ check_name }) => check_name === "tags")),
  policies(lines.filter(({ check_name }) => check_name === "policies")),
];
