import { spanOf, timeBounds } from "../../base/sql/bounds.js";
import { date, identifier, type Sql, sql } from "../../base/sql/sql.js";
import { addDays, type Day, daysBetween, FIRST_DAY } from "../../base/values/day.js";
import { plural } from "../../base/values/format.js";
import type { Session } from "../../data/session.js";
import { lackingLabels } from "../../data/sources/lacking-labels.js";
import { openSources } from "../../data/sources/open.js";
import type { SourceName, SourceSpec } from "../../data/sources/source.js";
import { isOfChanges, sourceSpecs } from "../../data/sources/specs.js";
import { attempt, type Check, doubted, passed } from "./check.js";

/** Billing arrives within a day, so anything older than this is worth a look. */
const FRESH_DAYS = 2;
/** A short scan first: only a stale source is read as far back as the system tables go. */
const SCAN_DAYS = [7, 366] as const;

const WITHOUT: Partial<Record<SourceName, string>> = {
  events: "Idle time is estimated from auto-stop instead of measured.",
  warehouses: "Warehouses go by their ids, with allocation.auto_stop_minutes assumed.",
  cloud_cost: "Cloud cost stays empty, as on most accounts.",
  clusters: "Clusters go by their ids, and their owners and auto-termination are unknown.",
  commands:
    "Shared clusters are not split among those who ran notebooks on them. That takes verbose audit logs.",
  task_runs: "Jobs do not pay for the shared clusters that they run on.",
  jobs: "Jobs go by the names in their usage or in the workspace's list, and whom they run as on a shared cluster is unknown.",
  pipelines: "Pipelines go by their ids.",
  workspaces: "Workspaces go by their ids.",
};

async function latestDay({ engine, today }: Session, spec: SourceSpec, rows: Sql): Promise<Day | null> {
  const time = identifier(spec.timeColumn);
  const isDate = spec.columns.some(({ name, type }) => name === spec.timeColumn && type === "DATE");
  const starts = isOfChanges(spec) ? [FIRST_DAY] : SCAN_DAYS.map((days) => addDays(today, -days));
  for (const from of starts) {
    const { since, until } = isDate
      ? { since: date(from), until: date(addDays(today, 1)) }
      : timeBounds(spanOf({ from, to: today }));
    const [row] = await engine.query<{ latest: Day | null }>(sql`
      SELECT CAST(CAST(max(${time}) AS DATE) AS STRING) AS latest FROM ${rows} AS source_rows
      WHERE ${time} >= ${since} AND ${time} < ${until}`);
    if (row?.latest) return row.latest;
  }
  return null;
}

async function freshness(session: Session, spec: SourceSpec, rows: Sql | undefined): Promise<Check> {
  const { name, table } = spec;
  const without = WITHOUT[name];
  const lacking = (what: string): Check =>
    (name === "cloud_cost" ? passed : doubted)(name, `${table} ${what}.${without ? ` ${without}` : ""}`);
  if (!rows) return lacking("is not there");
  // Without verbose audit logs there are submitted commands at most, which have no duration.
  const telling =
    name === "commands" ? sql`(SELECT * FROM ${rows} AS logged WHERE action_name = 'runCommand')` : rows;
  const latest = await latestDay(session, spec, telling);
  if (!latest)
    return lacking(
      isOfChanges(spec)
        ? "has no rows"
        : `has no ${name === "commands" ? "runCommand events" : "rows"} in the last year`,
    );
  if (isOfChanges(spec)) return passed(name, `${table} last changed on ${latest}.`);
  const age = daysBetween(latest, session.today);
  if (age <= FRESH_DAYS) return passed(name, `${table} reaches ${latest}.`);
  return doubted(name, `${table} reaches only ${latest}, ${plural(age, "day")} ago.`);
}

export async function checkSources(session: Session): Promise<Check[]> {
  const examine = (name: string, specs: readonly SourceSpec[]): Promise<Check[]> =>
    attempt(session, name, async () => {
      session.progress({ message: `Checking ${name}` });
      const sources = await openSources(session, specs);
      const checks: Check[] = [];
      for (const spec of specs) {
        checks.push(await freshness(session, spec, sources[spec.name]));
        const lacking = lackingLabels(session.settings, spec, sources);
        if (lacking) checks.push(doubted("rules", lacking));
      }
      return checks;
    });
  const specs = sourceSpecs(session.settings);
  // Files are told apart by comparing them with every source at once.
  if (session.engine.name === "duckdb") return examine("sources", specs);
  const checks: Check[] = [];
  for (const spec of specs) {
    // Opened strictly, to learn the grants. A run would go on without it.
    const found = await examine(spec.name, [{ ...spec, mayBeDenied: false }]);
    const softened = (check: Check): Check =>
      spec.mayBeDenied && check.grants.length
        ? { ...check, status: "warning", detail: `${check.detail}\n${WITHOUT[spec.name]}` }
        : check;
    checks.push(...found.map(softened));
  }
  return checks;
}
