import { z } from "zod";
import { tagKey } from "./directory.js";
import { decimalField, textField } from "./fields.js";

/** What a policy covers unless it says otherwise. */
const USUAL = ["cluster", "warehouse", "job", "pipeline", "endpoint", "app"] as const;
export const RESOURCE_TYPES = [...USUAL, "notebook", "database"] as const;

const key = textField.refine(tagKey, "must be a tag's key");
// YAML reads true and false as no text, but a tag holds nothing else.
const value = z
  .preprocess((held) => (typeof held === "boolean" ? String(held) : held), textField)
  .meta({ type: ["string", "number", "boolean"] });

const canonical = z.record(z.string(), key).superRefine((given, context) => {
  const pairs = Object.entries(given).map(([variant, meant]) => [tagKey(variant), tagKey(meant)] as const);
  const meanings = new Map(pairs);
  for (const [variant, meant] of pairs) {
    if (meanings.get(variant) !== meant) context.addIssue(`gives ${variant} two meanings, in two spellings`);
    else if ((meanings.get(meant) ?? meant) !== meant)
      context.addIssue(`leads from ${variant} to ${meant}, which is a variant itself. Name the final key`);
  }
});

const policy = z.strictObject({
  name: textField.describe("The policy's name in the results."),
  resources: z
    .array(z.enum(RESOURCE_TYPES))
    .min(1, "must list a type of resource")
    .default([...USUAL])
    .describe("The types of resource that it covers."),
  workspaces: z
    .array(textField)
    .min(1, "must list a workspace's id")
    .optional()
    .describe("The ids of the workspaces that it covers. Default: all."),
  min_cost: decimalField(2).optional().describe("A resource that cost less in the period is not covered."),
  required: z.array(key).default([]).describe("Keys that must have a value."),
  allowed: z
    .record(z.string(), z.array(value).min(1, "must list a value"))
    .default({})
    .describe("The values that a key may have. It does not make the key required."),
  canonical: canonical.default({}).describe("A variant key, and the key that it counts as."),
});
export type TagPolicy = z.output<typeof policy>;

export const tagsSettings = z.strictObject({
  policies: z
    .array(policy)
    .refine((all) => new Set(all.map(({ name }) => name)).size === all.length, "names one policy twice")
    .default([])
    .describe('What "tags check" holds resources against.'),
});
