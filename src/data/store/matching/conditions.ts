// Whether a rule's `when` holds for a line of cost. Pure.
import { productName } from "../../../base/names/product.js";
import { tagKey } from "../../settings/directory.js";
import type { PayerRule } from "../../settings/rules.js";

export const LINE_COLUMNS = [
  ...["user_name", "workspace_id", "product", "resource_type", "resource_id", "resource_name", "basis"],
  ...["workload_type", "workload_id", "workload_name", "application", "tags", "job_tags", "query_tags"],
] as const;

/** All that can decide who pays for a row of cost, but for its day. */
export type Line = Readonly<
  Record<
    "user_name" | "workspace_id" | "product" | "resource_type" | "resource_id" | "resource_name",
    string | null
  > &
    Record<"basis" | "workload_type" | "workload_id" | "workload_name" | "application", string | null> &
    Record<"tags" | "job_tags" | "query_tags", string | null>
>;

/** The other names of users, in lower case, and of workspaces. */
export type Names = Readonly<Record<"user" | "workspace", ReadonlyMap<string, readonly string[]>>>;

type Text = string | null | undefined;

/** Whether any of the texts fits any of the patterns. */
export function fits(patterns: readonly string[]): (...texts: readonly Text[]) => boolean {
  const sources = patterns.map((pattern) =>
    pattern
      .normalize("NFC")
      .replace(/[$()+.[\\\]^{|}/]/g, "\\$&")
      .replaceAll("?", ".")
      .replace(/\*+/g, ".*"),
  );
  const any = new RegExp(`^(?:${sources.join("|")})$`, "isu");
  return (...texts) => texts.some((text) => typeof text === "string" && any.test(text));
}

const entriesOf = (json: string | null): [string, string][] =>
  Object.entries(JSON.parse(json ?? "{}") as Record<string, string | null>).flatMap(([key, text]) =>
    text?.trim() ? [[key, text.trim().normalize("NFC")] as [string, string]] : [],
  );

/** A line, with its labels read when they are first asked for. */
export class Labelled {
  private readonly read: Partial<Record<"tags" | "job_tags" | "query_tags", Map<string, string>>> = {};

  constructor(readonly line: Line) {}

  /** By a key as `tagKey` spells it. Of two spellings the row's own comes before its job's, and else the first. */
  tag(key: string, of: "tags" | "job_tags" = "tags"): string | undefined {
    if (!this.read[of]) {
      const ofJob = new Map(of === "tags" ? entriesOf(this.line.job_tags) : []);
      const isOwn = ([spelt, text]: [string, string]): number => Number(ofJob.get(spelt) !== text);
      const entries = entriesOf(this.line[of])
        .reverse()
        .sort((a, b) => isOwn(a) - isOwn(b));
      this.read[of] = new Map(entries.map(([spelt, text]) => [tagKey(spelt), text]));
    }
    return this.read[of].get(key);
  }

  queryTag(key: string): string | undefined {
    this.read.query_tags ??= new Map(entriesOf(this.line.query_tags));
    return this.read.query_tags.get(key);
  }
}

type Test = (labelled: Labelled) => boolean;

export function conditionOf({ when }: PayerRule, names: Names): Test {
  const test = (patterns: readonly string[] | undefined, texts: (line: Line) => readonly Text[]): Test[] => {
    if (!patterns) return [];
    const any = fits(patterns);
    return [({ line }) => any(...texts(line))];
  };
  const each = (
    wanted: Readonly<Record<string, string[]>> = {},
    read: (key: string) => (of: Labelled) => Text,
  ): Test[] =>
    Object.entries(wanted).map(([key, patterns]) => {
      const [any, textOf] = [fits(patterns), read(key)];
      return (labelled) => any(textOf(labelled));
    });
  const tests = [
    ...test(when.product, ({ product }) => [product, product && productName(product)]),
    ...test(when.user, ({ user_name }) => [
      user_name,
      ...(names.user.get(user_name?.toLowerCase() ?? "") ?? []),
    ]),
    ...test(when.workspace, ({ workspace_id }) => [
      workspace_id,
      ...(names.workspace.get(workspace_id ?? "") ?? []),
    ]),
    ...test(when.resource, ({ resource_id, resource_name }) => [resource_id, resource_name]),
    // Anyone can name a job, even after another's id, so a name counts only beside a user.
    ...test(when.workload, ({ workload_type: type, workload_id: id, workload_name: name }) =>
      (when.user && name ? [id, name] : [id]).flatMap((text) => [`${type}:${text}`, text]),
    ),
    ...test(when.application, ({ application }) => [application]),
    ...each(when.tag, (given) => {
      const key = tagKey(given);
      return (labelled) => labelled.tag(key);
    }),
    ...each(when.query_tag, (key) => (labelled) => labelled.queryTag(key)),
  ];
  return (labelled) => tests.every((holds) => holds(labelled));
}
