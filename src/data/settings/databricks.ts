import { z } from "zod";
import { integerField, textField } from "./fields.js";

const warehouseFields = {
  warehouse_id: textField.optional().describe("The SQL warehouse that does the work."),
  http_path: textField.optional().describe("The warehouse's HTTP path, in place of its id."),
};

/** One of the workspaces that `pull` reads, each for its region. */
const workspace = z
  .strictObject({
    profile: textField.optional().describe("A profile of the Databricks CLI."),
    host: textField.optional().describe("The workspace's address, in place of a profile."),
    ...warehouseFields,
  })
  .refine(({ profile, host }) => !profile !== !host, "must have either a profile or a host");

/** Secrets have no key here: they come from the environment or a profile. */
export const databricksSettings = z.strictObject({
  host: textField.optional().describe("The workspace's address."),
  ...warehouseFields,
  workspaces: z
    .array(workspace)
    .default([])
    .describe('For "pull": one workspace in each region. Billing is taken from the first.'),
  catalog: textField.default("main").describe("The catalog for the results. It must exist."),
  schema: textField.default("chargeback").describe("The schema for the results. It is created if need be."),
  statement_timeout_seconds: integerField(1, 172_800)
    .default(7200)
    .describe("The warehouse cancels a statement after this."),
  retry_seconds: integerField(0, 86_400).default(900).describe("How long a failing request is tried again."),
});

export type DatabricksSettings = z.output<typeof databricksSettings>;
