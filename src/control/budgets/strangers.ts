// Warnings of entities that the directory lacks. Each looks for the nearest name, so only the first are spelt out.
import { plural } from "../../base/values/format.js";
import { groupsOf } from "../../base/values/grouping.js";
import { isKnown, type KnownEntities, whyUnknown } from "../../charge/payers/directory/known.js";

const MOST_NAMED = 50;

export interface Mention {
  /** How the warning starts. */
  readonly subject: string;
  readonly name: string;
  readonly value?: string;
}

export function strangerWarnings(known: KnownEntities, mentions: readonly Mention[]): string[] {
  const strangers = groupsOf(
    mentions.filter(({ name, value }) => !isKnown(known, name, value)),
    ({ subject, name, value }) => JSON.stringify([subject, name, known.has(name) && value]),
  );
  const named = strangers
    .slice(0, MOST_NAMED)
    .map(([{ subject, name, value }]) => `${subject}: ${whyUnknown(known, name, value)}.`);
  const more = strangers.length - named.length;
  return more ? [...named, `The directory lacks ${plural(more, "more entity", "more entities")}.`] : named;
}
