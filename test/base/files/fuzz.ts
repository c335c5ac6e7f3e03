// Started by fuzz.test.ts with a folder, a seed and a number of inputs. The input in hand stays in the folder.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { strFromU8, unzipSync, zipSync } from "fflate";
import { InputError } from "../../../src/base/errors.js";
import { amountReader, readAmounts } from "../../../src/base/files/amounts.js";
import { dateReader, readDates, timeOfDay } from "../../../src/base/files/dates.js";
import { monthReader } from "../../../src/base/files/months.js";
import { readSheet } from "../../../src/base/files/sheet.js";
import { replyTables } from "../../../src/data/sources/files/replies.js";
import { sniff } from "../../../src/data/sources/files/sniff.js";
import { dateCell, formulaCell, merged, numberCell, withFormats, workbook } from "./workbook.js";

const [folder, seed, count] = process.argv.slice(2);

const PIECES = [
  ...`0 1 9 . , ; - + ( ) % $ € e E / : T Z ' " \\ \\" "" [ ] { } [[ {"a": < > & # * = @ _ a A _x0000_`.split(
    " ",
  ),
  ...`1e-900000000 1e308 1E+99 -1 1048576 4294967296 XFD ZZZZZZZ __proto__ constructor null NaN`.split(" "),
  ...`&#x110000; &#0; <row> </row> <c> <c/> <v> <si> <![CDATA[ <!-- <mergeCell&ref="A1:XFD1048576"/>`
    .split(" ")
    .map((piece) => piece.replace("&ref", " ref")),
  ...[" ", "\n", "\r", "\t", "\0", "\ufeff", "\u0301", "\u202e", "\n- ", "Mar", " PM"],
];

/** Puts a piece, perhaps many times over, in place of a word or number, or of some characters. */
const edits = fc.array(
  fc.record({
    at: fc.nat(9999),
    cut: fc.constantFrom("word", "word", 0, 0, 1, 5, 1e6),
    piece: fc.constantFrom(...PIECES),
    times: fc.constantFrom(0, 1, 1, 1, 1, 1, 3, 400, 100_000),
  }),
  { minLength: 1, maxLength: 3 },
);

