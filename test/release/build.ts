// The released commits, built from history, as baselines for tests and benchmarks.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

/** Oldest first. `schema` is the version of the stores that each writes. */
export const RELEASES = [
  { version: "0.1.0", commit: "c0a7edcc9087da74a5c47ff1db4f4432e5d86ade", schema: 4 },
  { version: "0.2.0", commit: "b20994d55f14081015b70db3abf7088c4577210e", schema: 5 },
] as const;

export type Release = (typeof RELEASES)[number];

export interface Build {
  /** The package's folder. */
  readonly root: string;
  /** The command, to be run with Node. */
  readonly cli: string;
  readonly library: string;
}

const buildAt = (root: string): Build => ({
  root,
  cli: join(root, "dist/cli.js"),
  library: join(root, "dist/index.js"),
});

/** This checkout, as `npm run build` left it. */
export const CURRENT: Build = buildAt(fileURLToPath(new URL("../..", import.meta.url)));

function requireCommit(repository: string, commit: string): void {
  const git = (...args: string[]) => spawnSync("git", args, { cwd: repository, encoding: "utf8" });
  if (git("cat-file", "-e", `${commit}^{commit}`).status === 0) return;
  const advice =
    git("rev-parse", "--is-shallow-repository").stdout?.trim() === "true"
      ? 'This is a shallow clone: run "git fetch --unshallow", or check out with "fetch-depth: 0".'
      : "Building it takes git and a clone with the project's whole history.";
  throw new Error(`The released commit ${commit.slice(0, 7)} is not in ${repository}. ${advice}`);
}

/** Builds a release with its own lock file, once: the result is kept under `.cache/release/`. */
export function buildRelease({ commit }: { readonly commit: string }, repository = CURRENT.root): Build {
  // Its dependencies hold native code.
  const root = join(repository, ".cache/release", `${commit}-${process.platform}-${process.arch}`);
  if (existsSync(root)) return buildAt(root);
  requireCommit(repository, commit);
  mkdirSync(dirname(root), { recursive: true });
  // Built aside and moved when whole, so that a stopped build is never taken for a finished one.
  const draft = mkdtempSync(`${root}-draft-`);
  const inDraft = (command: string, ...args: string[]) =>
    execFileSync(command, args, { cwd: draft, stdio: "pipe" });
  try {
    inDraft("git", "-C", repository, "archive", "--output", join(draft, "source.tar"), commit);
    inDraft("tar", "-xf", "source.tar");
    inDraft("npm", "ci", "--include=dev", "--ignore-scripts", "--prefer-offline", "--no-audit", "--no-fund");
    inDraft("npm", "run", "build");
    renameSync(draft, root);
  } catch (error) {
    // Another process may have finished the same build first.
    if (!existsSync(root)) throw error;
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  return buildAt(root);
}
