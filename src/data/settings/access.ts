import { z } from "zod";
import { entityChoice } from "../../base/names/entity-choice.js";
import { textField } from "./fields.js";

/** The group that holds everyone in a Databricks account. */
export const EVERYONE = "account users";

export interface Entity {
  readonly name: string;
  readonly value: string;
}

/** Spark fills in variables even inside backticks, where nothing can escape them. */
const principal = textField.refine(
  (name) => !/\p{Cc}|\$\{/u.test(name),
  "must hold no control character, and no $ before a brace",
);
const principals = z.array(principal).min(1, "must list a group or principal");

/** Unity Catalog keeps these in lower case. */
const objectName = principal
  .refine((name) => !/[\s./]/.test(name), "must be one name, with no dot, slash or space")
  .transform((name) => name.toLowerCase());

function entityOf(text: string, context: z.RefinementCtx, otherwise = ""): Entity {
  const { name, value } = entityChoice(text) ?? {};
  if (name && value) return { name, value };
  context.addIssue(`must be ${otherwise}NAME=VALUE, such as department=Sales`);
  return z.NEVER;
}

const maskUsers = z.boolean().default(false).describe("Show the figures under pseudonyms.");

const rule = z
  .strictObject({
    group: principal.optional().describe("An account group. Workspace-local groups never match."),
    all_groups: principals.optional().describe("In place of group: the reader must be in every one."),
    sees: textField
      .transform((text, context) => (text === "all" ? text : entityOf(text, context, "all or ")))
      .describe("all, or one entity as NAME=VALUE. Rules add up."),
    mask_users: maskUsers,
  })
  .refine(({ group, all_groups }) => !group !== !all_groups, "needs either group or all_groups")
  .transform(({ group, all_groups, ...rest }) => ({ groups: group ? [group] : (all_groups ?? []), ...rest }));

const recipient = z.strictObject({
  name: objectName.describe("A Delta Sharing recipient that exists already."),
  sees: textField
    .transform((text, context) => entityOf(text, context))
    .describe("One entity, as NAME=VALUE."),
  mask_users: maskUsers,
});

/** Unity Catalog's limit for one policy. */
const POLICY_PRINCIPALS = 20;

const policies = z
  .strictObject({
    to: principals.describe("Who can read the store's tables directly."),
    exempt: principals.describe("The job's principal or its group, and whoever applies."),
  })
  .refine(
    ({ to, exempt }) => to.length + exempt.length <= POLICY_PRINCIPALS,
    `may name ${POLICY_PRINCIPALS} principals at most in to and exempt together, as a policy takes no more. Put them in a group`,
  );

export const accessSettings = z
  .strictObject({
    schema: objectName
      .optional()
      .describe("The schema of the secured views. Default: the store's, ending in _secured."),
    readers: z
      .array(principal)
      .default([EVERYONE])
      .describe("Who may query the views, and so see their own rows."),
    rules: z.array(rule).default([]).describe("Who sees more than their own rows."),
    tag: textField
      .refine((key) => /^\w+$/.test(key), "must hold only letters, digits and _")
      .optional()
      .describe("The key of the tag to put on the store's tables and columns."),
    policies: policies.optional().describe("ABAC policies on the store's schema. They need tag."),
    sharing: z
      .strictObject({
        share: objectName
          .default("chargeback_statements")
          .describe("The share's name. Keep other data out of it."),
        recipients: z
          .array(recipient)
          .min(1, "must list a recipient")
          .describe("Who gets which entity's statement lines."),
      })
      .optional()
      .describe("Statements for recipients of Delta Sharing."),
  })
  .refine(({ tag, policies }) => tag || !policies, {
    path: ["policies"],
    message: "needs access.tag, the governed tag by which policies find their columns",
  });

export type AccessSettings = z.output<typeof accessSettings>;
export type Rule = AccessSettings["rules"][number];
export type Recipient = z.output<typeof recipient>;
