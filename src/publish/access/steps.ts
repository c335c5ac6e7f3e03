// The statements that bring Unity Catalog to what the settings say.

import { InputError } from "../../base/errors.js";
import { identifier, type Sql, sql, sqlFile, table } from "../../base/sql/sql.js";
import { createView } from "../../data/engines/databricks/ddl.js";
import type { StoreName } from "../../data/engines/databricks/target.js";
import type { Relation } from "../../data/engines/engine.js";
import type { AccessSettings } from "../../data/settings/access.js";
import { STATEMENT_LINE } from "../../data/store/tables/finance.js";
import { SECURED } from "./catalogue.js";
import { type AccessObject, keyOf, type Step, undoSteps } from "./objects.js";
import { policySteps, tagSteps } from "./policies.js";
import { type Identity, personReader, recipientReader } from "./reader.js";
import { securedQuery } from "./views.js";

/** In the store's schema, since readers may select from all that is in theirs. */
const SHARED_VIEW = "shared_statement_line";

export interface Plan {
  /** The secured schema's name, in the store's catalog. */
  readonly schema: string;
  readonly steps: readonly Step[];
  /** What exists once the steps are done. */
  readonly wanted: readonly AccessObject[];
  /** What an earlier plan made and this one takes back. */
  readonly stale: readonly AccessObject[];
}

/** What a plan needs to know of the store. */
export interface Stored {
  readonly made: readonly AccessObject[];
  /** The levels of the tree that have another below them. Only policies need them. */
  readonly upperLevels: readonly string[];
}

export function securedSchema(access: AccessSettings, store: StoreName): string {
  const schema = access.schema ?? `${store.schema}_secured`;
  if (schema !== store.schema) return schema;
  throw new InputError(
    `access.schema is the store's own schema, ${schema}, which readers must not get. Name another.`,
  );
}

function viewStep(relation: Relation, query: Sql, catalog: string, schema: string): Step {
  const path = [catalog, schema, relation.name];
  const view = { ...relation, description: `${relation.description} Only what the reader may see.` };
  return { statement: createView(view, query, identifier(...path)), object: { kind: "view", path } };
}

/** On the schema, because a view loses its own grants whenever it is replaced. */
function grantSteps({ readers, rules }: AccessSettings, catalog: string, schema: string): Step[] {
  // Whoever meets a rule is in its first group.
  const principals = new Set([...readers, ...rules.flatMap(({ groups }) => groups.slice(0, 1))]);
  return [...principals].flatMap((principal): Step[] => [
    {
      statement: sql`GRANT USE CATALOG ON CATALOG ${identifier(catalog)} TO ${identifier(principal)}`,
      optional: true,
    },
    {
      statement: sql`GRANT USE SCHEMA, SELECT ON SCHEMA ${identifier(catalog, schema)} TO ${identifier(principal)}`,
      object: { kind: "grant", path: [catalog, schema], detail: principal },
    },
  ]);
}

/** Altered rather than replaced, so that the view keeps its place in the share. */
function sharedViewSteps({ sharing }: AccessSettings, store: StoreName, identity: Identity): Step[] {
  if (!sharing) return [];
  const query = securedQuery(STATEMENT_LINE, recipientReader(sharing.recipients, identity));
  return [
    {
      statement: sql`CREATE VIEW IF NOT EXISTS ${table(SHARED_VIEW)} AS SELECT * FROM ${table(STATEMENT_LINE.name)} WHERE false`,
      object: { kind: "view", path: [store.catalog, store.schema, SHARED_VIEW] },
    },
    { statement: sql`ALTER VIEW ${table(SHARED_VIEW)} AS\n${query}` },
  ];
}

function shareSteps({ sharing }: AccessSettings, store: StoreName): Step[] {
  if (!sharing) return [];
  const share = identifier(sharing.share);
  const path = [store.catalog, store.schema, SHARED_VIEW];
  return [
    // An admin may have made the share for a principal who cannot.
    { statement: sql`CREATE SHARE IF NOT EXISTS ${share}`, optional: true },
    {
      statement: sql`ALTER SHARE ${share} ADD VIEW ${identifier(...path)}`,
      object: { kind: "shared_view", path, detail: sharing.share },
      doneIf: /ALREADY_EXISTS|already exists/i,
    },
    ...[...new Set(sharing.recipients.map(({ name }) => name))].map(
      (name): Step => ({
        statement: sql`GRANT SELECT ON SHARE ${share} TO RECIPIENT ${identifier(name)}`,
        object: { kind: "recipient", path: [sharing.share], detail: name },
      }),
    ),
  ];
}

/**
 * Whatever narrows access comes before whatever widens it, so that a step that fails, such as a grant to a
 * misspelt group, leaves nobody with rights that the settings have taken away.
 */
export function planSteps(
  access: AccessSettings,
  store: StoreName,
  { made, upperLevels }: Stored,
  identity: Identity,
): Plan {
  const { catalog } = store;
  const schema = securedSchema(access, store);
  const reader = personReader(access.rules, identity);
  const { tag, policies } = access;
  const nested = access.rules.some(({ sees }) => sees !== "all" && upperLevels.includes(sees.name));
  const making: Step[] = [
    // As with a share, even IF NOT EXISTS takes a right that an admin may have kept back.
    { statement: sql`CREATE SCHEMA IF NOT EXISTS ${identifier(catalog, schema)}`, optional: true },
    { statement: sqlFile("publish/access/draw_secret") },
    ...SECURED.map((relation) => viewStep(relation, securedQuery(relation, reader), catalog, schema)),
    ...sharedViewSteps(access, store, identity),
    ...(tag ? tagSteps(tag, store, nested) : []),
    ...(tag && policies ? policySteps(policies, tag, reader, store, nested) : []),
    ...grantSteps(access, catalog, schema),
    ...shareSteps(access, store),
  ];
  const wanted = making.flatMap(({ object }) => object ?? []);
  const keys = new Set(wanted.map(keyOf));
  const stale = made.filter((object) => !keys.has(keyOf(object)));
  const gives = ({ kind }: AccessObject): boolean =>
    ["grant", "recipient", "shared_view", "view"].includes(kind);
  const steps = [
    ...undoSteps(stale.filter(gives)),
    ...making,
    ...undoSteps(stale.filter((one) => !gives(one))),
  ];
  return { schema, steps, wanted, stale };
}
