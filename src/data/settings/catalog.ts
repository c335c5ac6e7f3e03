import { z } from "zod";
import { textField } from "./fields.js";
import { secretField } from "./services.js";

export const catalogSettings = z.strictObject({
  owner: textField.default("finops").describe("Every table's owner tag."),
  domain: textField.default("chargeback").describe("Every table's domain tag."),
  // No defaults here: `doctor` reads every secret that the settings hold, and most serve no catalog.
  username: secretField
    .optional()
    .describe('The user name for "catalog serve". Default: { env: CHARGEBACK_CATALOG_USERNAME }.'),
  password: secretField
    .optional()
    .describe('The password for "catalog serve". Default: { env: CHARGEBACK_CATALOG_PASSWORD }.'),
});

export type CatalogSettings = z.output<typeof catalogSettings>;
