import { defineConfig } from "vitest/config";

/** What fits into `.ci/run` beside the other suites. */
const CORE = [
  "test/behaviour/{access,allocation,engine,finance,pieces,presence,run}.test.ts",
  "test/spark/{bundle,company,engine,init,pull,sources}.test.ts",
];

export default defineConfig({
  test: {
    projects: [
      { extends: true, test: { name: "core", include: CORE } },
      {
        extends: true,
        test: { name: "rest", include: ["test/{behaviour,spark}/**/*.test.ts"], exclude: CORE },
      },
    ],
    setupFiles: ["test/spark/setup.ts"],
    testTimeout: 900_000,
    hookTimeout: 900_000,
    // Planning a statement takes one core, so two files at a time keep both busy.
    maxWorkers: 2,
  },
});
