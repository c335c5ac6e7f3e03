import { writeFileSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { InputError } from "../../base/errors.js";
import { addDays } from "../../base/values/day.js";
import { Money } from "../../base/values/money.js";
import { type ComparedUser, type CompareResult, compare } from "../../charge/explain/compare.js";
import { importUsers } from "../../charge/payers/directory/import.js";
import { importNames } from "../../charge/payers/names/import.js";
import { importOrg } from "../../charge/payers/tree/import.js";
import { type RunResult, run } from "../../charge/run/run.js";
import { type VerifyResult, verify } from "../../charge/run/verify.js";
import { type CheckBudgetsResult, checkBudgets } from "../../control/budgets/check.js";
import { importBudgets } from "../../control/budgets/import.js";
import { type SavingsResult, savings } from "../../control/savings/savings.js";
import { type CommonOptions, todayOf } from "../../data/session.js";
import { jsonSchemaText, SCHEMA_COMMENT, SCHEMA_FILE } from "../../data/settings/json-schema.js";
import { report } from "../../publish/report/report.js";
import { DEMO_SIZE, PRINCIPALS, USER_TAG } from "./cast.js";
import { generateAccount } from "./generate.js";
import { budgetsFile, namesFile, RULES, treeFile, usersFile } from "./organisation.js";
import { claimFolder, clearStore } from "./place.js";

const COMPARED_DAYS = 30;

export interface DemoOptions extends CommonOptions {
  /** The folder for the demo's settings, exports and store. Default: `chargeback-demo`. */
  readonly out?: string;
}

export interface DemoResult {
  readonly synthetic: true;
  /** Pass this as `--config` to try other commands on the demo. */
  readonly config: string;
  readonly run: RunResult;
  readonly verify: VerifyResult;
  readonly budgets: CheckBudgetsResult;
  /** The path of the HTML report. */
  readonly report: string;
  readonly compare: CompareResult;
  readonly savings: SavingsResult;
  /** The five users whose cost under `daily` lies furthest from that under `presence`. */
  readonly misjudged: readonly ComparedUser[];
}

function mostMisjudged({ users }: CompareResult): ComparedUser[] {
  const size = ({ presence_shift }: ComparedUser): Money => new Money(presence_shift).abs();
  return [...users].sort((a, b) => size(b).comparedTo(size(a))).slice(0, 5);
}

function settingsText(folder: string, db: string, source: string): string {
  const path = (target: string): string => JSON.stringify(relative(folder, target) || ".");
  return `${SCHEMA_COMMENT}
# Settings for the synthetic demo account.
db: ${path(db)}
source: ${path(source)}
scope: account
allocation:
  shared_identities:
    tag: ${USER_TAG}
    principals: [${PRINCIPALS.bi.name}]
directory:
  tags:
    department: { keys: [team], values: { eng: Engineering } }
${RULES}budgets:
  file: budgets.csv
`;
}

/** Makes a synthetic account and takes it through the whole product. It reads no settings of the user's. */
export async function demo(options: DemoOptions = {}): Promise<DemoResult> {
  if (options.config !== undefined || (options.engine ?? "duckdb") !== "duckdb") {
    throw new InputError(
      "The demo writes its own settings and runs on the embedded engine. Leave out --config and --engine.",
    );
  }
  const today = todayOf(options);
  const folder = options.out ?? "chargeback-demo";
  const ownStore = join(folder, "chargeback.duckdb");
  const { db = ownStore, source = join(folder, "exports"), onProgress, onWarning, signal } = options;
  const config = join(folder, "chargeback.yml");
  const common = { config, db, source, today, env: {}, onProgress, onWarning, signal };

  claimFolder(folder, "--out");
  claimFolder(source, "--source");
  writeFileSync(config, settingsText(folder, db, source));
  writeFileSync(join(folder, SCHEMA_FILE), jsonSchemaText());
  await clearStore(common, resolve(db) === resolve(ownStore));
  onProgress?.({ message: "Making a synthetic account" });
  await generateAccount(source, today, { ...DEMO_SIZE, wholeBill: true }, signal);

  const save = (name: string, text: string): string => {
    writeFileSync(join(folder, name), text);
    return join(folder, name);
  };
  // Before the run, so that the cost is matched with its payers only once.
  await importOrg({ ...common, file: save("org.csv", treeFile(today)) });
  await importUsers({ ...common, file: save("users.csv", usersFile(today)) });
  await importNames({ ...common, file: save("names.csv", namesFile()) });
  const allocated = await run(common);
  await importBudgets({ ...common, file: save("budgets.csv", budgetsFile(today)) });
  const { budgets: figures } = await checkBudgets({ ...common, alerts: false });
  await importBudgets({ ...common, file: save("budgets.csv", budgetsFile(today, figures)) });
  // Every method is computed anew, so a month of it keeps the demo quick.
  const compared = await compare({ ...common, from: addDays(today, -COMPARED_DAYS) });
  const found = await savings(common);
  return {
    synthetic: true,
    config,
    run: allocated,
    verify: await verify(common),
    budgets: await checkBudgets(common),
    report: (await report({ ...common, out: join(folder, "report.html") })).path,
    compare: compared,
    savings: found,
    misjudged: mostMisjudged(compared),
  };
}
