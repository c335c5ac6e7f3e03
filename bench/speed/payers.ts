// Who pays, over a year of a company with a tree and rules.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { stringify } from "yaml";
import {
  center,
  companyOf,
  department,
  fillingOf,
  settingsOf,
  treeFile,
  usersFile,
  YEAR,
} from "./company.js";
import { TODAY } from "./inputs.js";
import { type Measured, measureCommand, repeated, show, withDuckDb } from "./measure.js";
import { WORK } from "./store.js";
import { judge, TARGETS } from "./targets.js";

const DB = join(WORK, "chargeback.duckdb");

function save(name: string, text: string): string {
  writeFileSync(join(WORK, name), text);
  return join(WORK, name);
}

const command = (...args: string[]): Promise<Measured> =>
  measureCommand([...args, "--config", join(WORK, "chargeback.yml"), "--db", DB, "--today", TODAY]);

function judged(label: string, measured: Measured, seconds: number): void {
  const memory = judge(`${label}, memory`, measured.megabytes, TARGETS.payers.megabytes);
  show(label, measured, `${judge(label, measured.seconds, seconds)}; memory ${memory}`);
}

export async function payers(users: number, tries: number): Promise<void> {
  const [company, started] = [companyOf(users), performance.now()];
  let favoured = 0;
  const favourNext = (): string =>
    save("chargeback.yml", stringify(settingsOf(company, center(company, ++favoured))));
  // Like every command that writes, it takes in the settings' rules. The tree stays the same.
  const applyRules = (): Promise<Measured> => command("org", "import", join(WORK, "org.csv"));

  mkdirSync(WORK, { recursive: true });
  favourNext();
  save("org.csv", treeFile(company));
  await applyRules();
  await command("users", "import", save("users.csv", usersFile(company)));
  const [[rows, percent] = []] = await withDuckDb(async (query) => {
    for (const statement of fillingOf(company)) await query(statement);
    return query(
      "SELECT count(*), round(100 * sum(dbu) FILTER (user_name ~ '[a-z]+-.') / sum(dbu)) FROM work",
    );
  }, DB);
  await applyRules();
  const units = company.divisions + company.departments + company.centers;
  const [people, workloads, count] = [users, company.workloads, rows].map((n) =>
    Number(n).toLocaleString("en-US"),
  );
  console.log(
    `\nA year of ${people} users, ${workloads} workloads, ${units} units and ${company.rules} rules`,
  );
  console.log(
    `${count} rows, ${percent}% of the cost under service principals, set up in ${((performance.now() - started) / 1000).toFixed(0)} s`,
  );

  const costs = ["costs", "--by", "workload", "--where", `department=${department(company, 1)}`];
  const [month, year, statement, changed] = await repeated(tries, [
    () => command(...costs),
    () => command(...costs, "--from", YEAR.from, "--to", YEAR.to),
    () => command("statement", "--month", YEAR.to.slice(0, 7)),
    () => {
      favourNext();
      return applyRules();
    },
  ]);
  judged("costs", month, TARGETS.payers.costs);
  show("costs of the whole year", year);
  judged("statement", statement, TARGETS.payers.statement);
  judged("a changed rule", changed, TARGETS.payers.changedRule);

  const [[stale, all] = []] = await withDuckDb(
    (query) =>
      query(`
        SELECT count(*) FILTER (organizational_entity_value <> '${center(company, favoured)}'), count(*)
        FROM cost_entity_workload_day WHERE organizational_entity_name = 'cost_center' AND user_name = 'dbt-0'`),
    DB,
  );
  if (stale || !all) throw new Error(`The changed rule has not reached ${stale} of its ${all} rows.`);
}
