// The synthetic account's tree, users, rules and budgets, as the files that a finance team would keep.

import { createHash } from "node:crypto";
import { addDays, type Day } from "../../base/values/day.js";
import { Money } from "../../base/values/money.js";
import type { BudgetStatus } from "../../control/budgets/status.js";
import {
  AIRFLOW_DAG,
  COST_CENTER_TAG,
  DEMO_SIZE,
  DEPARTMENTS,
  POLLER,
  PRINCIPALS,
  people,
  streams,
} from "./cast.js";

const csv = (rows: readonly (readonly string[])[]): string =>
  rows.map((row) => `${row.join(",")}\n`).join("");
const [SALES, MARKETING, FINANCE, ENGINEERING, DATA_SCIENCE] = DEPARTMENTS;

const center = (
  division: string,
  { name: department }: { name: string },
  id: string,
  name: string,
): Center => ({
  division,
  department,
  id,
  name,
});
type Center = Readonly<Record<"division" | "department" | "id" | "name", string>>;

const FIELD_SALES = center("Commercial", SALES, "0410", "Field sales");
const CAMPAIGNS = center("Commercial", MARKETING, "0430", "Campaigns");
const CONTROLLING = center("Corporate", FINANCE, "0120", "Controlling");
const PLATFORM = center("Technology", ENGINEERING, "0900", "Data platform");
const INSIGHT = center("Technology", DATA_SCIENCE, "0960", "Customer insight");
const CENTERS = [
  FIELD_SALES,
  center("Commercial", SALES, "0420", "Inside sales"),
  CAMPAIGNS,
  CONTROLLING,
  center("Corporate", FINANCE, "0130", "Treasury"),
  PLATFORM,
  center("Technology", ENGINEERING, "0910", "Product engineering"),
  center("Technology", DATA_SCIENCE, "0950", "Models"),
  INSIGHT,
];

/** In the reorganisation, one cost centre moves to another division. */
export function treeFile(today: Day): string {
  const row = ({ division, department, id, name }: Center, from = ""): string[] => [
    ...[division, department, id, name],
    ...[`${name.toLowerCase().replace(" ", ".")}.lead@example.com`, from],
  ];
  return csv([
    ["Division", "Department", "Cost Center", "Name", "Owner", "From"],
    ...CENTERS.map((one) => row(one)),
    row({ ...CAMPAIGNS, id: INSIGHT.id, name: INSIGHT.name }, addDays(today, -20)),
  ]);
}

/** One sales analyst moves to Marketing, and the newest colleague is not in the directory yet. */
export function usersFile(today: Day): string {
  const everyone = people(DEMO_SIZE).slice(0, -1);
  const mover = everyone.find(({ department }) => department === SALES)?.email ?? "";
  const row = (user: string, label: string, { id }: Center, start = addDays(today, -DEMO_SIZE.days)) => [
    user,
    label,
    id,
    start,
  ];
  return csv([
    ["Email", "Display Name", "Cost Center", "Start Date"],
    ...everyone.map(({ email, department }, n) => {
      const own = CENTERS.filter((one) => one.department === department.name);
      return row(email, "", own[n % own.length] as Center);
    }),
    row(mover, "", CAMPAIGNS, addDays(today, -40)),
    ...Object.values(PRINCIPALS).map(({ name, label }) => row(name, label, PLATFORM)),
    row(POLLER, "", PLATFORM),
  ]);
}

/** Without these, the platform team would pay for all that runs under a service principal. */
export const RULES = `rules:
  - name: dbt by cost centre
    when: { user: ${PRINCIPALS.dbt.name} } # dbt
    charge: { cost_center: { query_tag: ${COST_CENTER_TAG} } }
  - name: Ledger feed
    when: { user: ${PRINCIPALS.airflow.name}, workload: "airflow_task:${AIRFLOW_DAG}.*" } # Airflow
    charge: { cost_center: "${CONTROLLING.id}" }
  - name: Churn model
    when: { resource: churn-model }
    charge: { cost_center: { split: { "${FIELD_SALES.id}": 60, "${CAMPAIGNS.id}": 40 } } }
  - name: BI refreshes
    when: { user: ${PRINCIPALS.bi.name} } # what the BI tool runs for nobody in particular
    charge: { cost_center: { share: cost } }
`;

function limitFor({ organizational_entity_value: department, spent, forecast }: BudgetStatus): string {
  const [soFar, expected] = [new Money(spent ?? 0), new Money(forecast ?? 0)];
  if (department === ENGINEERING.name) return soFar.times("0.9").floor().toFixed();
  if (department === FINANCE.name) return soFar.plus(expected).div(2).toFixed(2, Money.ROUND_UP);
  return expected.times("1.4").toNearest(100, Money.ROUND_UP).toFixed();
}

/**
 * A budget for each department. Given the month's figures, the limits are set around them, so that on any date one is
 * exceeded and one is forecast to be (but for a month's last day, which leaves nothing to forecast).
 */
export function budgetsFile(today: Day, figures: readonly BudgetStatus[] = []): string {
  const start = addDays(today, -DEMO_SIZE.days);
  const limit = (department: string): string => {
    const found = figures.find((status) => status.organizational_entity_value === department);
    return found ? limitFor(found) : "1000000";
  };
  return csv([
    ["Department", "DBU Cost Limit", "Start Date"],
    ...DEPARTMENTS.map(({ name }) => [name, limit(name), start]),
  ]);
}

const DASHBOARDS = ["Revenue", "Pipeline", "Campaigns", "Cash flow", "Web traffic", "Churn", "Stock levels"];

/** What a workspace would list, under the ids that sql/setup/demo/history.sql gives. */
export function namesFile(): string {
  const md5 = (text: string): string => createHash("md5").update(text).digest("hex");
  const ofStreams = streams(DEMO_SIZE).rows.flatMap(({ origin, stream }) => {
    if (origin === "job") return `job,${900_000_000_000n + BigInt(stream ?? 0)},Load sources`;
    if (origin === "alert") return `alert,${md5(`alert${stream}`)},Uptime check`;
    return origin === "notebook"
      ? `notebook,${3_000_000_000_000_000n + BigInt(stream ?? 0)},Analysis ${stream}`
      : [];
  });
  const dashboards = DASHBOARDS.map((name, n) => `dashboard,${md5(`dashboard${n}`)},${name}`);
  return ["Type,Id,Name", ...dashboards, `genie_space,${md5("genie")},Ask marketing`, ...ofStreams, ""].join(
    "\n",
  );
}
