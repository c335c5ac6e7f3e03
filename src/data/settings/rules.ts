import { z } from "zod";
import { Money, sum } from "../../base/values/money.js";
import { byEntityName } from "./directory.js";
import { dayField, decimalField, textField } from "./fields.js";

const patterns = z
  .union(
    [textField, z.array(textField).min(1, "must list a pattern")],
    "must be a pattern, or a list of them",
  )
  .transform((given) => [given].flat());

const byKey = z
  .record(z.string().min(1), patterns, "must give a pattern for each key, such as { team: sales }")
  .refine((given) => Object.keys(given).length > 0, "must name a key");

const when = z.strictObject({
  user: patterns.optional().describe("Whom it ran as: an address, an application id or a display name."),
  workspace: patterns.optional().describe("The workspace's id or name."),
  product: patterns.optional().describe("Such as SQL, JOBS or NETWORKING."),
  resource: patterns.optional().describe("The id or name of a warehouse, cluster, job or other resource."),
  workload: patterns.optional().describe("type:name or type:id, such as job:finance_*."),
  application: patterns.optional().describe("The client application that sent a query."),
  tag: byKey.optional().describe("For each key of a custom tag, its value."),
  query_tag: byKey.optional().describe("For each key of a query tag, its value."),
});

const source = z
  .strictObject({
    query_tag: textField.optional().describe("The query tag whose value names the unit."),
    tag: textField.optional().describe("The custom tag whose value names the unit."),
    split: z
      .record(z.string(), decimalField(4, 100), "must give a percentage for each unit")
      .optional()
      .describe("For each unit, its percentage. They must sum to 100."),
    share: z.enum(["cost"]).optional().describe("cost shares it by the units' own cost over 30 days."),
  })
  .superRefine((given, context) => {
    if (Object.keys(given).length !== 1)
      context.addIssue("needs exactly one of query_tag, tag, split and share");
    const percents = Object.values(given.split ?? {});
    const total = sum(percents);
    const areThirds = new Set(percents).size === 1 && new Money(100).minus(total).abs().lte("0.02");
    if (given.split && !total.eq(100) && !(areThirds && percents.length > 2))
      context.addIssue({ code: "custom", path: ["split"], message: `must sum to 100, but sums to ${total}` });
    if (Object.keys(given.split ?? {}).some((unit) => !unit.trim() || unit.trim().startsWith("(")))
      context.addIssue({ code: "custom", path: ["split"], message: "must name units" });
  });

const unit = textField.refine((text) => !text.startsWith("("), "must name a unit, and not a row in brackets");

/** A workload that is named by an id, or by its type alone, which nobody can choose. */
export const isWorkloadId = (pattern: string): boolean =>
  /^(?!dbt_model:|airflow_task:|application:)[a-z_]+:(\*|(?=.*\d)[\da-f-]+)$/i.test(pattern);

const rule = z
  .strictObject({
    name: textField
      .refine((text) => !text.startsWith("("), "may not start with a bracket")
      .describe("What statements and explanations call the rule."),
    when: when
      .prefault({})
      .describe("All of these must hold. * and ? are wildcards, and case does not matter."),
    charge: byEntityName(
      z.union([unit, source], "must be a unit, or have one of query_tag, tag, split and share"),
    ).describe("For each entity name, who pays."),
    from: dayField.optional().describe("The rule's first day."),
    to: dayField.optional().describe("The rule's last day."),
  })
  .refine(({ from, to }) => !from || !to || from <= to, "has its from date after its to date")
  .refine(
    ({ when: { user, query_tag, application, workload = [] }, charge }) =>
      user ||
      !(
        query_tag ||
        application ||
        !workload.every(isWorkloadId) ||
        Object.values(charge).some((payer) => typeof payer !== "string" && payer.query_tag)
      ),
    'goes by a query tag, an application or a workload\'s name, which anyone can set, so it must also name a user under when. Write user: "*" to trust everyone',
  );
export type PayerRule = z.output<typeof rule>;
export type Payer = PayerRule["charge"][string];

/** Those that the rule spells out. */
export const unitsCharged = (payer: Payer | undefined): string[] =>
  typeof payer === "string" ? [payer] : Object.keys(payer?.split ?? {});

export const ruleSettings = z.array(rule).superRefine((rules, context) => {
  const names = new Set<string>();
  for (const [n, { name }] of rules.entries()) {
    if (names.has(name))
      context.addIssue({ code: "custom", path: [n, "name"], message: "is that of an earlier rule" });
    names.add(name);
  }
});

/** What rules need stored with each row of cost. */
export interface Labels {
  /** The keys of query tags, in order. */
  readonly queryTags: readonly string[];
  readonly application: boolean;
  readonly customTags: boolean;
}

export function labelsFor(rules: readonly PayerRule[], more: readonly string[] = []): Labels {
  const sources = rules.flatMap(({ charge }) =>
    Object.values(charge).flatMap((payer) => (typeof payer === "string" ? [] : payer)),
  );
  const keys = [
    ...more,
    ...rules.flatMap((one) => Object.keys(one.when.query_tag ?? {})),
    ...sources.flatMap(({ query_tag }) => query_tag ?? []),
  ];
  return {
    queryTags: [...new Set(keys)].sort(),
    application: rules.some((one) => one.when.application),
    customTags: rules.some((one) => one.when.tag) || sources.some(({ tag }) => tag),
  };
}

/** The labels of statements, in words. */
export const labelNames = ({ queryTags = [], application }: Partial<Labels>): string[] => [
  ...queryTags.map((key) => `the query tag ${JSON.stringify(key)}`),
  ...(application ? ["the application"] : []),
];
