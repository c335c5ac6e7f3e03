// A user's program, written against the declarations of 0.2.0. It calls every function that this release added.
import * as library from "warehouse-chargeback";

const common: library.CommonOptions = { today: "2026-02-03", onWarning: () => {} };
const month = "2026-01";
const sides = { debit: "department=Sales", credit: "department=Ops" };

async function served(): Promise<boolean> {
  const env = { CHARGEBACK_CATALOG_USERNAME: "reader", CHARGEBACK_CATALOG_PASSWORD: "a synthetic password" };
  const server: library.ServeCatalogResult = await library.serveCatalog({ ...common, env, port: 0 });
  await server.close();
  return server.url.startsWith("http://127.0.0.1:");
}

const results = {
  run: await library.run({ ...common, method: "presence" }),
  users: await library.importUsers({ ...common, file: "users.csv" }),
  savings: await library.savings({ ...common, from: "2026-01-19" }),
  tags: await library.checkTags(common),
  policies: await library.checkPolicies({ ...common, policies: ["policies.json"] }),
  reconcile: await library.reconcile({ ...common, month, invoice: "400" }),
  transfer: await library.transfer({ ...common, month, ...sides, amount: "8", reason: "Help" }),
  withdraw: await library.withdrawEntry({ ...common, month, entry: "invoice" }),
  entries: await library.listEntries({ ...common, month }),
  journal: await library.journal({ ...common, month }),
  invoices: await library.invoices({ ...common, month, out: "invoices" }),
  rename: await library.renameEntity({
    ...common,
    entity: "department",
    oldValue: "Sales",
    newValue: "Trade",
  }),
  forget: await library.forgetEntity({ ...common, entity: "cost_center" }),
  alerts: await library.testAlerts({ ...common, channel: "finops" }),
  // Its counts grow with the schema.
  catalog: (await library.exportCatalog({ ...common, format: "json", out: "catalog" })).files,
  served: await served(),
  // No workspace is set up here.
  pull: await library
    .pull(common)
    .catch((error) => (error instanceof library.InputError ? "InputError" : "other")),
};
console.log(JSON.stringify(results));
