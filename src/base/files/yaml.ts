import { type Document, isScalar, Lexer, LineCounter, Parser, parseDocument, visit } from "yaml";
import { InputError, messageOf } from "../errors.js";
import { MB, readBytes } from "./bytes.js";
import { countLines, decodeText } from "./encoding.js";

const SETTINGS_LIMIT = MB;
/** How many values aliases may stand for, in all. */
const ALIAS_LIMIT = 10_000;
const DEPTH_LIMIT = 100;
/** More than a sound list of 10 MB has. */
const TOKEN_LIMIT = 4_000_000;

export interface YamlFile {
  /** The content, with every number as the text that was typed. */
  readonly data: unknown;
  readonly document: Document;
  /** The line, from 1, of an offset in the text. */
  lineAt(offset: number): number;
}

const ADVICE: Readonly<Record<string, string>> = {
  TAB_AS_INDENT: "it is indented with a tab. Use spaces.",
  MULTIPLE_DOCS: "a second document starts here. Remove the --- line.",
};

/** Checked first, because running out of stack inside the library can end the process. */
function checkDepth(path: string, text: string): void {
  const parser = new Parser();
  let count = 0;
  for (const token of new Lexer().lex(text)) {
    if (++count > TOKEN_LIMIT)
      throw new InputError(`${path} has too many values for YAML or JSON. Save it as CSV.`);
    Array.from(parser.next(token));
    if (parser.stack.length > DEPTH_LIMIT) {
      const line = countLines(text.slice(0, parser.offset)) + 1;
      throw new InputError(
        `${path}, line ${line}: it is nested too deeply. Check that it is the right file.`,
      );
    }
  }
}

/** The library notes every error of a broken file, and their stack traces take most of its time and memory. */
function withoutTraces<T>(work: () => T): T {
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  try {
    return work();
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}

export function parseYaml(path: string, text: string): YamlFile {
  const lines = new LineCounter();
  // Text pasted from a web page has no-break spaces, and macOS splits accents off their letters.
  const spaced = text.normalize("NFC").replaceAll("\u00a0", " ");
  checkDepth(path, spaced);
  // The library's own check for repeated keys takes quadratic time.
  const options = { lineCounter: lines, prettyErrors: false, merge: true, uniqueKeys: false };
  const document = withoutTraces(() => parseDocument(spaced, { ...options, logLevel: "error" }));
  const lineAt = (offset: number): number => lines.linePos(offset).line;
  const refuse = (offset: number, problem: string): never => {
    throw new InputError(`${path}, line ${lineAt(offset)}: ${problem}`);
  };
  const [error] = document.errors;
  if (error) refuse(error.pos[0], ADVICE[error.code] ?? `this is not valid YAML. ${error.message}.`);
  const anchors = new Set<string | undefined>();
  visit(document, {
    Alias(_, { source, range }) {
      if (anchors.has(source)) return;
      refuse(range?.[0] ?? 0, `*${source} names no anchor. Put text that starts with * in quotes.`);
    },
    Value(_, node) {
      anchors.add(node.anchor);
    },
    Map(_, node) {
      anchors.add(node.anchor);
      const seen = new Set<string | undefined>();
      for (const key of node.items.map((pair) => pair.key).filter(isScalar)) {
        if (seen.has(key.source)) refuse(key.range?.[0] ?? 0, `${key.source} is given twice. Keep one.`);
        seen.add(key.source);
      }
    },
    Scalar(_, node) {
      anchors.add(node.anchor);
      if (typeof node.value === "number") node.value = node.source;
      if (node.type === "PLAIN" && /^[“„‘].*[”“’]$/.test(node.source ?? "")) {
        refuse(node.range?.[0] ?? 0, `${node.source} is in curly quotes. Use straight ones (").`);
      }
    },
  });
  try {
    return { data: document.toJS({ maxAliasCount: ALIAS_LIMIT }), document, lineAt };
  } catch (failure) {
    throw new InputError(
      `${path}: its aliases cannot be expanded (${messageOf(failure)}). Write the values out.`,
    );
  }
}

export function readYaml(path: string): YamlFile {
  return parseYaml(path, decodeText(path, readBytes(path, SETTINGS_LIMIT)));
}
