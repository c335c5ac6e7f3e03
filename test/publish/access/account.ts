// A synthetic store with a move, a split user and awkward names, and the means to read it as anyone.

import { literal, raw, type Sql } from "../../../src/base/sql/sql.js";
import type { Engine } from "../../../src/data/engines/engine.js";
import { accessSettings } from "../../../src/data/settings/access.js";
import { selectAsText } from "../../../src/data/store/select.js";
import { relationNamed } from "../../../src/publish/access/catalogue.js";
import { type Identity, personReader } from "../../../src/publish/access/reader.js";
import { securedQuery } from "../../../src/publish/access/views.js";
import { budget, cost, member } from "../../charge/payers/directory/costs.js";
import type { World } from "../../support/world.js";

export const [BEFORE, AFTER] = ["2026-03-01", "2026-03-09"];
export const ODD_ENTITY = `R'&\`D\\" OR true -- \${x}`;
export const ODD_GROUP = "o'ps`\\\" -- leads";
export const SALT = "synthetic-salt";

export const ACCESS = {
  rules: [
    { group: "finance", sees: "all" },
    { group: "auditors", sees: "all", mask_users: true },
    { group: "sales-leads", sees: "department=Sales" },
    { all_groups: ["planners", "eu"], sees: "department=Sales", mask_users: true },
    { group: ODD_GROUP, sees: `department=${ODD_ENTITY}` },
    { group: "c1-owners", sees: "Cost Center=C1" },
  ],
  sharing: {
    recipients: [
      { name: "Sales-Co", sees: "department=Sales" },
      { name: "lab", sees: `department=${ODD_ENTITY}`, mask_users: true },
    ],
  },
};

/**
 * Ann is in Sales. Bob moves from Sales to the odd entity between the two days. Eve is split 60 to 40 between
 * them, and is wholly in cost centre C1.
 */
export async function fillStore(world: World): Promise<void> {
  const charge = (user: string, amount: string, day: string) =>
    cost(user, amount, day, {
      user_id: `id-${user}`,
      statement_count: "7",
      dbu_contribution_percent: "25",
      method: "daily",
    });
  const charges = [
    charge("ann", "10.00", BEFORE),
    charge("bob", "20.00", BEFORE),
    charge("bob", "30.00", AFTER),
    charge("eve", "100.00", AFTER),
    { ...charge("(unattributed)", "5.00", AFTER), warehouse_id: "w2", user_id: "(unattributed)" },
  ];
  const period = (user: string, entity: string, share_percent: string, start_date = "2026-01-01") => ({
    ...member(user, entity),
    ...{ share_percent, start_date, display_name: `Name of ${user}` },
  });
  await world.insert("cost_agg_day", charges);
  await world.insert(
    "cost_origin_day",
    charges.map((row) => ({ ...row, origin_type: "notebook", origin_id: `notebook of ${row.user_name}` })),
  );
  await world.insert("membership_history", [
    period("bob", "Sales", "100"),
    period("bob", ODD_ENTITY, "100", "2026-03-05"),
    period("eve", "Sales", "60"),
    period("eve", ODD_ENTITY, "40"),
  ]);
  await world.insert("user_info", [
    member("ANN", " Sales ", "Department"),
    member("eve", "C1", "cost_center"),
  ]);
  await world.insert("warehouse_day", [
    cost("", "130.00", AFTER, { warehouse_name: "Shared" }),
    cost("", "5.00", AFTER, { warehouse_id: "w2", warehouse_name: "Quiet" }),
  ]);
  await world.insert("budget", [budget("Sales", "500"), budget(ODD_ENTITY, "600")]);
  await world.insert("access_secret", [{ salt: SALT }]);
  await world.match();
}

export interface Viewer {
  user?: string;
  groups?: string[];
  recipient?: string;
}

/** Spark has no account groups, and its session_user() is the machine's. */
export const identityOf = ({
  user = "nobody@example.com",
  groups = [],
  recipient = "",
}: Viewer): Identity => ({
  user: literal(user),
  memberOf: (group) => raw(String(groups.includes(group))),
  recipient: literal(recipient),
});

export async function rowsOf(engine: Engine, name: string, query: Sql) {
  const rows = [];
  for await (const chunk of selectAsText(relationNamed(name).columns, query, []).read(engine))
    rows.push(...chunk);
  return rows;
}

export const securedFor = (name: string, identity: Identity, access: object = ACCESS): Sql =>
  securedQuery(relationNamed(name), personReader(accessSettings.parse(access).rules, identity));

/** "user amount", sorted, with a pseudonym shown as "?". */
export const amounts = (rows: Record<string, string>[]): string[] =>
  rows
    .map((row) => `${row.user_name.replace(/@.*/, "").replace(/^user-[0-9a-f]{16}$/, "?")} ${row.dbu_cost}`)
    .sort();
