// Kinds of setting that directories and alert channels share.
import { z } from "zod";
import { isServiceUrl, URL_RULE } from "../../base/http/address.js";
import { integerField, textField } from "./fields.js";

/** Where a secret is kept. The secret itself never stands in the settings. */
export const secretField = z.union(
  [
    z.strictObject({
      env: z
        .string()
        .regex(/^[A-Za-z_]\w*$/, "must be the name of an environment variable")
        .describe("An environment variable's name. The bundle's job has none."),
    }),
    z.strictObject({
      scope: textField.describe("A Databricks secret scope."),
      key: textField.describe("The secret's key in that scope."),
    }),
  ],
  "must say where the secret is kept, as { env: NAME } or { scope: SCOPE, key: KEY }, and never hold it",
);
export type SecretPlace = z.output<typeof secretField>;

export const baseUrlField = textField
  .refine((text) => isServiceUrl(text) && !/[?#]/.test(text), `must be ${URL_RULE}`)
  .transform((text) => text.replace(/\/+$/, ""));

export const patienceFields = {
  timeout_seconds: integerField(1, 3600).default(60).describe("How long to wait for one answer."),
  retries: integerField(0, 10).default(4).describe("How often to ask again after a failure that may pass."),
};
