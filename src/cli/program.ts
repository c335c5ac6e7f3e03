import { Command } from "commander";
import { VERSION } from "../base/assets.js";
import { addAccess } from "./commands/access.js";
import { addAlerts } from "./commands/alerts.js";
import { addBudgets } from "./commands/budgets.js";
import { addCatalog } from "./commands/catalog.js";
import { addClose } from "./commands/close.js";
import { addCompare } from "./commands/compare.js";
import { addCosts } from "./commands/costs.js";
import { addDemo } from "./commands/demo.js";
import { addDoctor } from "./commands/doctor.js";
import { addExplain } from "./commands/explain.js";
import { addExport } from "./commands/export.js";
import { addInit } from "./commands/init.js";
import { addInvoices } from "./commands/invoices.js";
import { addJournal } from "./commands/journal.js";
import { addNames } from "./commands/names.js";
import { addOrg } from "./commands/org.js";
import { addPolicies } from "./commands/policies.js";
import { addPull } from "./commands/pull.js";
import { addReconcile } from "./commands/reconcile.js";
import { addReport } from "./commands/report.js";
import { addReset } from "./commands/reset.js";
import { addRules } from "./commands/rules.js";
import { addRun } from "./commands/run.js";
import { addSavings } from "./commands/savings.js";
import { addStatement } from "./commands/statement.js";
import { addStatus } from "./commands/status.js";
import { addTags } from "./commands/tags.js";
import { addTransfer } from "./commands/transfer.js";
import { addUsers } from "./commands/users.js";
import { addVerify } from "./commands/verify.js";

const COMMANDS = {
  "Start:": [addDemo, addInit, addPull, addDoctor],
  "Split the bill:": [addRun, addVerify, addStatus, addReset],
  "Say who pays:": [addUsers, addOrg, addRules, addNames],
  "See the result:": [addReport, addCosts, addExplain, addCompare, addExport],
  "Charge a month:": [addStatement, addReconcile, addTransfer, addClose, addInvoices, addJournal],
  "Spend less:": [addBudgets, addAlerts, addSavings, addTags, addPolicies],
  "Share:": [addAccess, addCatalog],
};

/** Commands import their work only when they run, so that `--help` loads no engine. */
export function buildProgram(): Command {
  const program = new Command("chargeback")
    .description("Splits the bill of shared Databricks SQL warehouses among the people who used them.")
    .version(VERSION)
    .optionsGroup("Options of every command:")
    .option("--config <file>", "settings file (default: chargeback.yml, if there is one)")
    .option("--db <file>", "embedded store (default: chargeback.duckdb)")
    .option("--source <dir>", "folder of exported system tables (default: exports)")
    .option("--engine <name>", "duckdb (default) or databricks")
    .option(
      "--profile <name>",
      "sign in with this profile of ~/.databrickscfg",
      (name: string, earlier: string[] = []) => [...earlier, name],
    )
    .option("--today <date>", "take this UTC date as today, YYYY-MM-DD")
    .option("--json", "print the result as JSON")
    .configureHelp({ showGlobalOptions: true })
    .showHelpAfterError("(--help lists the commands and options)")
    .addHelpText(
      "after",
      "\nExit codes: 0 done, 1 failed, 2 bad call, settings or input, 3 a check found something.",
    )
    .exitOverride();
  for (const [heading, adders] of Object.entries(COMMANDS)) {
    program.commandsGroup(heading);
    for (const add of adders) add(program);
  }
  return program.commandsGroup("Start:").helpCommand(true);
}
