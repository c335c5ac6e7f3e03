import { z } from "zod";
import { entityName } from "../../base/names/entity.js";
import { userName } from "../../base/names/user-name.js";
import { FIRST_DAY, LAST_DAY } from "../../base/values/day.js";
import { dayField, textField } from "./fields.js";
import { baseUrlField, patienceFields, secretField } from "./services.js";

/** Keys are entity names, and get their stored spelling. */
export function byEntityName<T>(held: z.ZodType<T>): z.ZodType<Record<string, T>> {
  return z
    .record(z.string(), held, "must be a set of keys, one for each entity name")
    .transform((given, context) => {
      const entries = Object.entries(given).map(([name, item]) => [entityName(name), item] as const);
      const names = new Set(entries.map(([name]) => name));
      if (!names.size || names.has("")) context.addIssue("must name an entity, such as department");
      if (names.size < entries.length) context.addIssue("names one entity twice");
      return Object.fromEntries(entries);
    });
}

const attribute = textField.pipe(
  z.string().regex(/^[\w-]+(\.[\w-]+)*$/, "must be an attribute's name, with dots between its parts"),
);
const attributes = byEntityName(attribute)
  .prefault({ department: "department" })
  .describe("For each entity name, the attribute of a user that holds its value.");

const entra = z.strictObject({
  tenant_id: textField.describe("The tenant's id."),
  client_id: textField.describe("An application with the Graph permission User.Read.All."),
  client_secret: secretField.default({ env: "ENTRA_CLIENT_SECRET" }).describe("The application's secret."),
  entities: attributes,
  graph_url: baseUrlField
    .default("https://graph.microsoft.com")
    .describe("Microsoft Graph, for a national cloud."),
  login_url: baseUrlField
    .default("https://login.microsoftonline.com")
    .describe("The sign-in service, for a national cloud."),
});

const okta = z.strictObject({
  url: baseUrlField.describe("The Okta organisation's address."),
  token: secretField.default({ env: "OKTA_API_TOKEN" }).describe("An API token that may read users."),
  entities: attributes,
});

const groupRule = z.strictObject({
  group: textField
    .refine((pattern) => pattern.split("*").length <= 2, "may hold one * at most")
    .describe("A group's name, with one * at most."),
  value: textField
    .optional()
    .describe("What its members get. Default: what * stands for, or else the group's name."),
});

const databricks = z
  .strictObject({
    entities: byEntityName(z.array(groupRule).min(1, "must list a group"))
      .optional()
      .describe("For each entity name, rules on a user's groups. The first that matches wins."),
    url: baseUrlField
      .optional()
      .describe(
        "The account console or another workspace. Default: the workspace of the top-level databricks section.",
      ),
    token: secretField.optional().describe("A bearer token, in place of client_id."),
    account_id: textField.optional().describe("The account's id, where url is the account console."),
    client_id: textField.optional().describe("An OAuth client."),
    client_secret: secretField
      .default({ env: "DATABRICKS_ACCOUNT_CLIENT_SECRET" })
      .describe("The OAuth client's secret."),
  })
  .refine(
    ({ url, token, client_id, account_id }) =>
      url ? !token !== !client_id : !token && !client_id && !account_id,
    "needs url together with either token or client_id, or none of these and no account_id",
  );

const NAMED_COSTS = ["unattributed", "idle"] as const;

const owner = z
  .strictObject({
    warehouse: textField
      .optional()
      .describe('A warehouse\'s id, or "*" for every warehouse without a rule of its own.'),
    resource: textField.optional().describe("The id of a cluster, job or other resource."),
    product: textField
      .transform((name) => name.toUpperCase())
      .optional()
      .describe('A product such as NETWORKING, or "*" for all cost beyond the warehouses.'),
    entities: byEntityName(textField).describe("Who pays: a value for each entity name."),
    costs: z
      .array(z.enum(NAMED_COSTS))
      .min(1, "must list unattributed, idle or both")
      .default([...NAMED_COSTS])
      .describe("The named rows that the rule gives away."),
    from: dayField.default(FIRST_DAY).describe("The rule's first day."),
    to: dayField.default(LAST_DAY).describe("The rule's last day."),
  })
  .refine(({ from, to }) => from <= to, "has its from date after its to date")
  .refine(
    ({ warehouse, resource, product }) => [warehouse, resource, product].filter(Boolean).length === 1,
    "needs exactly one of warehouse, resource and product",
  )
  .refine(({ resource }) => resource !== "*", 'names every resource: write product: "*" for that');
export type Owner = z.output<typeof owner>;

/** What a rule is about, as owner_rule holds it. */
export const ownedBy = ({ warehouse, resource, product }: Owner): string =>
  warehouse ?? (resource ? `resource:${resource}` : `product:${product}`);

const clash = (a: Owner, b: Owner): boolean =>
  ownedBy(a) === ownedBy(b) &&
  a.from <= b.to &&
  b.from <= a.to &&
  a.costs.some((cost) => b.costs.includes(cost)) &&
  Object.keys(a.entities).some((name) => Object.hasOwn(b.entities, name));

const owners = z.array(owner).transform((rules, context) => {
  rules.forEach((rule, n) => {
    if (!rules.slice(0, n).some((other) => clash(rule, other))) return;
    const message =
      "gives away cost that an earlier rule gives away too. Part them with from and to, or costs";
    context.addIssue({ code: "custom", path: [n], message });
  });
  return rules;
});

/** Cost-Center, cost_center and CostCenter are one key. */
export const tagKey = (key: string): string => userName(key).replace(/[-_]/g, "");

const tagSource = z.strictObject({
  keys: z
    .array(
      textField.refine(tagKey, "must be a tag's key"),
      "must be a list of tag keys, such as [team, dept]",
    )
    .min(1, "must list a tag key")
    .describe("The tag keys to look at. The first that has a value wins."),
  values: z
    .record(z.string(), textField, "must give an entity for each tag value, such as { eng: Engineering }")
    .refine((given) => {
      const mapped = new Map(Object.entries(given).map(([value, entity]) => [userName(value), entity]));
      return Object.entries(given).every(([value, entity]) => mapped.get(userName(value)) === entity);
    }, "gives one value two entities: values match in any letter case")
    .default({})
    .describe("The entity for a tag value. Any other value is an entity as it is spelt."),
});
export type TagSource = z.output<typeof tagSource>;

export const directorySettings = z.strictObject({
  entra: entra.optional().describe('Microsoft Entra ID, for "users sync".'),
  okta: okta.optional().describe('Okta, for "users sync".'),
  databricks: databricks.optional().describe('Databricks groups and display names, for "users sync".'),
  owners: owners.default([]).describe("Who pays for (unattributed) and (idle) cost."),
  tags: byEntityName(tagSource)
    .optional()
    .describe("For each entity name, the resources' tags that give its value."),
  ...patienceFields,
});

/** Each entity name that the settings bring into the store, with the key under `directory` that does. */
export function namedInSettings(
  directory: z.output<typeof directorySettings>,
): { key: string; name: string }[] {
  const tagged = Object.keys(directory.tags ?? {}).map((name) => ({ key: "tags", name }));
  const others = (["entra", "okta", "databricks", "owners"] as const).flatMap((key) =>
    [directory[key] ?? []]
      .flat()
      .flatMap(({ entities = {} }) => Object.keys(entities).map((name) => ({ key, name }))),
  );
  return [...others, ...tagged];
}

export type EntraSettings = z.output<typeof entra>;
export type OktaSettings = z.output<typeof okta>;
export type ScimSettings = z.output<typeof databricks>;
export type GroupRule = z.output<typeof groupRule>;
