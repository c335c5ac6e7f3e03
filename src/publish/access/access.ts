import { InputError, messageOf, OperationError } from "../../base/errors.js";
import { type Bindings, render } from "../../base/sql/sql.js";
import { plural } from "../../base/values/format.js";
import { databricksDialect } from "../../data/engines/databricks/dialect.js";
import { failedAs } from "../../data/engines/databricks/failures.js";
import { AccessError } from "../../data/engines/databricks/grants.js";
import { type StoreName, storeName } from "../../data/engines/databricks/target.js";
import type { Engine } from "../../data/engines/engine.js";
import { type CommonOptions, type Session, withSession } from "../../data/session.js";
import type { AccessSettings } from "../../data/settings/access.js";
import { loadSettings } from "../../data/settings/load.js";
import { periodsOf, readShelf } from "../../data/store/matching/book.js";
import { openStore, peekStore } from "../../data/store/open.js";
import { logged } from "../../data/store/run-log.js";
import {
  refuseForeignSchema,
  refuseUnlessExempt,
  warnOfFilteredReaders,
  warnOfUnknownEntities,
} from "./checks.js";
import { readObjects, recordObjects, type Step } from "./objects.js";
import { type Identity, UNITY_CATALOG } from "./reader.js";
import { type Plan, planSteps, type Stored } from "./steps.js";

export type PlanAccessOptions = CommonOptions;

export interface ApplyAccessOptions extends CommonOptions {
  /** Where the settings have no access section, do nothing instead of refusing. */
  readonly ifConfigured?: boolean;
}

export interface PlanAccessResult {
  /** The secured schema, as catalog.schema. */
  readonly schema: string;
  /** Databricks SQL, in order. */
  readonly statements: readonly string[];
}

export interface ApplyAccessResult {
  /** Null where access is unset, and nothing was done. */
  readonly schema: string | null;
  readonly statement_count: number;
  /** Grants, views, tags and policies that had left the settings. */
  readonly removed_count: number;
}

function configured({ settings }: Session): AccessSettings {
  if (settings.access) return settings.access;
  throw new InputError(
    "The settings have no access section. Add one as docs/access.md shows; " +
      'to take back what an earlier one granted, apply "access: { readers: [] }".',
  );
}

const textOf = ({ statement }: Step, store: StoreName): string =>
  render(statement, databricksDialect(store, "")).text.trim();

async function readStored(engine: Engine, { policies }: AccessSettings, tables?: Bindings): Promise<Stored> {
  const books = policies ? periodsOf(await readShelf(engine, tables)) : [];
  return {
    made: await readObjects(engine, tables),
    upperLevels: books.flatMap(({ book }) => book.tree.levels.slice(0, -1)),
  };
}

/** The SQL that `applyAccess` would send. Changes nothing. */
export function planAccess(options: PlanAccessOptions = {}): Promise<PlanAccessResult> {
  return withSession(options, async (session) => {
    const { engine, warn } = session;
    const access = configured(session);
    const store = storeName(session.settings.databricks, session.env);
    const embedded = engine.name === "duckdb";
    const stored = embedded
      ? { made: [], upperLevels: [] }
      : await readStored(engine, access, await peekStore(engine));
    const plan = planSteps(access, store, stored, UNITY_CATALOG);
    if (embedded) {
      warn(
        `This plan is for the Databricks store ${store.catalog}.${store.schema} (databricks.catalog and ` +
          "databricks.schema). With --engine databricks it also shows what would be taken back.",
      );
    }
    warnOfFilteredReaders(access, warn);
    return {
      schema: `${store.catalog}.${plan.schema}`,
      statements: plan.steps.map((step) => textOf(step, store)),
    };
  });
}

async function takeStep({ engine, warn, signal }: Session, step: Step, store: StoreName): Promise<void> {
  try {
    await engine.execute(step.statement, { repeatable: true });
  } catch (error) {
    signal?.throwIfAborted();
    if (failedAs(error, "refused", "no-schema", "no-table", "conflict") && step.doneIf?.test(error.message))
      return;
    const head = textOf(step, store)
      .split("\n")
      .find((line) => !line.startsWith("--"))
      ?.replace(/ \($/, "");
    // The engine's own advice is about the store's tables, and would not mend this.
    const cause =
      error instanceof AccessError ? error.problem.replace(/^.*?(?=The warehouse)/, "") : messageOf(error);
    const denied = error instanceof AccessError;
    if (denied && step.optional) return warn(`Unless it is so already, ask an admin for: ${head};\n${cause}`);
    const advice = denied ? "Get the rights listed in docs/access.md" : "Mend the cause";
    throw new OperationError(
      `Access is applied only in part. This failed: ${head}\n${cause}\n${advice}, and apply again.`,
    );
  }
}

async function carryOut(session: Session, plan: Plan, store: StoreName): Promise<void> {
  // Noted before it is made and forgotten only once it is gone, so that no stop leaves a grant unrecorded.
  await recordObjects(session.engine, [...plan.wanted, ...plan.stale]);
  for (const [done, step] of plan.steps.entries()) {
    session.progress({ message: "Applying access", done, total: plan.steps.length });
    await takeStep(session, step, store);
  }
  if (plan.stale.length) await recordObjects(session.engine, plan.wanted);
}

/** `applyAccess` on an open session. */
export async function applyIn(session: Session, identity: Identity): Promise<ApplyAccessResult> {
  const { engine } = session;
  const access = configured(session);
  const store = storeName(session.settings.databricks, session.env);
  await refuseUnlessExempt(engine, access, identity);
  await openStore(engine, "write");
  const plan = planSteps(access, store, await readStored(engine, access), identity);
  await refuseForeignSchema(engine, store, plan);
  warnOfFilteredReaders(access, session.warn);
  const schema = `${store.catalog}.${plan.schema}`;
  await logged(
    engine,
    "access apply",
    () => carryOut(session, plan, store),
    () => `${plural(plan.steps.length, "statement")} for ${schema}; ${plan.stale.length} taken back`,
  );
  await warnOfUnknownEntities(session, access);
  return { schema, statement_count: plan.steps.length, removed_count: plan.stale.length };
}

/** Makes the secured views, grants, tags, policies and share, and takes back those that have left the settings. */
export async function applyAccess(options: ApplyAccessOptions = {}): Promise<ApplyAccessResult> {
  // Before the session, so that a job without access wakes no warehouse.
  if (options.ifConfigured && !(await loadSettings(options, options.env ?? process.env)).settings.access)
    return { schema: null, statement_count: 0, removed_count: 0 };
  return withSession(options, (session) => {
    if (session.engine.name === "databricks") return applyIn(session, UNITY_CATALOG);
    throw new InputError(
      "Access is enforced by Unity Catalog; whoever can open an embedded store sees all of it. " +
        'Use --engine databricks, or read the SQL with "chargeback access plan".',
    );
  });
}
