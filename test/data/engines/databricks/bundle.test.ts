import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { buildProgram } from "../../../../src/cli/program.js";
import { NEEDED, ROOT, readBundle, resourcesOf } from "./bundle.js";

const bundle = readBundle();
const job = bundle.resources.jobs.daily;
const captures = (pattern: RegExp) => [
  ...new Set([...JSON.stringify(bundle).matchAll(pattern)].map((match) => match[1])),
];
const taskOf = (key: string) => job.tasks.find(({ task_key }) => task_key === key);

test("every variable that is named is declared, and every one declared is used", () => {
  const declared = Object.keys(bundle.variables);
  expect(captures(/\$\{var\.(\w+)\}/g).sort()).toEqual(declared.sort());
  const set = Object.values<{ variables?: object }>(bundle.targets).flatMap(({ variables = {} }) =>
    Object.keys(variables),
  );
  expect(declared).toEqual(expect.arrayContaining(set));
  expect(captures(/\{\{job\.parameters\.(\w+)\}\}/g)).toEqual(job.parameters.map(({ name }) => name));
});

test("every other reference is one that a bundle defines", () => {
  const builtIn = /^(var\.\w+|bundle\.(name|target)|workspace\.(host|file_path|current_user\.userName))$/;
  const isResource = (reference: string) => {
    const [root, kind, key] = reference.split(".");
    return root === "resources" && bundle.resources[kind]?.[key];
  };
  expect(captures(/\$\{([^}]*)\}/g).filter((name) => !builtIn.test(name) && !isResource(name))).toEqual([]);
});

test("every path exists", () => {
  const paths = [
    ...captures(/"(?:python_file|file_path)":"([^"]+)"/g).map((path) => join("resources", path)),
    ...bundle.sync.include,
    ...bundle.sync.exclude,
  ];
  expect(bundle.include).toEqual(["resources/*.yml"]);
  expect(paths).toContain("resources/launcher.py");
  expect(paths.filter((path) => !existsSync(join(ROOT, path)))).toEqual([]);
});

test("every task names tasks and an environment that the job has", () => {
  for (const task of job.tasks) {
    expect(job.environments.map(({ environment_key }) => environment_key)).toContain(task.environment_key);
    for (const { task_key } of task.depends_on ?? []) expect(taskOf(task_key), task_key).toBeDefined();
  }
});

test.each<{ task_key: string; spark_python_task }>(job.tasks)(
  "the task $task_key calls a command and flags that exist",
  (task) => {
    const words: string[] = task.spark_python_task.parameters;
    let command = buildProgram();
    for (const word of words.slice(words.findIndex((text) => !text.startsWith("--")))) {
      if (word.startsWith("--"))
        expect(command.options.map(({ long }) => long)).toContain(word.split("=")[0]);
      else command = command.commands.find((child) => child.name() === word);
      expect(command, word).toBeDefined();
    }
  },
);

test.each(["sync_users", "sync_names"])(
  "a failed %s is mailed, and does not hold up the allocation",
  (key) => {
    expect(taskOf(key).email_notifications).toEqual(job.email_notifications);
    const next = job.tasks.filter((task) => task.depends_on?.some(({ task_key }) => task_key === key));
    expect(next.map(({ run_if }) => run_if)).toEqual(["ALL_DONE"]);
  },
);

test("the job runs on the Node that the launcher is tested with", () => {
  const tested = readFileSync(join(ROOT, "test/spark/harness/requirements.txt"), "utf8").split("\n");
  expect(tested).toEqual(expect.arrayContaining(job.environments[0].spec.dependencies));
});

test("a task is tried as often as it says, and mails of its last try alone", () => {
  for (const task of job.tasks) {
    expect(task.disable_auto_optimization, task.task_key).toBe(true);
    if (task.email_notifications) expect(task.notification_settings).toEqual({ alert_on_last_attempt: true });
  }
});

test("neither the dashboard's source nor a file of secrets is uploaded", () => {
  expect(bundle.sync.exclude).toContain(`/resources/${bundle.resources.dashboards.chargeback.file_path}`);
  const secrets = [".env", ".env.local", ".envrc", "resources/prod.env", ".databrickscfg", "keys/job.pem"];
  const needed = ["chargeback.yml", "budgets.csv", "resources/launcher.py"];
  const ignored = execFileSync("git", ["check-ignore", "--no-index", ...secrets, ...needed], { cwd: ROOT });
  expect(String(ignored).trim().split("\n")).toEqual(secrets);
});

const launcherFlags = ({ jobs }) =>
  new Set(
    jobs.daily.tasks.map((task) =>
      task.spark_python_task.parameters.filter((word) => /^--(target|catalog|schema)=/.test(word)).join(" "),
    ),
  );
const alertsOf = ({ alerts }) => Object.values<{ schedule; evaluation }>(alerts);

test("with the variables of the first release, each target keeps its resources, store and subscriber", () => {
  for (const [target, schema] of [
    ["dev", "chargeback_dev"],
    ["prod", "chargeback"],
  ]) {
    const resources = resourcesOf(target, NEEDED);
    expect(Object.values(resources).flatMap(Object.keys)).toEqual(
      expect.arrayContaining(
        "daily chargeback dbu_budget_exceeded cloud_budget_exceeded total_budget_exceeded checkpoint_stale".split(
          " ",
        ),
      ),
    );
    expect([...launcherFlags(resources)]).toEqual([`--target=${target} --catalog=main --schema=${schema}`]);
    expect(resources.dashboards.chargeback.dataset_schema).toBe(schema);
    for (const { evaluation } of alertsOf(resources))
      expect(evaluation.notification.subscriptions).toEqual([{ user_email: "ann@example.com" }]);
  }
});

test("whatever the shell sets, dev's tasks know their target, its alerts are paused and its dashboard is private", () => {
  const shell = Object.fromEntries(Object.keys(bundle.variables).map((name) => [name, "real"]));
  const dev = resourcesOf("dev", shell);
  expect([...launcherFlags(dev)]).toEqual(["--target=dev --catalog=real --schema=real"]);
  expect(new Set(alertsOf(dev).map(({ schedule }) => schedule.pause_status))).toEqual(new Set(["PAUSED"]));
  expect(JSON.stringify(dev)).not.toMatch(/permissions|UNPAUSED/);
});

test("prod's alerts are on, and its dashboard, but nothing else, is open to the workspace", () => {
  const { dashboards, ...rest } = resourcesOf("prod", NEEDED);
  expect(new Set(alertsOf(rest).map(({ schedule }) => schedule.pause_status))).toEqual(new Set(["UNPAUSED"]));
  expect(dashboards.chargeback.permissions).toEqual([{ level: "CAN_READ", group_name: "users" }]);
  expect(JSON.stringify([rest, bundle.permissions, bundle.targets.prod.permissions])).not.toContain("level");
});
