import { buildRelease, RELEASES } from "./build.js";

/** Builds each release once, before the test files ask for them side by side. */
export function setup(): void {
  for (const release of RELEASES) buildRelease(release);
}
