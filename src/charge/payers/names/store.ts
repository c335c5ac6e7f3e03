// Writes the table workload_name. Each source of names has rows of its own there, and the views choose among them.
import { type Bindings, literal, raw, scratch, sql, sqlFile } from "../../../base/sql/sql.js";
import type { Engine } from "../../../data/engines/engine.js";
import type { Session } from "../../../data/session.js";
import { openStore, peekStore } from "../../../data/store/open.js";
import { WORKLOAD_NAME } from "../../../data/store/tables/workloads.js";
import type { Inputs } from "../../allocation/inputs.js";
import { applyPayers } from "../rules/apply.js";
import { changesOf, countOf, type DatedName, type NameChanges, withSeen, workloadKey } from "./dated.js";

/** New names from one source, and the workloads whose names it takes back. */
export interface Delivery {
  readonly source: "file" | "workspace";
  readonly names: readonly DatedName[];
  readonly withdrawn?: ReadonlySet<string>;
}

type Stored = DatedName & { readonly source: string };

function revised(stored: readonly Stored[], held: readonly Stored[], delivery: Delivery): DatedName[] {
  const { source, names, withdrawn } = delivery;
  // A list would hide the earlier names of a job that the jobs source knows, and date a rename less exactly.
  const leftToJobs = new Set(source === "workspace" ? stored.map(workloadKey) : []);
  for (const name of held) leftToJobs.delete(workloadKey(name));
  return withSeen(
    held.filter((name) => !withdrawn?.has(workloadKey(name))),
    names.filter((name) => !leftToJobs.has(workloadKey(name))),
  );
}

/** Into the open store. With `tables`, those of `peekStore`, it writes nothing. */
export async function takeNames(engine: Engine, delivery: Delivery, tables?: Bindings): Promise<NameChanges> {
  const { source } = delivery;
  const stored = await engine.query<Stored>(
    sqlFile("charge/payers/names/stored", { ...tables, source: literal(source) }),
  );
  const held = stored.filter((name) => name.source === source);
  const names = revised(stored, held, delivery);
  const changes = changesOf(held, names);
  if (tables || !countOf(changes)) return changes;
  const rows = names.map((name) => ({ ...name, source }));
  await engine.load("new_names", WORKLOAD_NAME.columns, rows);
  const query = sql`SELECT * FROM ${scratch("new_names")}`;
  await engine.replace(WORKLOAD_NAME.name, sql`source = ${literal(source)}`, query);
  return changes;
}

/** For a command of its own, after which the rules that go by names must follow. */
export async function updateNames(
  session: Session,
  delivery: Delivery,
  dryRun: boolean,
): Promise<NameChanges> {
  const { engine } = session;
  if (dryRun) return takeNames(engine, delivery, await peekStore(engine));
  await openStore(engine, "write");
  const changes = await takeNames(engine, delivery);
  // Also where none changed, which heals a command that was stopped here.
  await applyPayers(session, { keepsRules: true });
  return changes;
}

export const writeJobNames = ({ engine, sources }: Inputs): Promise<void> =>
  engine.replace(WORKLOAD_NAME.name, raw("source = 'jobs'"), sqlFile("charge/payers/names/jobs", sources));
