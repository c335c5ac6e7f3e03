// What a single statement can suffer from. sql/control/savings/1_replay/1_symptoms.sql says when it does.
import { type Bindings, literal, numeric, raw } from "../../base/sql/sql.js";
import type { FindingKind } from "./finding.js";

interface Symptom {
  readonly kind: FindingKind;
  /** The stem of its columns in query_metric_day. */
  readonly stem: string;
  /** The columns of history that show it. The first is summed into `measure`. */
  readonly columns: readonly [string, ...string[]];
  readonly measure?: string;
  /** Waits come from the warehouse's settings, and are no user's doing. */
  readonly isWait?: true;
}

export const SYMPTOMS = [
  { kind: "failed_statements", stem: "failed", columns: ["execution_status"] },
  { kind: "spill", stem: "spill", columns: ["spilled_local_bytes"], measure: "spilled_bytes" },
  {
    kind: "queueing",
    stem: "queued",
    columns: ["waiting_at_capacity_duration_ms"],
    measure: "queued_ms",
    isWait: true,
  },
  {
    kind: "cold_start",
    stem: "cold_start",
    columns: ["waiting_for_compute_duration_ms"],
    measure: "cold_start_ms",
    isWait: true,
  },
  {
    kind: "poor_pruning",
    stem: "poor_pruning",
    columns: ["read_files", "pruned_files"],
    measure: "unpruned_files",
  },
  { kind: "large_scan", stem: "large_scan", columns: ["read_bytes"], measure: "large_scan_bytes" },
] as const satisfies readonly Symptom[];

export type SymptomKind = (typeof SYMPTOMS)[number]["kind"];

const all: readonly Symptom[] = SYMPTOMS;

/** The columns of history that are read beyond those of a run. */
export const SYMPTOM_COLUMNS: readonly string[] = [
  "total_task_duration_ms",
  ...all.flatMap(({ columns }) => columns),
];

/** What the pipeline sums for each sender and set of symptoms. */
export const READ_SUMS: readonly string[] = [
  "duration_ms",
  "work_ms",
  ...all.flatMap(({ measure, columns }) => (measure ? [columns[0]] : [])),
];

/** What is summed for each sender. */
const SUMS: readonly string[] = [
  "duration_ms",
  "work_ms",
  ...all.flatMap(({ stem, measure }) => [
    `${stem}_known`,
    `${stem}_count`,
    `${stem}_work_ms`,
    ...(measure ? [measure] : []),
  ]),
];

/** For `{{each symptoms}}`, `{{each measures}}` and `{{each metrics}}`. */
export const SYMPTOM_LISTS: Readonly<Record<string, readonly Bindings[]>> = {
  symptoms: all.map(({ kind, stem, measure, isWait }, n) => ({
    symptom: raw(stem),
    bit: numeric(4 ** n),
    kind: literal(kind),
    measure: raw(measure ?? "NULL"),
    is_personal: raw(String(!isWait)),
  })),
  measures: all.flatMap(({ stem, measure, columns }, n) =>
    measure
      ? [{ symptom: raw(stem), bit: numeric(4 ** n), metric: raw(measure), source: raw(columns[0]) }]
      : [],
  ),
  metrics: SUMS.map((metric) => ({ metric: raw(metric) })),
};
