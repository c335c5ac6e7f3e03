// Takes the rules and the tree into the store, and matches whatever is out of date.
import { InputError } from "../../../base/errors.js";
import { quoted } from "../../../base/files/grid.js";
import { nearest } from "../../../base/names/nearest.js";
import { areSameRows } from "../../../base/sql/rows.js";
import { sqlFile } from "../../../base/sql/sql.js";
import { type Day, FIRST_DAY, LAST_DAY, overlap } from "../../../base/values/day.js";
import { AccessError } from "../../../data/engines/databricks/grants.js";
import type { Engine } from "../../../data/engines/engine.js";
import { readAll } from "../../../data/engines/steps.js";
import type { Session } from "../../../data/session.js";
import type { PayerRule } from "../../../data/settings/rules.js";
import { bookOn, revised, type Shelf, writeShelf } from "../../../data/store/matching/book.js";
import type { Line } from "../../../data/store/matching/conditions.js";
import { readFacts } from "../../../data/store/matching/facts.js";
import { renewMatches } from "../../../data/store/matching/renew.js";
import { type Tree, Units } from "../../../data/store/matching/tree.js";
import { DOUBT } from "../../../data/store/tables/runs.js";
import { type Doubt, doubtsIn, isOfPayers, writeDoubts } from "../../doubts/doubt.js";
import { inOrder } from "../../doubts/merge.js";
import { unknownUnit } from "../../doubts/wording.js";
import { idleOwnerWarnings } from "./idle-owners.js";

function nearestUnit({ units }: Tree, level: string, value: string): string | undefined {
  const values = [...new Set(units.flatMap((unit) => (unit.level === level ? unit.value : [])))].sort();
  return values.length ? nearest(value, values) : undefined;
}

/** Throws if a rule names a unit that the tree has on none of the rule's days. */
export function refuseStrangers(
  { placeOf, settings }: Session,
  rules: readonly PayerRule[],
  tree: Tree,
): void {
  const units = new Units(tree);
  const problems = rules.flatMap(({ name, charge, from = FIRST_DAY, to = LAST_DAY }, n) =>
    Object.entries(charge).flatMap(([level, payer]) => {
      const values = typeof payer === "string" ? [payer] : Object.keys(payer.split ?? {});
      return (tree.levels.includes(level) ? values : []).flatMap((value) => {
        const named = units.named(level, value).filter((place) => overlap(place, { from, to }).length);
        if (new Set(named.map((place) => place.value)).size === 1) return [];
        const where =
          rules === settings.rules && placeOf
            ? placeOf(["rules", n, "charge", level])
            : `The rule ${quoted(name)}`;
        const other = nearestUnit(tree, level, value);
        return `${where} names the ${level} ${quoted(value)}, which the tree lacks${from > FIRST_DAY || to < LAST_DAY ? " on the rule's days" : ""}.${other && other !== value ? ` The nearest is ${other}.` : ""}`;
      });
    }),
  );
  if (problems.length)
    throw new InputError([...problems, "Nothing was changed: mend the rule, or the tree's file."].join("\n"));
}

type PassedOver = Record<"passed_over" | "amount", string> & Record<"first_day" | "last_day", Day>;

async function renewDoubts(engine: Engine, shelf: Shelf): Promise<Doubt[]> {
  const { found, stored } = await readAll<{ found: PassedOver; stored: Doubt }>(engine, {
    found: sqlFile("charge/payers/rules/passed_over"),
    stored: doubtsIn(),
  });
  const doubts = found.map(({ passed_over, ...row }): Doubt => {
    const [level = "", ...rest] = passed_over.split("=");
    const value = rest.join("=");
    const message = unknownUnit(level, value, nearestUnit(bookOn(shelf, row.first_day).tree, level, value));
    return { kind: "unknown_unit", ...row, account_id: null, workspace_id: null, resource_id: null, message };
  });
  if (!areSameRows(DOUBT.columns, doubts, stored.filter(isOfPayers))) {
    await engine.openStore("write");
    await writeDoubts(engine, doubts, true);
  }
  return inOrder(doubts);
}

export interface Applying {
  /** Default: the stored one. */
  readonly tree?: Tree;
  /** For a command whose settings may be another's: where they hold no rules, the stored ones stand. */
  readonly keepsRules?: boolean;
  /** Changes what the closed months keep. */
  readonly restate?: (shelf: Shelf) => Shelf;
  /** The days whose cost or tags a run may have changed. */
  readonly written?: readonly Day[];
  readonly inRun?: boolean;
}

/** The store must be open. It writes nothing where nothing is out of date, and gives the doubts about units. */
export async function applyPayers(session: Session, options: Applying = {}): Promise<Doubt[]> {
  const { engine, settings, warn } = session;
  const { keepsRules, restate, written, inRun } = options;
  const stored = await readFacts(engine);
  const { current } = stored.shelf;
  const rules = keepsRules && !settings.rules.length ? current.rules : settings.rules;
  const tree = options.tree ?? current.tree;
  refuseStrangers(session, rules, tree);
  const taken = revised(stored.shelf, { rules, tree });
  const shelf = restate?.(taken) ?? taken;
  const isNew = shelf !== stored.shelf || shelf.isOutdated;
  if (isNew) await engine.openStore("write");
  const owned = new Set(settings.directory.owners.flatMap(({ resource }) => resource ?? []));
  const lines: Line[] = [];
  const renew = async (): Promise<Doubt[]> => {
    if (isNew) await writeShelf(engine, shelf);
    // A run is unfinished itself while it matches.
    const facts = { ...stored, shelf, unfinishedRuns: stored.unfinishedRuns - Number(inRun ?? false) };
    await renewMatches(engine, facts, {
      written,
      onLines: (some) => lines.push(...some.filter(({ resource_id }) => owned.has(resource_id ?? ""))),
    });
    const hasTree = [current, shelf.current, ...stored.shelf.kept].some((book) => book.tree.levels.length);
    return hasTree ? renewDoubts(engine, shelf) : [];
  };
  const doubts = await (isNew ? engine.transaction(renew) : renew());
  if (current.rules.length && !rules.length)
    warn("The settings hold no rules, so the stored ones were removed from the open months.");
  for (const warning of idleOwnerWarnings(settings.directory.owners, lines)) warn(warning);
  return doubts;
}

/** For the commands of finance. Someone who may only read the store gets it as it is, with a warning. */
export async function applyOwnRules(session: Session): Promise<void> {
  const { engine, settings, warn } = session;
  if (!settings.rules.length && !(await engine.query(sqlFile("charge/payers/rules/in_use"))).length) return;
  await applyPayers(session, { keepsRules: true }).catch((error: unknown) => {
    if (!(error instanceof AccessError)) throw error;
    warn(
      'Who pays is out of date, and only someone who may write the store can renew it: use "chargeback run".',
    );
  });
}
