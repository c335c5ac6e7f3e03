import type { JsonFile } from "./file.js";

export interface JsonOutline {
  /** The keys of the rows. */
  readonly keys: readonly string[];
  /** The keys at any depth. */
  readonly deepKeys: readonly string[];
  readonly layout: JsonFile["layout"];
  /** Whether the text closes every bracket that it opens. */
  readonly closed: boolean;
  /** Whether it is one value, not a run of them, and holds an array of what may be rows. */
  readonly wraps: boolean;
}

function keyText(token: string): string {
  try {
    return JSON.parse(token);
  } catch {
    return token;
  }
}

/** The keys and layout of JSON text, which may break off anywhere. */
export function outlineJson(text: string): JsonOutline {
  const isArray = /^\s*\[/.test(text);
  const keys = new Set<string>();
  const deepKeys = new Set<string>();
  let depth = 0;
  let values = 0;
  let previous = "";
  let hasRows = false;
  for (const [token, string, colon] of text.matchAll(/("[^"\\\n]*(?:\\.[^"\\\n]*)*"?)(\s*:)?|[[\]{}]/g)) {
    const opens = token === "[" || token === "{";
    if (opens && depth === 0) values++;
    if (opens && previous === "[" && (isArray ? depth === 1 && token === "[" : depth > 1)) hasRows = true;
    previous = token;
    if (!string) depth += opens ? 1 : -1;
    else if (colon) {
      deepKeys.add(string);
      if (depth === (isArray ? 2 : 1)) keys.add(string);
    }
  }
  // An indented row starts with a line that ends inside it.
  const spread = /^\s*(\{|\{.*[,{])[ \t]*\n\s*"/.test(text);
  return {
    keys: [...keys].map(keyText),
    deepKeys: [...deepKeys].map(keyText),
    layout: isArray ? "array" : spread ? "unstructured" : "newline_delimited",
    closed: depth === 0,
    wraps: values === 1 && hasRows,
  };
}
