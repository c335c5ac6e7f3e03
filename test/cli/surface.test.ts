// What users' programs depend on. A release may add to these lists, and never take from them.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { buildProgram } from "../../src/cli/program.js";
import * as library from "../../src/index.js";

function commandLines(command, path = "") {
  const words = command.registeredArguments.map((one) =>
    one.required ? `<${one.name()}>` : `[${one.name()}]`,
  );
  const own = [path, [...words, ...command.options.map(({ flags }) => flags)].join(" ")];
  return [own, ...command.commands.flatMap((sub) => commandLines(sub, `${path} ${sub.name()}`.trim()))];
}

test("the commands and their flags are pinned", () => {
  expect(Object.fromEntries(commandLines(buildProgram()))).toEqual({
    "": "-V, --version --config <file> --db <file> --source <dir> --engine <name> --profile <name> --today <date> --json",
    demo: "--out <dir>",
    init: "--from <date> --to <date> --all-sources --host <url> --warehouse <id> --catalog <name> --email <address> --alerts-to <who> --viewers <group>",
    pull: "--from <date> --to <date> --warehouse <id> --all-sources --no-names --force",
    run: "--method <name> --dry-run --force",
    reset: "--to <date> --from <date>",
    status: "",
    verify: "--from <date> --to <date>",
    export: "<name> --format <format> --out <file> --from <date> --to <date>",
    users: "",
    "users import":
      "<file> --from <date> --entities <columns> --ignore <columns> --date-order <order> --replace --dry-run",
    "users sync": "--if-configured --overwrite --force --dry-run",
    "users unassigned": "--entity <name> --from <date> --to <date>",
    "users rename": "<old> <new> --entity <name> --dry-run",
    "users forget": "--entity <names> --dry-run",
    names: "",
    "names import": "<file> --dry-run",
    "names sync": "--dry-run",
    org: "",
    "org import": "<file> --levels <columns> --from <date> --date-order <order> --dry-run",
    "org show": "--date <date>",
    rules: "",
    "rules check": "--month <month> --all",
    "rules restate": "--from <month> --dry-run --all",
    budgets: "",
    "budgets import": "[file] --if-configured --replace --date-order <order> --entity <column>",
    "budgets check": "--month <month> --dry-run --no-alerts",
    alerts: "",
    "alerts test": "[channel]",
    report: "--out <file> --entity <name=value> --from <date> --to <date>",
    costs:
      "--by <dimensions> --where <dimension=value> --month <month> --from <date> --to <date> --top <number> --compare --format <format> --out <file>",
    explain: "<subject> --date <date> --month <month> --from <date> --to <date> --all",
    compare: "--from <date> --to <date>",
    savings: "--from <date> --to <date> --if-configured",
    statement: "--month <month> --entity <entity> --format <format> --out <file> --all",
    reconcile: "[month] --invoice <amount> --currency <code> --reason <text> --list --withdraw",
    transfer:
      "[month] --debit <name=value> --credit <name=value> --amount <amount> --reason <text> --currency <code> --list --withdraw <number>",
    journal: "--month <month> --entity <name> --format <format> --out <file>",
    invoices: "--month <month> --out <dir> --entity <entity>",
    close: "<month> --reopen --reason <text> --force",
    access: "",
    "access plan": "",
    "access apply": "--if-configured",
    tags: "",
    "tags check": "--from <date> --to <date> --if-configured",
    policies: "",
    "policies check": "--from <date> --to <date> --if-configured --policies <files...> --file <draft>",
    catalog: "",
    "catalog export": "--format <format> --out <folder>",
    "catalog serve": "--host <address> --port <number>",
    doctor: "",
  });
});

const OPERATIONS =
  `applyAccess checkBudgets checkPolicies checkRules checkTags closeMonth compare costs demo doctor explain exportCatalog
  exportTable forgetEntity importBudgets importNames importOrg importUsers init invoices journal listEntries planAccess pull
  reconcile renameEntity reopenMonth report reset restateRules run savings serveCatalog showOrg statement status syncNames
  syncUsers testAlerts transfer unassignedUsers
  verify withdrawEntry`.split(/\s+/);

test("the library's functions and errors are pinned", () => {
  expect(Object.keys(library).sort()).toEqual(["InputError", "OperationError", ...OPERATIONS]);
});

test("the library's types are pinned", () => {
  const withBoth = `ApplyAccess CheckBudgets CheckPolicies CheckTags ExportCatalog ServeCatalog Close Compare
    CheckRules Costs Demo Explain ExplainSubject Export ForgetEntity ImportBudgets ImportNames ImportOrg ImportUsers Init
    PlanAccess Pull RenameEntity Reopen Report Reset RestateRules Run Savings ShowOrg Statement SyncNames SyncUsers
    TestAlerts UnassignedUsers Verify
    Invoices Journal ListEntries Reconcile Transfer WithdrawEntry`.split(/\s+/);
  const source = readFileSync(new URL("../../src/index.ts", import.meta.url), "utf8");
  const exported = [...source.matchAll(/\b[A-Z]\w+\b/g)].flat().filter((name) => !(name in library));
  expect(exported.sort()).toEqual(
    [
      ...withBoth.flatMap((name) => [`${name}Options`, `${name}Result`]),
      "CommonOptions",
      "DoctorResult",
      "Progress",
      "StatusResult",
    ].sort(),
  );
});
