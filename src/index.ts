export { InputError, OperationError } from "./base/errors.js";
export { type CompareOptions, type CompareResult, compare } from "./charge/explain/compare.js";
export {
  type ExplainOptions,
  type ExplainResult,
  type ExplainSubjectOptions,
  type ExplainSubjectResult,
  explain,
} from "./charge/explain/explain.js";
export {
  type ForgetEntityOptions,
  type ForgetEntityResult,
  forgetEntity,
} from "./charge/payers/directory/forget.js";
export {
  type ImportUsersOptions,
  type ImportUsersResult,
  importUsers,
} from "./charge/payers/directory/import.js";
export {
  type RenameEntityOptions,
  type RenameEntityResult,
  renameEntity,
} from "./charge/payers/directory/rename.js";
export { type SyncUsersOptions, type SyncUsersResult, syncUsers } from "./charge/payers/directory/sync.js";
export {
  type UnassignedUsersOptions,
  type UnassignedUsersResult,
  unassignedUsers,
} from "./charge/payers/directory/unassigned.js";
export {
  type ImportNamesOptions,
  type ImportNamesResult,
  importNames,
} from "./charge/payers/names/import.js";
export { type SyncNamesOptions, type SyncNamesResult, syncNames } from "./charge/payers/names/sync.js";
export { type CheckRulesOptions, type CheckRulesResult, checkRules } from "./charge/payers/rules/check.js";
export {
  type RestateRulesOptions,
  type RestateRulesResult,
  restateRules,
} from "./charge/payers/rules/restate.js";
export { type ImportOrgOptions, type ImportOrgResult, importOrg } from "./charge/payers/tree/import.js";
export { type ShowOrgOptions, type ShowOrgResult, showOrg } from "./charge/payers/tree/show.js";
export { type ResetOptions, type ResetResult, reset } from "./charge/run/reset.js";
export { type RunOptions, type RunResult, run } from "./charge/run/run.js";
export { type StatusResult, status } from "./charge/run/status.js";
export { type VerifyOptions, type VerifyResult, verify } from "./charge/run/verify.js";
export {
  type TestAlertsOptions,
  type TestAlertsResult,
  testAlerts,
} from "./control/budgets/alerts/sample.js";
export { type CheckBudgetsOptions, type CheckBudgetsResult, checkBudgets } from "./control/budgets/check.js";
export {
  type ImportBudgetsOptions,
  type ImportBudgetsResult,
  importBudgets,
} from "./control/budgets/import.js";
export {
  type CloseOptions,
  type CloseResult,
  closeMonth,
  type ReopenOptions,
  type ReopenResult,
  reopenMonth,
} from "./control/finance/close.js";
export { type InvoicesOptions, type InvoicesResult, invoices } from "./control/finance/invoices.js";
export { type JournalOptions, type JournalResult, journal } from "./control/finance/journal.js";
export { type ReconcileOptions, type ReconcileResult, reconcile } from "./control/finance/reconcile.js";
export {
  type ListEntriesOptions,
  type ListEntriesResult,
  listEntries,
  type WithdrawEntryOptions,
  type WithdrawEntryResult,
  withdrawEntry,
} from "./control/finance/register.js";
export { type StatementOptions, type StatementResult, statement } from "./control/finance/statement.js";
export { type TransferOptions, type TransferResult, transfer } from "./control/finance/transfer.js";
export {
  type CheckPoliciesOptions,
  type CheckPoliciesResult,
  checkPolicies,
} from "./control/governance/policies/check.js";
export { type CheckTagsOptions, type CheckTagsResult, checkTags } from "./control/governance/tags/check.js";
export { type CostsOptions, type CostsResult, costs } from "./control/insight/costs.js";
export { type SavingsOptions, type SavingsResult, savings } from "./control/savings/savings.js";
export type { CommonOptions, Progress } from "./data/session.js";
export {
  type ApplyAccessOptions,
  type ApplyAccessResult,
  applyAccess,
  type PlanAccessOptions,
  type PlanAccessResult,
  planAccess,
} from "./publish/access/access.js";
export {
  type ExportCatalogOptions,
  type ExportCatalogResult,
  exportCatalog,
} from "./publish/catalog/export.js";
export { type ServeCatalogOptions, type ServeCatalogResult, serveCatalog } from "./publish/catalog/serve.js";
export { type ExportOptions, type ExportResult, exportTable } from "./publish/export/export.js";
export { type ReportOptions, type ReportResult, report } from "./publish/report/report.js";
export { type DemoOptions, type DemoResult, demo } from "./setup/demo/demo.js";
export { type DoctorResult, doctor } from "./setup/doctor/doctor.js";
export { type InitOptions, type InitResult, init } from "./setup/init/init.js";
export { type PullOptions, type PullResult, pull } from "./setup/pull/pull.js";
