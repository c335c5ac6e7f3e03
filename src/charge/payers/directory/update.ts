import type { Session } from "../../../data/session.js";
import { openStore, peekStore } from "../../../data/store/open.js";
import { changesBetween, type MembershipChange } from "./changes.js";
import { type Members, readLedger } from "./ledger.js";
import { type Aliases, readAliases } from "./people.js";
import { applyDirectorySettings } from "./upkeep.js";
import { writeLedger } from "./write-ledger.js";

/**
 * `revise` gives the members that change. If it throws, the directory stays as it was. `announce` sees the
 * changes before they are written.
 */
export async function updateDirectory(
  session: Session,
  dryRun: boolean,
  revise: (members: Members, aliases: Aliases) => Members,
  announce?: (changes: readonly MembershipChange[]) => void,
): Promise<MembershipChange[]> {
  const { engine, today } = session;
  if (!dryRun) await openStore(engine, "write");
  const tables = dryRun ? await peekStore(engine) : {};
  const ledger = await readLedger(engine, today, tables);
  const revised = revise(ledger.members, await readAliases(engine, tables));
  const changes = changesBetween(ledger.members, revised);
  announce?.(changes);
  if (!dryRun) {
    await writeLedger(engine, ledger, revised, today);
    await applyDirectorySettings(session);
  }
  return changes;
}
