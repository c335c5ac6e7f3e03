// Opens the few sources that a check needs. Query history, by far the largest, is never among them.
import { z } from "zod";
import { parseJson } from "../../base/http/http.js";
import { type Inputs, openSpecs } from "../../charge/allocation/inputs.js";
import type { Session } from "../../data/session.js";
import type { SourceName, Sources } from "../../data/sources/source.js";
import { reviewSpecs } from "../../data/sources/specs.js";

export type Reviewed = Inputs & { readonly lacks: NonNullable<Sources["lacks"]> };

/** The other sources read as empty. */
export async function openReviewed(session: Session, names: readonly SourceName[]): Promise<Reviewed> {
  const specs = reviewSpecs(session.settings);
  const wanted = specs.filter(({ name }) => names.includes(name));
  const { engine, folder, sources, found, lacks = () => false } = await openSpecs(session, wanted, specs);
  return { engine, folder, specs, sources, found, metrics: [], userTags: [], lacks };
}

/** A map as the sources give it. A Map, since a tag may be called __proto__. */
export function tagsIn(json: string | null): Map<string, string> {
  const entries = Object.entries(JSON.parse(json ?? "{}") as Record<string, unknown>);
  return new Map(entries.map(([key, value]) => [key, String(value ?? "")]));
}

const texts = z.array(z.string());

/** An array as the sources give it; undefined where its items are not text. */
export const textsIn = (json: string | null): string[] | undefined =>
  texts.safeParse(parseJson(json ?? "[]")).data;
