// What a user types, and the exit code that the release gives. Each line runs with --json, except CSV output.

export interface Step {
  today: string;
  line: string;
  code: number;
}

type Line = string | [line: string, code: number];

const on = (today: string, ...lines: Line[]): Step[] =>
  lines.map((one) =>
    typeof one === "string" ? { today, line: one, code: 0 } : { today, line: one[0], code: one[1] },
  );

export interface Script {
  /** Writes the store. */
  write: Step[];
  /** Changes nothing, and so runs on a fresh store and on the released one. */
  read: Step[];
  /** Goes on with the released store: new days, and a correction to a closed month. */
  later: Step[];
}

/** The first run after an upgrade: on the day and the exports with which `write` ends. */
export const RERUN: Step[] = on("2026-03-11", "run");

/** Commands whose work does not depend on the method run under `daily` alone. */
export function scriptFor(method: string): Script {
  const once = (...lines: Line[]) => (method === "daily" ? lines : []);
  return {
    write: [
      ...on(
        "2026-02-03",
        ...once(
          ["statement --month 2026-01", 2],
          "init",
          "access apply --if-configured",
          ["access plan", 2],
          ["export no_such_table", 2],
          ["run --config bad-settings.yml", 2],
        ),
        "run",
        "users import users.csv",
        "close 2026-01",
      ),
      ...on(
        "2026-03-11",
        "users import move.csv --from 2026-02-15",
        "run",
        "budgets import",
        ["budgets check", 3],
        "close 2026-02",
      ),
    ],
    read: on(
      "2026-03-11",
      // First, since a dry run reads an older store without migrating it.
      "run --dry-run",
      "verify",
      "explain cy@example.com --from 2026-01-21 --to 2026-01-23",
      ...once(
        "status",
        "doctor",
        "compare --from 2026-03-01",
        "statement --month 2026-02",
        "statement --month 2026-02 --entity cost_center=0410 --format csv",
        "report --entity department=Sales",
        "export cost_agg_day --from 2026-03-01 --to 2026-03-02",
        "users unassigned",
        "users sync --dry-run",
        ["budgets check --month 2026-02 --no-alerts", 3],
        ["close 2026-03", 2],
        ["users import bad-users.csv", 2],
      ),
    ),
    later: [
      // What the release has sent is not sent again.
      ...on("2026-03-11", ...once(["budgets check", 3])),
      ...on(
        "2026-04-03",
        ...once(["verify --to 2026-02-28", 3]),
        "run",
        "verify",
        "close 2026-03",
        ...once(
          ["close 2026-02 --reopen --reason Late", 2],
          "close 2026-03 --reopen --reason Disputed",
          "users sync",
          "budgets import budgets.yml --replace",
          "budgets check",
          "reset --to 2026-03-25",
          "run --force",
          "statement --month 2026-03",
          "report",
        ),
      ),
    ],
  };
}

/** What 0.2.0 added, on the account of whole-bill.ts. */
export const WHOLE_BILL_SCRIPT: Script = {
  write: [
    ...on("2026-02-03", "run", "users import users.csv", "reconcile 2026-01 --invoice 400", "close 2026-01"),
    ...on(
      "2026-03-11",
      "run",
      "savings",
      ["tags check", 3],
      ["policies check --policies policies.json", 3],
      "transfer 2026-02 --debit department=Sales --credit department=Ops --amount 12.50 --reason Help",
      ["close 2026-02", 2],
      "close 2026-02 --force --reason Accepted",
    ),
  ],
  read: on(
    "2026-03-11",
    "run --dry-run",
    "status",
    "explain ann@example.com --from 2026-02-01 --to 2026-02-02",
    "statement --month 2026-02",
    "journal --month 2026-02",
    "invoices --month 2026-02 --out invoices",
    "reconcile --list",
  ),
  later: on(
    "2026-04-03",
    "run",
    "verify",
    "savings",
    "reconcile 2026-02 --invoice 900",
    "close 2026-03",
    "statement --month 2026-03",
  ),
};
