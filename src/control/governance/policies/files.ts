// Policies in JSON files: a bare definition, a policy as the API gives it, or a list of policies and families.
import { basename } from "node:path";
import { z } from "zod";
import { InputError, messageOf } from "../../../base/errors.js";
import { MB, readBytes } from "../../../base/files/bytes.js";
import { countLines, decodeText } from "../../../base/files/encoding.js";
import { type Definitions, familyShape, policyShape } from "./definition.js";

const POLICY_LIMIT = 16 * MB;

const listing = z.object({
  policies: z.array(policyShape).default([]),
  policy_families: z.array(familyShape).default([]),
});

const hasAny = (held: unknown, ...keys: readonly string[]): boolean =>
  typeof held === "object" && held !== null && keys.some((key) => key in held);

/** Only a family has a definition and no policy's id; one that is a draft has overrides instead. */
const isFamily = (held: unknown): boolean =>
  hasAny(held, "policy_family_id") &&
  hasAny(held, "definition") &&
  !hasAny(held, "policy_id", "policy_family_definition_overrides");

function asListing(data: unknown): unknown {
  if (hasAny(data, "policies", "policy_families")) return data;
  if (!Array.isArray(data) && !hasAny(data, "definition", "policy_family_id"))
    return { policies: [{ definition: data }] };
  const items: unknown[] = [data].flat();
  return { policies: items.filter((item) => !isFamily(item)), policy_families: items.filter(isFamily) };
}

function readJson(file: string): unknown {
  const text = decodeText(file, readBytes(file, POLICY_LIMIT));
  try {
    return JSON.parse(text);
  } catch (error) {
    const reason = messageOf(error)
      .replace(/\s+/g, " ")
      .replace(
        / at position (\d+).*/,
        (_, at: string) => ` on line ${countLines(text.slice(0, Number(at))) + 1}`,
      );
    throw new InputError(`${file} is not JSON: ${reason}. Copy the policy's definition into it whole.`);
  }
}

export function readPolicyFile(file: string): Definitions {
  const parsed = listing.safeParse(asListing(readJson(file)));
  if (!parsed.success) {
    const [issue] = parsed.error.issues;
    throw new InputError(
      `${file} holds no cluster policy as Databricks writes one: ${issue?.path.join(".")}: ${issue?.message}.`,
    );
  }
  const { policies, policy_families: families } = parsed.data;
  if (policies.some((policy) => !policy.definition && !policy.policy_family_id))
    throw new InputError(
      `${file} has a policy with neither a definition nor a policy_family_id. Add one of them.`,
    );
  const name = basename(file).replace(/\.json$/i, "");
  return { policies: policies.map((policy) => ({ ...policy, name: policy.name || name, file })), families };
}
