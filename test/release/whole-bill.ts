// The account of account.ts with the rest of its bill, and with exports that are not sound.
import { together } from "../control/savings/account.js";
import {
  clusterInfo,
  command,
  jobInfo,
  jobRun,
  nodeMinute,
  productUsage,
  workspaceInfo,
} from "../support/account-rows.js";
import { cloudCost, price, statement, usage } from "../support/rows.js";
import { settingsFor, sourcesOn } from "./account.js";

/** After it is computed, two of its statements leave the exports and another comes. */
const KEPT_DAY = "2026-02-02";
/** Until MENDED, w2's work on these has no bill, or none for its evening. */
const [UNBILLED_DAY, PARTIAL_DAY] = ["2026-02-18", "2026-03-10"];
const MENDED = "2026-03-20";

/** A shared cluster, on which nobody is seen every fifth day; a job and a pipeline in one pool; and networking. */
function productsOn(day: string, n: number) {
  const start = `${day} 10:00`;
  const bill = (product: string, dbu: string, columns) =>
    productUsage({ product, dbu, start, record_id: `${product}-${day}-${dbu}`, ...columns });
  const job = (run_as: string, dbu: string) =>
    bill("JOBS", dbu, {
      ids: { job_id: "j1", job_run_id: `${day}-${run_as}`, cluster_id: "k1", instance_pool_id: "pool" },
      by: { run_as },
    });
  const cell = (user: string, time: string, seconds: number) =>
    command({
      user,
      start: `${day} ${time}`,
      seconds,
      event_id: `${day}-${time}`,
      params: { commandId: `${day}-${time}` },
    });
  const machines = (cost: string, usage_metadata: object) => cloudCost({ day, cost, usage_metadata });
  return {
    usage: [
      bill("ALL_PURPOSE", `${6 + (n % 3)}.41`, { ids: { cluster_id: "c1" }, tags: { team: "ml" } }),
      job("ann@example.com", `${3 + (n % 2)}.9`),
      job("bob@example.com", "0.7"),
      bill("DLT", "2.25", { ids: { dlt_pipeline_id: "p1", instance_pool_id: "pool" }, tags: { taem: "bi" } }),
      bill("NETWORKING", "12", { sku: "EGRESS", usage_unit: "GB" }),
    ],
    commands: n % 5 ? [cell("ann@example.com", "10:02", 300), cell("cy@example.com", "10:20", 60 * n)] : [],
    job_runs: [
      jobRun({ run: `${day}-ann@example.com`, start }),
      jobRun({ run: `${day}-bob@example.com`, start, result: "FAILED" }),
    ],
    node_timeline: [nodeMinute({ at: start, cpu: 4, memory: 9 })],
    cloud_cost: [
      machines(`${2 + (n % 4)}.13`, { cluster_id: "c1" }),
      machines("1.01", { cluster_id: "k1" }),
      machines("4.99", { instance_pool_id: "pool" }),
    ],
  };
}

function flawsOn(today: string) {
  const late = (time: string) =>
    statement({ user: "dee@example.com", warehouse: "w2", start: time, statement_id: `late-${time}` });
  const evening = `${PARTIAL_DAY} 20:00`;
  return {
    history: today > "2026-02-03" ? [late(`${KEPT_DAY} 14:55`), late(evening)] : [],
    usage: [
      usage({ dbu: "7", start: "2026-01-26 09:00", usage_unit: "GB", record_id: "unpriced" }),
      ...(today > MENDED ? [usage({ dbu: "1", warehouse: "w2", start: evening, record_id: "evening" })] : []),
    ],
    cloud_cost: [cloudCost({ day: "2026-01-27", cost: "2", currency: "EUR" })],
  };
}

/** The system tables as exported on the morning of `today`. */
export function wholeBillOn(today: string) {
  const sound = sourcesOn(today);
  const days = [...new Set<string>(sound.usage.map(({ usage_date }) => usage_date))];
  const isGone = ({ statement_id }) => today > "2026-02-03" && statement_id.startsWith(`w2-${KEPT_DAY}`);
  const isLate = ({ record_id }) => today < MENDED && record_id.startsWith(`w2-${UNBILLED_DAY}`);
  return together(
    {
      ...sound,
      history: sound.history.filter((row) => !isGone(row)),
      usage: sound.usage.filter((row) => !isLate(row)),
    },
    ...days.map(productsOn),
    flawsOn(today),
    {
      prices: [price({ amount: "0.05", sku: "EGRESS", usage_unit: "GB" })],
      clusters: [clusterInfo({ owner: "bob@example.com", policy_id: "p1" })],
      jobs: [jobInfo()],
      workspaces: [workspaceInfo()],
    },
  );
}

export function wholeBillSettings(oktaUrl: string) {
  const settings = settingsFor("presence", oktaUrl);
  return {
    ...settings,
    scope: "account",
    directory: { ...settings.directory, tags: { project: { keys: ["team"] } } },
    finance: { spread: ["unattributed"], markup_percent: 5, accounts: { debit: "6100", credit: "2400" } },
    tags: { policies: [{ name: "owned", required: ["team"] }] },
  };
}
