import { InputError, OperationError } from "../../base/errors.js";
import { changesOf, countOf, type Name, seenOn, withSeen } from "../../charge/payers/names/dated.js";
import { listNames } from "../../charge/payers/names/listing.js";
import { readPulledNames, writePulledNames } from "../../charge/payers/names/pulled.js";
import type { Session } from "../../data/session.js";
import { addressOf, type Target } from "./workspaces.js";

/** Lists the names of every workspace, also of a second one in a region. Gives how many are new. */
export async function pullNames(
  context: Omit<Session, "engine">,
  targets: readonly Target[],
): Promise<number> {
  const listed: (readonly Name[])[] = [];
  for (const target of targets) {
    const address = addressOf(target);
    context.progress({ message: `Listing the names in ${address}` });
    const settings = { ...context.settings, databricks: target.settings };
    try {
      listed.push((await listNames({ ...context, settings, env: target.env })).names);
    } catch (error) {
      context.signal?.throwIfAborted();
      if (!(error instanceof OperationError || error instanceof InputError)) throw error;
      context.warn(`${address} was not asked for names. ${error.message}`);
    }
  }
  const held = readPulledNames(context);
  const names = withSeen(held, seenOn(context.today, listed.flat()));
  const count = countOf(changesOf(held, names));
  if (count) await writePulledNames(context, names);
  return count;
}
