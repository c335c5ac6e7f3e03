import { readAsset } from "../assets.js";
import { type Day, isDay } from "../values/day.js";
import { expandTerms } from "./terms.js";

type Part =
  | string
  | { readonly kind: "value"; readonly text: string | null }
  | { readonly kind: "literal" | "table" | "scratch"; readonly text: string }
  | { readonly kind: "identifier"; readonly names: readonly string[] };

/** SQL whose names and values are still apart from its text. Only an engine turns it into a string. */
export class Sql {
  constructor(readonly parts: readonly Part[]) {}
}

/** How one engine writes the parts of a statement. */
export interface Dialect {
  /** The marker of a named parameter. */
  marker(name: string): string;
  literal(text: string): string;
  identifier(name: string): string;
  table(name: string): string;
  scratch(name: string): string;
}

export function sql(strings: TemplateStringsArray, ...fragments: readonly Sql[]): Sql {
  return new Sql(strings.flatMap((text, n) => [text, ...(fragments[n]?.parts ?? [])]));
}

/** SQL written in the source code. Never users' text. */
export const raw = (text: string): Sql => new Sql([text]);
/** A bound value, typed STRING. Databricks refuses these in views: use `literal` there. */
export const value = (text: string | null): Sql => new Sql([{ kind: "value", text }]);
/** An escaped string, for the places that take no parameter: views, DDL, a `replace` condition. */
export const literal = (text: string): Sql => new Sql([{ kind: "literal", text }]);
/** A quoted name; several parts are joined by dots. */
export const identifier = (...names: readonly string[]): Sql => new Sql([{ kind: "identifier", names }]);
/** A table or view of the store. */
export const table = (text: string): Sql => new Sql([{ kind: "table", text }]);
/** What `stage`, `define` or `load` made under this name. */
export const scratch = (text: string): Sql => new Sql([{ kind: "scratch", text }]);

/** Dates and numbers are checked and written out, which lets both engines skip files by them. */
export function date(day: Day): Sql {
  if (!isDay(day)) throw new Error(`Not a date: ${day}`);
  return raw(`DATE '${day}'`);
}

export function timestamp(time: string): Sql {
  if (!/^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d(\.\d+)?$/.test(time)) throw new Error(`Not a timestamp: ${time}`);
  return raw(`TIMESTAMP '${time}'`);
}

export function numeric(digits: string | number): Sql {
  if (!/^-?\d+(\.\d+)?$/.test(String(digits))) throw new Error(`Not a number: ${digits}`);
  return raw(String(digits));
}

export function join(fragments: readonly Sql[], separator = ", "): Sql {
  return new Sql(fragments.flatMap((fragment, n) => (n ? [separator, ...fragment.parts] : fragment.parts)));
}

export type Bindings = Readonly<Record<string, Sql>>;

const EACH = /\{\{each (\w+)(?: joined by (\S+))?\}\}(.*?)\{\{end\}\}/s;
const expanded = new Map<string, string>();

/**
 * The file `sql/<path>.sql` with its terms written out and its placeholders filled: `{{table.x}}` is a table
 * or view of the store, `{{scratch.x}}` a scratch relation, and any other `{{x}}` a binding. A binding may
 * also stand in for either of the first two, under its full name. `{{each x}} ... {{end}}` repeats for each
 * item of the list x, with commas between, or with what `{{each x joined by +}}` names.
 */
export function sqlFile(
  path: string,
  bindings: Bindings = {},
  lists: Readonly<Record<string, readonly Bindings[]>> = {},
): Sql {
  const missing = (name: string): never => {
    throw new Error(`sql/${path}.sql needs a binding for {{${name}}}`);
  };
  const placeholder = (name: string): Sql => {
    if (name.startsWith("table.")) return table(name.slice("table.".length));
    return name.startsWith("scratch.") ? scratch(name.slice("scratch.".length)) : missing(name);
  };
  const fill = (text: string, item: Bindings = {}): Sql =>
    new Sql(
      text
        .split(/\{\{([\w.]+)\}\}/)
        .flatMap((piece, n) =>
          n % 2 ? (item[piece] ?? bindings[piece] ?? placeholder(piece)).parts : [piece],
        ),
    );
  const repeat = (text: string): Sql => {
    const found = EACH.exec(text);
    if (!found) return fill(text);
    const [whole, list = "", separator, body = ""] = found;
    const items = (lists[list] ?? missing(list)).map((item) => fill(body.trim(), item));
    const repeated = join(items, separator ? ` ${separator} ` : ", ");
    return sql`${fill(text.slice(0, found.index))}${repeated}${repeat(text.slice(found.index + whole.length))}`;
  };
  const text = expanded.get(path) ?? expandTerms(readAsset(`sql/${path}.sql`));
  expanded.set(path, text);
  return repeat(text);
}

/** An expression with terms of sql/base/sql. */
export const term = (text: string): Sql => raw(expandTerms(text));

export interface Rendered {
  readonly text: string;
  readonly parameters: Readonly<Record<string, string>>;
}

export function render(statement: Sql, dialect: Dialect): Rendered {
  const parameters: Record<string, string> = {};
  let bound = 0;
  const write = (part: Part): string => {
    if (typeof part === "string") return part;
    if (part.kind === "identifier") return part.names.map((name) => dialect.identifier(name)).join(".");
    if (part.kind !== "value") return dialect[part.kind](part.text);
    if (part.text === null) return "CAST(NULL AS STRING)";
    const name = `p${++bound}`;
    parameters[name] = part.text;
    return dialect.marker(name);
  };
  return { text: statement.parts.map(write).join(""), parameters };
}
