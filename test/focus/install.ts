// Installs the Python tools of a test suite, once for each set of pinned versions.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { findPython, run } from "./python.js";

/** Gives the Python that has the requirements of `test/<suite>`. */
export function install(suite = "focus"): string {
  const requirements = fileURLToPath(new URL(`../${suite}/requirements.txt`, import.meta.url));
  const venv = fileURLToPath(new URL(`../../.cache/${suite}`, import.meta.url));
  const python = join(venv, process.platform === "win32" ? "Scripts/python.exe" : "bin/python");
  const [pins, stamp] = [readFileSync(requirements, "utf8"), join(venv, "installed")];
  if (existsSync(python) && existsSync(stamp) && readFileSync(stamp, "utf8") === pins) return python;
  const found = findPython();
  if (!found)
    throw new Error(
      'This suite needs Python 3.12 with venv. Put python3.12 on the PATH, or run "npx tsx .ci/python.ts".',
    );
  console.error(`Installing into ${venv}`);
  run(found, "-m", "venv", "--clear", venv);
  run(python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-r", requirements);
  writeFileSync(stamp, pins);
  return python;
}
