// Work for an engine, written as a list.
import type { Row } from "../../base/sql/rows.js";
import { Sql } from "../../base/sql/sql.js";
import type { Engine } from "./engine.js";

/**
 * A query, and the scratch relation that it is computed into or only named as. A `light` one is cheap to repeat, so
 * it is computed only where that is free: a scratch table costs two statements on a warehouse.
 */
export type Step = readonly [how: "stage" | "light" | "define", name: string, query: Sql];

export async function perform(engine: Engine, steps: readonly Step[]): Promise<void> {
  const light = engine.name === "duckdb" ? "stage" : "define";
  for (const [how, name, query] of steps) await engine[how === "light" ? light : how](name, query);
}

/** The query with a prefix on each scratch relation that `steps` make, for a second pass that leaves the first as it is. */
export function withPrefix(prefix: string, steps: readonly Step[], { parts }: Sql): Sql {
  return new Sql(
    parts.map((part) =>
      typeof part !== "string" && part.kind === "scratch" && steps.some(([, name]) => name === part.text)
        ? { ...part, text: prefix + part.text }
        : part,
    ),
  );
}

/** The rows of each query under its name, and none for one that is left out. */
export async function readAll<T extends Record<string, Row>>(
  engine: Pick<Engine, "queries">,
  named: { readonly [K in keyof T]: Sql | undefined },
): Promise<{ [K in keyof T]: T[K][] }> {
  const asked: [string, Sql | undefined][] = Object.entries(named);
  const answers = await engine.queries(asked.flatMap(([, query]) => query ?? []));
  const rows = asked.map(([name, query]) => [name, (query && answers.shift()) ?? []]);
  return Object.fromEntries(rows) as { [K in keyof T]: T[K][] };
}
