// A small synthetic account with sound sources: no day is missing, and every statement runs in a billed hour.
import dayjs from "dayjs";
import { cloudCost, event, price, statement, usage, warehouseInfo } from "../support/rows.js";

const FIRST_DAY = "2026-01-19";
const SERVERLESS = "PREMIUM_SERVERLESS_SQL_COMPUTE";
const PEOPLE = ["ann", "bob", "cy", "dee"].map((name) => `${name}@example.com`);

/** Each is a day whose first hour is billed again, and the day on which that arrives. */
const CORRECTIONS = [
  { day: "2026-01-22", arrives: "2026-02-20", dbu: "3.5" },
  { day: "2026-02-10", arrives: "2026-03-20", dbu: "11.25" },
];

/** w1 is classic, with cloud cost, and runs from 09:00 to 11:00. w2 is serverless, and runs from 14:00 to 15:00. */
function dayOf(day: string, n: number) {
  const at = (time: string) => `${day} ${time}`;
  const bill = (warehouse: string, hour: string, dbu: string, columns = {}) =>
    usage({ warehouse, dbu, start: at(hour), record_id: `${warehouse}-${day}-${hour}`, ...columns });
  const work = (warehouse: string, person: number, start: string, end: string, columns = {}) =>
    statement({
      warehouse,
      user: PEOPLE[person],
      start: at(start),
      end: at(end),
      task: 1000 * (1 + ((n + 3 * person) % 7)),
      execution: 700 + 90 * person,
      compilation: 11 + (n % 5),
      statement_id: `${warehouse}-${day}-${start}`,
      ...columns,
    });
  return {
    usage: [
      bill("w1", "09:00", `${8 + (n % 4)}.137`),
      bill("w1", "10:00", `${14 + (n % 3)}.5`),
      bill("w2", "14:00", `${5 + (n % 5)}.333333`, { sku: SERVERLESS }),
    ],
    history: [
      work("w1", 0, "09:01", "09:30"),
      work("w1", 1, "09:20", "09:55", { query_source: { dashboard_id: "dashboard-1" } }),
      work("w1", 2, "10:02", "10:41"),
      work("w1", n % 4, "10:30", "10:50"),
      work("w2", 3, "14:01", "14:20"),
      work("w2", n % 3, "14:25", "14:50", { client_application: "Power BI" }),
    ],
    events: [
      event({ at: at("09:00"), clusters: 1 }),
      event({ at: at("10:15"), clusters: 2, type: "SCALED_UP" }),
      event({ at: at("11:00"), clusters: 0 }),
      event({ at: at("14:00"), clusters: 1, warehouse: "w2" }),
      event({ at: at("15:00"), clusters: 0, warehouse: "w2" }),
    ],
    cloud_cost: [cloudCost({ day, cost: `${3 + (n % 3)}.07` })],
  };
}

/** The system tables as exported on the morning of `today`. */
export function sourcesOn(today: string) {
  const first = dayjs.utc(FIRST_DAY);
  const days = Array.from({ length: dayjs.utc(today).diff(first, "day") }, (_, n) =>
    dayOf(first.add(n, "day").format("YYYY-MM-DD"), n),
  );
  const all = (source: string) => days.flatMap((day) => day[source]);
  const corrections = CORRECTIONS.filter(({ arrives }) => arrives < today).flatMap(({ day, dbu }) => {
    const original = all("usage").find((row) => row.usage_date === day);
    const again = (record_type: string, usage_quantity: string) => ({
      ...original,
      record_id: `${original.record_id}-${record_type}`,
      record_type,
      usage_quantity,
    });
    return [again("RETRACTION", `-${original.usage_quantity}`), again("RESTATEMENT", dbu)];
  });
  return {
    usage: [...all("usage"), ...corrections],
    prices: [price({ amount: "0.55" }), price({ amount: "0.63", list: "0.7", sku: SERVERLESS })],
    history: all("history"),
    events: all("events"),
    warehouses: [warehouseInfo({}), warehouseInfo({ warehouse: "w2", name: "Ad hoc" })],
    cloud_cost: all("cloud_cost"),
  };
}

/** Cy is split by percent, Bob moves in February, and Dee is in no file. */
export const FILES = {
  "users.csv": `Email,Display Name,Department,Cost Center,Percent
ann@example.com,"=Analyst, ""A"" (synthetic)",Sales,0410,
bob@example.com,Analyst B (synthetic),Sales,0410,
cy@example.com,Engineer C (synthetic),Ops,0900,60
cy@example.com,Engineer C (synthetic),Finance,0120,40
`,
  "move.csv": "Email,Department,Cost Center\nbob@example.com,Ops,0900\n",
  "budgets.yml": `budgets:
  - { department: Sales, dbu_cost_limit: 20, cloud_cost_limit: 500, start_date: 2026-01-01 }
  - { department: Ops, dbu_cost_limit: 150, start_date: 2026-01-01 }
  - { department: Finance, cloud_cost_limit: 1, start_date: 2026-01-01 }
`,
  "policies.json": JSON.stringify([
    { policy_id: "p1", definition: { autotermination_minutes: { type: "range", maxValue: 10 } } },
  ]),
  "bad-users.csv": "Email,Department,Percent\nann@example.com,Sales,170\n",
  "bad-settings.yml": "lookback_dais: 3\n",
};

/** What the stand-in for Okta lists. */
export const OKTA_USERS = [{ id: "okta-1", profile: { login: "dee@example.com", department: "Finance" } }];

export const settingsFor = (method: string, oktaUrl: string) => ({
  allocation: { method, idle: method === "timeline" ? "separate" : "shared" },
  pricing: { discounts: [{ sku: "*SERVERLESS*", percent: 15 }] },
  directory: { okta: { url: oktaUrl }, owners: [{ warehouse: "w1", entities: { department: "Ops" } }] },
  budgets: { file: "budgets.yml" },
  alerts: { channels: { finops: { type: "webhook", url: { env: "WEBHOOK_URL" } } } },
});
