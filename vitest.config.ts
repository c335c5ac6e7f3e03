import { defineConfig } from "vitest/config";

/** Searches, and stories of many runs: `npm run test:long`. */
const LONG = [
  "test/base/files/fuzz.test.ts",
  "test/charge/allocation/properties.test.ts",
  "test/charge/doubts/raised.test.ts",
  "test/charge/explain/explain.test.ts",
  "test/charge/intake/intake.test.ts",
  "test/charge/payers/{property,rules,workloads}.test.ts",
  "test/charge/payers/names/names.test.ts",
  "test/charge/payers/tree/import.test.ts",
  "test/charge/run/{cloud-deliveries,cloud-pieces,deliveries,identity,pieces,prices,run,scope}.test.ts",
  "test/control/budgets/{alerts,tree,weeks}.test.ts",
  "test/control/insight/costs.test.ts",
  "test/control/finance/{close,harmless,property,statement,tree}.test.ts",
  "test/data/sources/files/{many,parsed}.test.ts",
  "test/data/sources/cloud-{lines,files}.test.ts",
  "test/data/store/{failures,kills}.test.ts",
  "test/publish/access/dashboard.test.ts",
  "test/publish/export/payers.test.ts",
  "test/publish/report/report.test.ts",
  "test/publish/tree.test.ts",
  "test/setup/demo/demo.test.ts",
  "test/setup/pull/{kills,tags}.test.ts",
];
const APART = "test/{spark,browser,release,focus,catalog}/**";

export default defineConfig({
  test: {
    projects: [
      { extends: true, test: { name: "quick", include: ["test/**/*.test.ts"], exclude: [APART, ...LONG] } },
      { extends: true, test: { name: "long", include: LONG } },
    ],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
    // Loading DuckDB once per worker instead of once per file halves the suite's time.
    isolate: false,
  },
});
