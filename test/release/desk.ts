// One user's working folder: a build, its sources and settings, and stand-ins for a webhook and a directory.
import { execFile } from "node:child_process";
import { readFileSync, realpathSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parse } from "csv-parse/sync";
import { stringify } from "yaml";
import { useServers } from "../base/http/server.js";
import { writeExports } from "../support/backend.js";
import { useWorlds } from "../support/world.js";
import { FILES, OKTA_USERS } from "./account.js";
import type { Build } from "./build.js";
import type { Grid } from "./differences.js";
import type { Step } from "./script.js";
import { steady } from "./steady.js";
import { readStore } from "./store.js";
import type { Story } from "./stories.js";

const EXPORT_ALL = fileURLToPath(new URL("export-all.mjs", import.meta.url));

export function node(args: string[], cwd: string, env: object = {}) {
  return new Promise<{ code: number | string; stdout: string; stderr: string }>((resolve) => {
    const options = { cwd, env: { PATH: process.env.PATH, ...env }, maxBuffer: 1 << 28 };
    execFile(process.execPath, args, options, (error, stdout, stderr) =>
      resolve({ code: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
  });
}

/** Cells keep their quotes, which tell empty text from NULL. */
function csvGrid(text: string): Grid {
  const cast = (cell: string, { quoting }) => (quoting ? `"${cell}"` : cell);
  const [columns = [], ...rows] = parse(text, { cast });
  return { columns, rows };
}

/** Call once at the top of a test file. */
export function useDesks() {
  const { newFolder } = useWorlds();
  const newServer = useServers();
  return async (build: Build, { settings, sourcesOn }: Story) => {
    const folder = realpathSync(newFolder());
    const db = join(folder, "chargeback.duckdb");
    const webhook = await newServer();
    const okta = await newServer(({ url }) => ({ body: url.searchParams.has("filter") ? [] : OKTA_USERS }));
    const files = { ...FILES, "chargeback.yml": stringify(settings(okta.url)) };
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
    const env = {
      CHARGEBACK_THREADS: "1",
      WEBHOOK_URL: webhook.url,
      OKTA_API_TOKEN: "synthetic",
      CHARGEBACK_TODAY: "",
    };

    function startDay(today: string) {
      if (today !== env.CHARGEBACK_TODAY) writeExports(join(folder, "exports"), sourcesOn(today));
      env.CHARGEBACK_TODAY = today;
    }

    async function type({ today, line }: Step, { cli }: Build) {
      startDay(today);
      const isCsv = line.endsWith("--format csv");
      const args = [cli, ...line.split(" "), ...(isCsv ? [] : ["--json"])];
      const { code, stdout, stderr } = await node(args, folder, env);
      const sent = webhook.requests.splice(0).map(({ body }) => JSON.parse(body));
      const output = isCsv ? { csv: csvGrid(stdout) } : stdout && { json: JSON.parse(stdout) };
      return { result: steady({ code, ...output, sent }, folder), stderr };
    }

    return {
      folder,
      db,
      env,
      startDay,
      /** Each step with its result. What went to stderr is for people, and is not compared. */
      async play(steps: Step[], by = build) {
        const played = [];
        for (const step of steps) played.push({ ...step, ...(await type(step, by)) });
        return played;
      },
      store: () => readStore(db),
      async exports(names: string[]) {
        const { code, stderr } = await node([EXPORT_ALL, build.library, ...names], folder, env);
        if (code !== 0) throw new Error(`An export of ${build.root} failed: ${stderr}`);
        const read = (name: string) => csvGrid(readFileSync(join(folder, `${name}.csv`), "utf8"));
        return Object.fromEntries(names.map((name) => [name, read(name)]));
      },
    };
  };
}
