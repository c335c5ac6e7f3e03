import { z } from "zod";
import { textField } from "./fields.js";
import { patienceFields } from "./services.js";

export const policiesSettings = z.strictObject({
  workspace: z
    .boolean()
    .optional()
    .describe('Whether "policies check" asks the workspace. Default: only where no file is named.'),
  files: z.array(textField).default([]).describe("JSON files of cluster policies."),
  warehouses: textField.optional().describe("A JSON file with the rules for every warehouse."),
  ...patienceFields,
});

export type PoliciesSettings = z.output<typeof policiesSettings>;
