import { quoted } from "../../../base/files/grid.js";
import { typedNull } from "../../../base/sql/nulls.js";
import { areSameRows, type Row } from "../../../base/sql/rows.js";
import { type Bindings, date, raw, type Sql, scratch, sql, sqlFile } from "../../../base/sql/sql.js";
import type { Day } from "../../../base/values/day.js";
import { plural } from "../../../base/values/format.js";
import type { Session } from "../../../data/session.js";
import { OWNER_RULE, TAG_RULE } from "../../../data/store/tables/directory.js";
import { directoryRows, unseenEdits, userInfoRows } from "../../../data/store/views/directory.js";
import type { Doubt } from "../../doubts/doubt.js";
import { type Applying, applyPayers } from "../rules/apply.js";
import { ownerRows, tagRows } from "../rules/built-in.js";
import { watchClosedMonths } from "../rules/moves.js";
import { readLedger } from "./ledger.js";
import { writeLedger } from "./write-ledger.js";

/** upkeep.sql gives a tag rule in the columns of an owner rule. */
const asTagRule = (found: Row): Row => ({
  ...found,
  tag_key: found.warehouse_id ?? null,
  tag_value: found.user_name ?? null,
  place: found.start_date ?? null,
});

/** `tables` are those of `peekStore`, for a command that writes nothing. */
export const upkeepIn = (today: Day, tables: Bindings = {}): Sql =>
  sqlFile("charge/payers/directory/upkeep", {
    ...tables,
    user_info_rows: userInfoRows(tables),
    unseen_edits: unseenEdits(directoryRows(tables)),
    in_use: sqlFile("charge/payers/rules/in_use", tables),
    today: date(today),
    none: typedNull("STRING"),
  });

/**
 * Copies the owner and tag rules from the settings into the open store, dates the edits made to user_info by SQL,
 * moves user_info on to planned changes that are due, and then applies the payers. It writes nothing when nothing changed.
 */
export async function applyDirectorySettings(
  session: Session,
  upkeep?: readonly Row[],
  ofRun: Pick<Applying, "written" | "inRun"> = {},
): Promise<Doubt[] | undefined> {
  const { engine, settings, today, warn } = session;
  const findings = upkeep ?? (await engine.query(upkeepIn(today)));
  const found = (kind: string): Row[] => findings.filter(({ finding }) => finding === kind);
  const [conflict, ...others] = found("conflict");
  if (conflict) {
    warn(
      `user_info gives ${conflict.user_name} several values for ${conflict.organizational_entity_name}` +
        `${others.length ? ` (and has ${plural(others.length, "more such case")})` : ""}. ` +
        `${quoted(conflict.organizational_entity_value ?? "")} is used: delete the rows that are wrong.`,
    );
  }
  const copies = [
    ["owner", OWNER_RULE, ownerRows(settings), found("rule")],
    ["tag", TAG_RULE, tagRows(settings), found("tag").map(asTagRule)],
  ] as const;
  const changed = copies.filter(([, copy, rules, stored]) => !areSameRows(copy.columns, rules, stored));
  const sayWhatMoved = changed.length ? await watchClosedMonths(session) : undefined;
  for (const [kind, copy, rules] of changed) {
    await engine.openStore("write");
    await engine.load(`${kind}_rules`, copy.columns, rules);
    await engine.replace(copy.name, raw("true"), sql`SELECT * FROM ${scratch(`${kind}_rules`)}`);
    if (!rules.length)
      warn(`The settings hold no directory.${kind}s, so the stored ${kind} rules were removed.`);
  }
  if (found("due").length) {
    await engine.openStore("write");
    await writeLedger(engine, await readLedger(engine, today), new Map(), today);
  }
  // Where only people decide, nothing is matched.
  if (
    !found("matched").length &&
    !settings.rules.length &&
    copies.every(([, , rules, stored]) => !rules.length && !stored.length)
  )
    return undefined;
  const doubts = await applyPayers(session, ofRun);
  await sayWhatMoved?.();
  return doubts;
}
