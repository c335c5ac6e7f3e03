import { z } from "zod";
import { textField } from "./fields.js";

/** What `export focus` cannot learn from the system tables. */
export const exportSettings = z.strictObject({
  invoice_issuer: textField
    .default("Databricks")
    .describe("Who bills the DBUs: Microsoft on Azure, or the cloud whose marketplace they are bought in."),
  cloud_invoice_issuer: textField.optional().describe("Who bills the cloud cost, if not the cloud itself."),
  regions: z
    .record(z.string(), textField)
    .default({})
    .describe("The cloud's id of a region, by workspace id."),
});
export type ExportSettings = z.output<typeof exportSettings>;
