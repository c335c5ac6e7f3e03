// A release never changes, so what it answers is kept beside its build until the questions change.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildRelease, CURRENT, type Release } from "./build.js";

function digestOfTests(): string {
  const hash = createHash("sha256");
  for (const folder of ["test/release", "test/support"].map((path) => join(CURRENT.root, path))) {
    for (const name of readdirSync(folder, { recursive: true, encoding: "utf8" }).sort())
      if (/\.(ts|mjs)$/.test(name) && name !== "corrected.ts") hash.update(readFileSync(join(folder, name)));
  }
  return hash.update(readFileSync(join(CURRENT.root, "package-lock.json"))).digest("hex");
}

/** Gives the plain data that `work` gets from the release. */
export async function recorded<T>(release: Release, name: string, work: () => Promise<T>): Promise<T> {
  const folder = join(buildRelease(release).root, "recorded");
  const path = join(folder, `${name}.json`);
  const digest = digestOfTests();
  const kept = existsSync(path) && JSON.parse(readFileSync(path, "utf8"));
  if (kept && kept.digest === digest) return kept.answers;
  const text = JSON.stringify({ digest, answers: await work() });
  mkdirSync(folder, { recursive: true });
  writeFileSync(`${path}.${process.pid}`, text);
  renameSync(`${path}.${process.pid}`, path);
  return JSON.parse(text).answers;
}
