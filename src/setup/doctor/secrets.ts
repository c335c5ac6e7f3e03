// A secret is otherwise first read when an alert is due, which may be months after the set-up.

import { z } from "zod";
import { readSecret } from "../../data/secrets.js";
import type { Session } from "../../data/session.js";
import { type Settings, settingsSchema } from "../../data/settings/schema.js";
import { type SecretPlace, secretField } from "../../data/settings/services.js";
import { attempt, type Check, doubted, passed } from "./check.js";

const NAME = "secret";
const PATIENCE = { timeout_seconds: 30, retries: 1 };

type Found = [setting: string, place: SecretPlace];

function schemaAt(parent: z.core.$ZodType, key: string): z.core.$ZodType | undefined {
  if (parent instanceof z.ZodObject) return parent.shape[key];
  if (parent instanceof z.ZodRecord) return parent.valueType;
  return parent instanceof z.ZodArray ? parent.element : undefined;
}

/** Goes by the schema, not by looks: `entities: { env: prod }` is no secret. */
function placesIn(schema: z.core.$ZodType, held: unknown, path: readonly string[]): Found[] {
  if (typeof held !== "object" || held === null) return [];
  // A field with a description of its own is a copy, with the same options.
  if (schema instanceof z.ZodUnion && schema.options === secretField.options)
    return [[path.join("."), held as SecretPlace]];
  if (schema instanceof z.ZodPipe)
    return [schema.in, schema.out].flatMap((side) => placesIn(side, held, path));
  if (schema instanceof z.ZodUnion) return schema.options.flatMap((option) => placesIn(option, held, path));
  if ("innerType" in schema._zod.def) return placesIn(schema._zod.def.innerType as z.ZodType, held, path);
  return Object.entries(held).flatMap(([key, child]) => {
    // It has a default, which is not read where no client is named.
    if (key === "client_secret" && !("client_id" in held)) return [];
    const inner = schemaAt(schema, key);
    return inner ? placesIn(inner, child, [...path, key]) : [];
  });
}

export const secretsOf = (settings: Settings): Map<string, SecretPlace> =>
  new Map(placesIn(settingsSchema, settings, []));

async function examine(session: Session, setting: string, place: SecretPlace): Promise<Check[]> {
  const checks = await attempt(session, NAME, async () => {
    await readSecret(session, place, setting, PATIENCE);
    const where = "env" in place ? `the variable ${place.env}` : `${place.key} in scope ${place.scope}`;
    return [passed(NAME, `${setting} was read from ${where}.`)];
  });
  const onDatabricks = session.engine.name === "databricks";
  return checks.map((check) => {
    if (onDatabricks && "env" in place) {
      return doubted(
        NAME,
        `${check.detail}\nThe bundle's job gets no environment variables. For it, keep the secret in a ` +
          "Databricks secret scope, and write { scope: SCOPE, key: KEY }.",
      );
    }
    if (check.status === "ok") return check;
    const detail = check.detail.includes(setting) ? check.detail : `${setting}: ${check.detail}`;
    // A run needs no secret; the job's other tasks do.
    return onDatabricks ? { ...check, detail } : doubted(NAME, detail);
  });
}

export async function checkSecrets(session: Session): Promise<Check[]> {
  const checks: Check[] = [];
  for (const [setting, place] of secretsOf(session.settings)) {
    session.progress({ message: `Reading ${setting}` });
    checks.push(...(await examine(session, setting, place)));
  }
  return checks;
}
