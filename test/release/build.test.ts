import { execFileSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { useWorlds } from "../support/world.js";
import { buildRelease, RELEASES } from "./build.js";

const { newFolder } = useWorlds();

/** A repository of two empty commits. */
function newRepository() {
  const folder = newFolder();
  const author = ["-c", "user.name=test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false"];
  const git = (...args: string[]) =>
    execFileSync("git", [...author, ...args], { cwd: folder, encoding: "utf8", stdio: "pipe" }).trim();
  git("init");
  for (const message of ["first", "second"]) git("commit", "--allow-empty", "-m", message);
  return { folder, git, first: git("rev-parse", "HEAD~") };
}

test("a shallow clone is told how to get the release, and following that gets past the refusal", () => {
  const { folder, git, first } = newRepository();
  git("clone", "--depth=1", `file://${folder}`, "shallow");
  const shallow = join(folder, "shallow");
  expect(() => buildRelease({ commit: first }, shallow)).toThrow(
    /shallow clone: run "git fetch --unshallow"/,
  );
  expect(existsSync(join(shallow, ".cache"))).toBe(false);

  git("-C", "shallow", "fetch", "--unshallow");
  // The commit is empty, so its build fails, and must leave nothing to be taken for a release.
  expect(() => buildRelease({ commit: first }, shallow)).toThrow(/Command failed: npm ci/);
  expect(readdirSync(join(shallow, ".cache/release"))).toEqual([]);
});

test("a copy without history is told what it lacks", () => {
  expect(() => buildRelease(RELEASES[0], newFolder())).toThrow(/c0a7edc is not in .* whole history/);
});
