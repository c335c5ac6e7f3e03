// Finds or installs Python 3.12. Kelp and the FOCUS validator refuse older versions, and the validator's NumPy
// has no build for newer ones.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const OWN_PATH = [
  "-c",
  "import sys, ensurepip; assert sys.version_info[:2] == (3, 12); print(sys.executable)",
];

const PREFIX = fileURLToPath(new URL("../../.cache/python", import.meta.url));
/** Written last, so that a stopped installation is not taken for a finished one. */
const STAMP = join(PREFIX, "installed");

/** The conda project's own client library. It comes from PyPI, so no conda need be there. */
const CLIENT = "py-rattler==0.28.0";
const FETCH = `
import asyncio, sys
from rattler import VirtualPackage, install, solve

async def main():
    packages = await solve(["conda-forge"], ["python 3.12.*"], virtual_packages=VirtualPackage.detect())
    await install(packages, sys.argv[1], show_progress=False)

asyncio.run(main())
`;

function answer(command: string, args: string[], env = {}): string | undefined {
  const { status, stdout } = spawnSync(command, args, { encoding: "utf8", env: { ...process.env, ...env } });
  return status === 0 ? stdout.trim() : undefined;
}

export const run = (command: string, ...args: string[]) =>
  execFileSync(command, args, { stdio: ["ignore", 2, 2] });

export function findPython(): string | undefined {
  const pyenvVersion = answer("pyenv", ["versions", "--bare"])?.match(/^3\.12\.\d+$/m)?.[0];
  return (
    answer("python3.12", OWN_PATH) ??
    answer("python3", OWN_PATH) ??
    (pyenvVersion && answer("pyenv", ["exec", "python", ...OWN_PATH], { PYENV_VERSION: pyenvVersion })) ??
    answer("uv", ["python", "find", "3.12"]) ??
    answer("py", ["-3.12", ...OWN_PATH]) ??
    (existsSync(STAMP) ? answer(join(PREFIX, "bin/python3.12"), OWN_PATH) : undefined)
  );
}

/** Takes conda-forge's build, since Debian has no release with 3.12. It needs any recent `python3` with venv. */
export function installPython(): void {
  const venv = mkdtempSync(join(tmpdir(), "chargeback-python-"));
  const python = join(venv, "bin/python");
  rmSync(PREFIX, { recursive: true, force: true });
  try {
    run("python3", "-m", "venv", venv);
    run(
      python,
      "-m",
      "pip",
      "install",
      "--quiet",
      "--disable-pip-version-check",
      "--only-binary=:all:",
      CLIENT,
    );
    run(python, "-c", FETCH, PREFIX);
    writeFileSync(STAMP, "");
  } finally {
    rmSync(venv, { recursive: true, force: true });
  }
}
