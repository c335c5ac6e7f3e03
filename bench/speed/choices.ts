import { parseArgs } from "node:util";
import { METHODS, type Method } from "../../src/data/settings/schema.js";

const PARTS = ["base", "usual", "commands", "long", "account", "payers", "csv", "spark", "views"] as const;
export type Part = (typeof PARTS)[number];

export const FULL_SIZE = { statements: 335_000, resources: 20_000, users: 2000 };

const USAGE = `npm run bench -- [PART...] [METHOD...] [RESOURCES...] [--tries N] [--statements N] [--users N]
  PART          ${PARTS.join(", ")}. Default: all
  METHOD        ${METHODS.join(", ")}, for base, usual and long. Default: all
  RESOURCES     the sizes of the part account. Default: ${FULL_SIZE.resources}
  --tries       how often each figure is measured. Default: BENCH_TRIES, or the part's own number
  --statements  a day. Default: ${FULL_SIZE.statements}
  --users       of the part payers, whose workloads, units and rules follow. Default: ${FULL_SIZE.users}`;

export interface Choices {
  readonly parts: readonly Part[];
  readonly methods: readonly Method[];
  readonly resources: readonly number[];
  readonly tries: number | undefined;
  readonly statements: number;
  readonly users: number;
}

function countOf(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new Error(`"${text}" is no part, method or count.`);
  return Number(text);
}

function parse(args: string[]): Choices {
  const options = {
    tries: { type: "string" },
    statements: { type: "string" },
    users: { type: "string" },
  } as const;
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
  const among = <T extends string>(all: readonly T[]): readonly T[] => {
    const named = all.filter((one) => positionals.includes(one));
    return named.length ? named : all;
  };
  const words: readonly string[] = [...PARTS, ...METHODS];
  const resources = positionals.filter((one) => !words.includes(one)).map(countOf);
  const tries = values.tries ?? process.env.BENCH_TRIES;
  return {
    parts: among(PARTS),
    methods: among(METHODS),
    resources: resources.length ? resources : [FULL_SIZE.resources],
    tries: tries ? countOf(tries) : undefined,
    statements: values.statements ? countOf(values.statements) : FULL_SIZE.statements,
    users: values.users ? countOf(values.users) : FULL_SIZE.users,
  };
}

export function choicesOf(args: string[]): Choices {
  try {
    return parse(args);
  } catch (error) {
    console.error(`${(error as Error).message}\n\n${USAGE}`);
    return process.exit(2);
  }
}