function damaged(sound: string, list): string {
  return list.reduce((text: string, { at, cut, piece, times }) => {
    const words = cut === "word" ? [...text.slice(0, 9999).matchAll(/(?<=^|[">,; ])\w+/g)] : [];
    const word = words[at % words.length];
    const start = word?.index ?? at % (text.length + 1);
    const length = word?.[0].length ?? (Number(cut) || 0);
    return (
      text.slice(0, start) + piece.repeat(Math.min(times, 1e6 / piece.length)) + text.slice(start + length)
    );
  }, sound);
}

const PARTS = unzipSync(
  merged(
    workbook(
      {
        A: [
          ["team", "day", "amount", "code"],
          [
            { attributes: 't="s"', content: "<v>0</v>" },
            dateCell("46085"),
            numberCell("0.5", 2),
            numberCell("7", 3),
          ],
          [null, "2026-03-05", formulaCell("1+1", "2"), numberCell("1.5", 4)],
        ],
      },
      {
        ...withFormats("yyyy-mm-dd", "0.0%", '"CC"0000', "[$€-407]0.00"),
        "xl/sharedStrings.xml": "<sst><si><t>Ops</t></si></sst>",
      },
    ),
    "A2:A3",
  ),
);
const TABLES = {
  "a.csv": 'Teams\nteam,day,amount\nOps,2026-03-04,"1,234.50"\n"Lab",25/03/2026,$5\n',
  "b.csv": "team;day;amount\nOps;04.03.2026;1.234,50 €\n",
  "c.yml": "teams:\n  - &a { team: Ops, day: 2026-03-04, amount: 1.5 }\n  - <<: *a\n",
  "d.json": '[{"team":"Ops","day":"2026-03-04","amount":1.5}]',
};
const CELLS = [
  "1,234.50",
  "(€ 1.234,5)",
  "1.5E+3",
  "2026-03-04T10:00:00.5+01:00",
  "4-Mar-26",
  "46085.5",
  "Nov-26",
];
const COLUMNS = '["sku_name","usage_date","usage_quantity"]';
const EXPORTS = {
  "a.csv": 'Usage\n"sku_name",usage_date,usage_quantity\nS,2026-03-04,1\n',
  "b.jsonl": '{"sku_name":"S","usage_quantity":1.5,"usage_metadata":{"warehouse_id":"w"}}\n',
  "c.json": `{"usage_columns":${COLUMNS},"usage":[["S","2026-03-04",1.5]]}`,
  "d.json": `{"statement_id":"s","manifest":{"schema":{"columns":${COLUMNS}},"total_row_count":1},"result":{"data_array":[["S","2026-03-04","1"]]}}`,
};

function saved(name: string, content: string | Uint8Array): string {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

async function readTable(path: string): Promise<void> {
  const sheet = await readSheet(path, { isHeader: (names) => names.includes("team") });
  readDates(sheet, ["day"]);
  readAmounts(sheet, ["amount"]);
}

const among = <T>(items: readonly T[], n: number): T => items[n % items.length];

function packed(text: string, n: number): Uint8Array {
  const plain = Buffer.from(text, among(["utf8", "utf8", "utf16le", "latin1"] as const, n >> 4));
  return n % 7 ? plain : gzipSync(plain);
}

const TARGETS = {
  async workbook(list, n: number) {
    const part = among([...Object.keys(PARTS), ...Array(4).fill("xl/worksheets/sheet0.xml"), "zip"], n);
    const edited = part === "zip" ? {} : { [part]: Buffer.from(damaged(strFromU8(PARTS[part]), list)) };
    const zip = Buffer.from(zipSync({ ...PARTS, ...edited }, { level: 1, mtime: new Date(2000, 0, 1) }));
    if (part === "zip") for (const { at, times } of list) zip[at % zip.length] ^= times || 255;
    await readTable(saved("a.xlsx", zip));
  },
  async table(list, n: number) {
    const [name, text] = among(Object.entries(TABLES), n);
    await readTable(saved(name, packed(damaged(text, list), n)));
  },
  async cell(list, n: number) {
    const text = damaged(among(CELLS, n), list.slice(0, 1));
    saved("cell", text);
    const cell = { text, isNumber: false, at: "line 1", refuse: (problem) => new InputError(problem) };
    timeOfDay(text);
    const tries = [amountReader(), dateReader(), monthReader({})].map(async (reader) => {
      reader.observe(cell);
      reader.read(cell);
    });
    const errors = (await Promise.allSettled(tries)).flatMap((outcome) => outcome.reason ?? []);
    const crash = errors.find((error) => !(error instanceof InputError));
    if (crash || errors.length === tries.length) throw crash ?? errors[0];
  },
  async export(list, n: number) {
    const [name, text] = among(Object.entries(EXPORTS), n);
    const path = saved(name, packed(damaged(text, list), n));
    if ((await sniff(path, [])) === "reply") Array.from(replyTables([path]));
  },
};

const inputs = fc.sample(fc.tuple(edits, fc.nat(9999)), {
  seed: Number(seed),
  numRuns: Number(count),
  unbiased: true,
});
const outcomes = {};
for (const [name, target] of Object.entries(TARGETS)) {
  const outcome = { read: 0, refused: 0, crashes: [] };
  outcomes[name] = outcome;
  for (const [list, n] of inputs) {
    try {
      await target(list, n);
      outcome.read++;
    } catch (error) {
      if (error instanceof InputError) outcome.refused++;
      else outcome.crashes.push(`${JSON.stringify([list, n])}: ${error.stack}`);
    }
  }
}
console.log(JSON.stringify(outcomes));
