// What a name that someone wants explained stands for.
import { InputError } from "../../base/errors.js";
import { IDLE, UNATTRIBUTED, userName } from "../../base/names/user-name.js";
import type { DayRange } from "../../base/values/day.js";
import { daysInWords, formatAmount, printable } from "../../base/values/format.js";
import type { Settings } from "../../data/settings/schema.js";
import type { Catalogue } from "../breakdown/catalogue.js";
import type { Dimension } from "../breakdown/dimension.js";
import { type Candidate, candidatesOf, EVER, lookUp, matching, nearestOf } from "../breakdown/lookup.js";
import { SPANS } from "../breakdown/time.js";
import { notComputed } from "./coverage.js";

const CHOICES_SHOWN = 12;
/** Other workloads run on these, so the resource is the whole and the workload of that id only its rest. */
const HOSTS = new Set(["warehouse", "cluster", "pool", "product"]);

/** A job is both a workload and a resource, and NETWORKING also a product. The widest of them is meant. */
function withoutDoubles(found: readonly Candidate[]): Candidate[] {
  const has = (name: string, key?: string | null): boolean =>
    found.some(({ dimension, value }) => dimension.name === name && value.key === key);
  return found.filter(({ dimension: { name }, value }) => {
    if (name !== "workload" && name !== "resource") return true;
    const type = value.details?.[`${name}_type`] ?? "";
    if (type === "product" && has("product", value.ids[0])) return false;
    const wider = HOSTS.has(type) ? "resource" : "workload";
    return name === wider || !has(wider, value.key);
  });
}

function theOne(text: string, found: readonly Candidate[]): Candidate {
  const [first, second] = found;
  if (first && !second) return first;
  const choices = found.slice(0, CHOICES_SHOWN).map(({ dimension, value }) => {
    const what = value.details?.resource_type ?? value.details?.[`${dimension.name}_name`];
    const note = what && dimension.name !== "user" ? `  (${what})` : "";
    return printable(`  "${dimension.name}=${value.text}"${note}`);
  });
  const more =
    found.length > CHOICES_SHOWN ? [`  and ${formatAmount(found.length - CHOICES_SHOWN)} more`] : [];
  throw new InputError([`"${text}" can mean several things. Give one of:`, ...choices, ...more].join("\n"));
}

async function refuseStranger(
  catalogue: Catalogue,
  text: string,
  known: readonly Candidate[],
): Promise<never> {
  const pending = await notComputed(catalogue.engine, null, catalogue.range);
  const days = pending.length ? ` Not computed yet: ${pending.map(daysInWords).join(", ")}.` : "";
  const hint = known.some(({ dimension }) => dimension.name === "user")
    ? `The nearest name is ${nearestOf(text, known)}.${days}`
    : 'It holds no costs yet: start with "chargeback run".';
  throw new InputError(`The store has no charge for "${text}" on any day. ${hint}`);
}

const usersOf = async (catalogue: Catalogue): Promise<Candidate[]> =>
  candidatesOf(catalogue, await catalogue.dimension("user", "explain"), EVER);

const storedAs = (users: readonly Candidate[], text: string): Candidate | undefined =>
  users.find(({ value }) => value.key === userName(text));

export async function findUser(catalogue: Catalogue, text: string): Promise<Candidate> {
  const users = await usersOf(catalogue);
  const found = matching(users, text.trim());
  return (
    storedAs(users, text) ?? (found.length ? theOne(text, found) : refuseStranger(catalogue, text, users))
  );
}

/** A user's stored name always means that user. Any other means what had it on the days asked about, else on any day. */
export async function findSubject(
  catalogue: Catalogue,
  settings: Settings,
  given: string,
): Promise<Candidate> {
  const text = given.trim();
  const users = await usersOf(catalogue);
  const user = storedAs(users, text);
  if (user) return user;
  // Every entity name lists these, but they have no cost unless the user of that name has.
  if (text === IDLE || text === UNATTRIBUTED) return refuseStranger(catalogue, text, users);

  const [, name, wanted] = /^([^=]*[^=\s])\s*=\s*(.+)$/s.exec(text) ?? [];
  const named = name === undefined ? undefined : await catalogue.find(name);
  if (named && SPANS.has(named.name))
    throw new InputError(
      `"${text}" is a period. Name a user, unit, workload or resource, with --date or --month.`,
    );
  if (named && wanted) return theOne(text, await lookUp(catalogue, settings, named, [wanted], "explain"));

  const dimensions: Dimension[] = [];
  for (const entity of await catalogue.entityNames()) dimensions.push(await catalogue.entity(entity));
  for (const other of ["workload", "resource", "workspace", "product", "rule"])
    dimensions.push(await catalogue.dimension(other, "explain"));
  const search = async (range: DayRange): Promise<Record<"all" | "found", Candidate[]>> => {
    const lists = [users];
    for (const dimension of dimensions) lists.push(await candidatesOf(catalogue, dimension, range));
    const found = withoutDoubles(lists.flatMap((list) => matching(list, text)));
    const exact = found.filter(({ value }) => value.spellings.includes(text));
    return { all: lists.flat(), found: exact.length ? exact : found };
  };
  const lately = await search(catalogue.range);
  const { all, found } = lately.found.length ? lately : await search(EVER);
  if (found.length) return theOne(text, found);
  // Says what is wrong with the part before the equals sign.
  if (name !== undefined) await catalogue.dimension(name, "explain");
  return refuseStranger(catalogue, text, all);
}
