// Reads .xlsx. The libraries that do this fill the whole rectangle of a worksheet before any limit can be checked.
import { posix } from "node:path";
import { InputError, messageOf } from "../../errors.js";
import type { GridRow } from "../grid.js";
import { Allowance } from "./allowance.js";
import { cellFormat } from "./number-formats.js";
import { Parts } from "./parts.js";
import { EPOCH_DAY, isStringText, unescaped } from "./values.js";
import { type Book, WorksheetReader } from "./worksheet.js";

const [BOOK, RELATIONS] = ["xl/workbook.xml", "xl/_rels/workbook.xml.rels"];
/** What a worksheet, a relation or a number format takes from the allowance of cells. */
const ITEM_COST = 100;

export interface Worksheet {
  readonly name: string;
  readonly hidden: boolean;
  /** Those that are not empty. */
  readonly rows: readonly GridRow[];
}

const isTrue = (flag = ""): boolean => flag === "1" || flag === "true";

/** The workbook's sheets in order, each with the name of its part. Charts are no worksheets. */
async function readOutline(parts: Parts, allowance: Allowance) {
  const related = new Map<string | undefined, { kind: string; part: string }>();
  const sheets: { name: string; hidden: boolean; part: string }[] = [];
  const flags = { epochDay: EPOCH_DAY[1900] as number, calculatesOnLoad: false };
  parts.reserve([BOOK, RELATIONS]);
  await parts.read(RELATIONS, {
    open(name, attribute) {
      if (name !== "Relationship") return;
      allowance.cells(ITEM_COST);
      const part = posix.resolve("/xl", attribute("Target") ?? "").slice(1);
      related.set(attribute("Id"), { kind: posix.basename(attribute("Type") ?? ""), part });
    },
  });
  await parts.read(BOOK, {
    open(name, attribute) {
      if (name === "workbookPr" && isTrue(attribute("date1904"))) flags.epochDay = EPOCH_DAY[1904];
      if (name === "calcPr") flags.calculatesOnLoad = isTrue(attribute("fullCalcOnLoad"));
      if (name !== "sheet") return;
      allowance.cells(ITEM_COST);
      const { kind, part } = related.get(attribute(":id")) ?? {};
      if (!part) throw new Error("a worksheet is missing");
      const hidden = /hidden/i.test(attribute("state") ?? "");
      if (kind === "worksheet") sheets.push({ name: unescaped(attribute("name") ?? ""), hidden, part });
    },
  });
  const partOf = (kind: string): string =>
    [...related.values()].find((one) => one.kind === kind)?.part ?? `xl/${kind}.xml`;
  return { sheets, flags, strings: partOf("sharedStrings"), styles: partOf("styles") };
}

async function readStrings(parts: Parts, part: string, allowance: Allowance): Promise<string[]> {
  const strings: string[] = [];
  let held = "";
  if (!parts.has(part)) return strings;
  await parts.read(part, {
    open: (name) => allowance.cells(name === "si" ? 1 : 0),
    text(text, inside) {
      if (isStringText(inside)) held += text;
    },
    close(name) {
      if (name !== "si") return;
      strings.push(unescaped(held));
      held = "";
    },
  });
  return strings;
}

async function readFormats(parts: Parts, part: string, allowance: Allowance): Promise<Book["formats"]> {
  const codes = new Map<string | undefined, string | undefined>();
  const ids: string[] = [];
  if (!parts.has(part)) return [];
  await parts.read(part, {
    open(name, attribute, parent) {
      if (name === "numFmt" && parent === "numFmts")
        codes.set(attribute("numFmtId"), attribute("formatCode"));
      else if (name === "xf" && parent === "cellXfs") ids.push(attribute("numFmtId") ?? "0");
      else return;
      allowance.cells(name === "xf" ? 10 : ITEM_COST);
    },
  });
  const formats = new Map([...new Set(ids)].map((id) => [id, cellFormat(id, codes.get(id))]));
  return ids.map((id) => formats.get(id));
}

/** The worksheets of an .xlsx file, with dates as ISO text. None for any other kind of zip file. */
export async function readWorksheets(path: string, bytes: Uint8Array): Promise<Worksheet[]> {
  try {
    const allowance = new Allowance(path);
    const parts = await Parts.of(bytes, allowance);
    if (!parts.has(BOOK)) return [];
    const { sheets, flags, strings, styles } = await readOutline(parts, allowance);
    parts.reserve([strings, styles, ...sheets.map(({ part }) => part)]);
    const book: Book = {
      ...flags,
      allowance,
      strings: await readStrings(parts, strings, allowance),
      formats: await readFormats(parts, styles, allowance),
    };
    const worksheets: Worksheet[] = [];
    for (const { name, hidden, part } of sheets) {
      const reader = new WorksheetReader(book);
      await parts.read(part, reader);
      worksheets.push({ name, hidden, rows: reader.rows() });
    }
    return worksheets;
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      `${path} is cut off or damaged (${messageOf(error).slice(0, 200)}). Save it again, as .xlsx or CSV.`,
    );
  }
}
