import { isMap, isNode, isScalar, isSeq } from "yaml";
import type { z } from "zod";
import { InputError } from "../../base/errors.js";
import { readYaml, type YamlFile } from "../../base/files/yaml.js";
import { type LoadedSettings, type Settings, settingsSchema } from "./schema.js";

/** The line of the deepest key on the path that the file has. */
function lineOf(file: YamlFile, path: readonly PropertyKey[]): number {
  let node: unknown = file.document.contents;
  let offset = 0;
  for (const step of path) {
    const pair = isMap(node) ? node.items.find(({ key }) => isScalar(key) && key.value === step) : undefined;
    node = isSeq(node) ? node.items[Number(step)] : pair?.value;
    const marked = pair?.key ?? node;
    if (isNode(marked)) offset = marked.range?.[0] ?? offset;
  }
  return file.lineAt(offset);
}

function describe(issue: z.core.$ZodIssue): { path: PropertyKey[]; text: string }[] {
  if (issue.code === "unrecognized_keys") {
    const text = "is not a setting. Check its spelling and indentation against docs/settings.md";
    return issue.keys.map((key) => ({ path: [...issue.path, key], text }));
  }
  if (issue.code === "invalid_union") {
    // The one choice of the right kind knows best what is wrong.
    const [fitting, other] = issue.errors.filter((own) =>
      own.some(({ code, path }) => path.length || !/^invalid_(type|union)$/.test(code)),
    );
    if (fitting && !other)
      return fitting.flatMap((inner) => describe({ ...inner, path: [...issue.path, ...inner.path] }));
  }
  let text = issue.message;
  if (issue.code === "invalid_value") text = `must be one of: ${issue.values.join(", ")}`;
  else if (issue.code === "invalid_type") {
    const kinds: Record<string, string> = {
      object: "a set of keys",
      array: "a list",
      boolean: "true or false",
    };
    text = `must be ${kinds[issue.expected] ?? issue.expected}`;
  }
  if (issue.input === undefined && issue.code !== "custom") text = "is missing";
  return [{ path: issue.path, text }];
}

/** A section whose lines are all commented out reads as null, and means the same as no section. */
function withoutEmptySections(data: unknown, known: object): unknown {
  if (typeof data !== "object" || data === null || Array.isArray(data)) return data ?? {};
  return Object.fromEntries(Object.entries(data).filter(([key, held]) => held !== null || !(key in known)));
}

export function loadSettingsFile(path: string): Pick<LoadedSettings, "settings" | "placeOf"> {
  const file = readYaml(path);
  const result = settingsSchema.safeParse(withoutEmptySections(file.data, settingsSchema.shape), {
    reportInput: true,
  });
  const placeOf = (keys: readonly PropertyKey[]): string =>
    `${path}, line ${lineOf(file, keys)}: ${keys.map(String).join(".") || "the file"}`;
  if (result.success) return { settings: result.data, placeOf };
  const lines = result.error.issues
    .flatMap(describe)
    .map((problem) => `${placeOf(problem.path)} ${problem.text}.`);
  throw new InputError(lines.join("\n"));
}

export const readSettingsFile = (path: string): Settings => loadSettingsFile(path).settings;
