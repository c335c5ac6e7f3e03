import { randomBytes } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { fitsCurrency, readAmounts } from "../../../src/base/files/amounts.js";
import { readDates } from "../../../src/base/files/dates.js";
import { checkText, readSheet } from "../../../src/base/files/sheet.js";
import { useWorlds } from "../../support/world.js";
import { dateCell, numberCell, percentCell, workbook } from "./workbook.js";

const { newFolder } = useWorlds();

function read(content: string | Uint8Array, name = "teams.csv") {
  const path = join(newFolder(), name);
  writeFileSync(path, content);
  return readSheet(path, { isHeader: (names) => names.includes("team"), needs: "a column named team" });
}

const column = (values: string[], delimiter = ";") =>
  read(`team${delimiter}x\n${values.map((value) => `a${delimiter}"${value}"\n`).join("")}`);

describe("a sheet", () => {
  const clean = "team,cost_center\nZoë’s,007\nOps,\n";
  const utf16 = Buffer.from(clean, "utf16le");

  test.each<[string, string | Uint8Array, string?]>([
    ["a byte-order mark", `\ufeff${clean}`],
    ["UTF-16", Buffer.from(`\ufeff${clean}`, "utf16le")],
    ["big-endian UTF-16 without a mark", Buffer.from(utf16).swap16()],
    ["Windows-1252", Buffer.from(clean.replace("’", "\x92"), "latin1")],
    ["CRLF", clean.replaceAll("\n", "\r\n")],
    ["CR", clean.replaceAll("\n", "\r")],
    ["tabs", clean.replaceAll(",", "\t")],
    ["semicolons under a sep line", `sep=;\n${clean.replaceAll(",", ";")}`],
    [
      "a title, spaced headers and empty rows",
      'Teams, 2026\n\n Team , "Cost Center"\n,\nZoë’s , 007\n\nOps,NULL',
    ],
    ["a repeated header", "team,costCenter\nZoë’s,007\nteam,costCenter\nOps,\\N\n"],
    ["empty cells left off", "team,cost_center\nZoë’s,007\nOps\n"],
    ["gzip", gzipSync(clean)],
    ["a code fence around it", `\`\`\`csv\n${clean}\`\`\`\n`],
    ["split accents and invisible spaces", clean.normalize("NFD").replace("Ops", "\u200bOps\u00a0")],
    ["YAML", "teams:\n  - { team: Zoë’s, cost_center: 007 }\n  - Team: Ops\n", "teams.yml"],
    ["JSON", '[{"team":"Zoë’s","cost_center":"007"},{"team":"Ops","cost_center":null}]', "teams.json"],
    [
      "a workbook",
      workbook({
        Notes: [["Draft"]],
        Teams: [["Teams"], ["Team", "Cost center"], ["Zoë’s", "007"], ["Ops"]],
      }),
    ],
  ])("reads the same with %s", async (_, content, name) => {
    const sheet = await read(content, name);
    expect(sheet.rows.map(({ cells }) => cells)).toEqual([
      { team: "Zoë’s", cost_center: "007" },
      { team: "Ops", cost_center: null },
    ]);
  });

  test("numbers its rows by the line on which they start", async () => {
    const sheet = await read('Title\nTeam,Note\n\na,"two\nlines"\nb,\n');
    expect(sheet.rows.map(({ line }) => line)).toEqual([4, 6]);
    expect(sheet.headers).toEqual(["Team", "Note"]);
  });

  test.each<[string, string | Uint8Array, RegExp, string?]>([
    ["no header", "group,x\na,1\n", /seem to be "group", "x". It needs a column named team/],
    ["an unquoted comma", "team,x\na,1,000\n", /line 2: "000" is beyond the header/],
    ["an open quote", 'team,x\na,1\nb,"2\nc,3\n', /line 3: a quote/],
    ["an open quote before another quote", 'team,x\na,"1\nb,"2"\n', /line 2: a quote/],
    ["a cut-off row", "team,x,y\na,1,2\nb,1", /line 3: .* cut off/],
    ["a row of totals", "team,x\na,1\nTotal,1\n", /line 3, column "team": "Total" starts a row of totals/],
    ["a column given twice", "team,Team\na,b\n", /two columns are named team/],
    [
      "another alphabet's code page",
      Buffer.from("team\n\xcf\xf0\xee\xe4\xe0\xe6\xe8\n", "latin1"),
      /line 2: .*UTF-8/,
    ],
    ["cut-off gzip", gzipSync(clean).subarray(0, 30), /cut off/],
    ["a gzip bomb", gzipSync(Buffer.alloc(11 << 20)), /more than 10 MB/, "teams.yml.gz"],
    ["a cut-off workbook", workbook({ A: [["team"]] }).subarray(0, 300), /cut off/],
    ["two fitting worksheets", workbook({ A: [["team"]], B: [["team"]] }), /"A" and "B" both/],
    ["a YAML mapping", "team: a\nx: 1\n", /must hold a list/, "teams.yml"],
    ["a nested YAML value", "- team: a\n- team: [b]\n", /line 2: team must be a single value/, "teams.yml"],
  ])("is refused with %s", async (_, content, message, name) => {
    await expect(read(content, name)).rejects.toThrow(message);
  });

  test("gives a merged cell to each of its rows", async () => {
    const cell = (address: string, text: string) => `<c r="${address}" t="str"><v>${text}</v></c>`;
    const rows = [
      cell("A1", "user") + cell("B1", "team"),
      cell("A2", "a") + cell("B2", "Ops"),
      cell("A3", "b"),
      cell("A4", "c"),
    ];
    const data = rows.map((cells, n) => `<row r="${n + 1}">${cells}</row>`).join("");
    const xml = `<worksheet><sheetData>${data}</sheetData><mergeCells><mergeCell ref="B2:B3"/></mergeCells></worksheet>`;
    const sheet = await read(workbook({ Notes: [["x"]], Teams: [] }, { "xl/worksheets/sheet1.xml": xml }));
    expect(sheet.rows.map(({ cells }) => cells.team)).toEqual(["Ops", "Ops", null]);
  });

  test("is refused by the size that its zip entries declare, before any is unpacked", async () => {
    const bomb = Buffer.from(
      workbook({ A: [["team"]] }, { "xl/workbook.xml": randomBytes(400_000).toString("hex") }),
    );
    bomb.writeUInt32LE(2 ** 28, bomb.indexOf("PK\x01\x02") + 24);
    await expect(read(bomb)).rejects.toThrow(/more than 250 MB/);
  });

  test.each([
    ["1.23457E+15", /row 2, column "team": "1.23457E\+15" is an id that a spreadsheet has rounded/],
    [numberCell("1234567890123450"), /has rounded/],
    [{ attributes: 't="e"', content: "<v>#N/A</v>" }, /"#N\/A" is a formula without a result/],
    [{ attributes: 's="0"', content: "<f>B1</f><v></v>" }, /is a formula without a result/],
  ])("does not take %j for text", async (cell, message) => {
    const sheet = await read(workbook({ A: [["team"], [cell]] }));
    expect(() => checkText(sheet, ["team"])).toThrow(message);
  });
});

describe("dates", () => {
  const dates = async (values: string[], delimiter?: string) =>
    readDates(await column(values, delimiter), ["x"]).map(({ x }) => x);

  test.each([
    "2026-03-04",
    "2026/3/4",
    "20260304",
    "2026-03-04T00:00:00.000Z",
    "46085",
    "4-Mar-26",
    "March 4, 2026",
    "04.03.2026",
  ])("%s is 4 March", async (text) => expect(await dates([text, ""])).toEqual(["2026-03-04", null]));

  test("one date settles the order of the others", async () => {
    expect(await dates(["03/04/2026", "25/04/2026"])).toEqual(["2026-04-03", "2026-04-25"]);
    expect(await dates(["3/4/26 12:00 AM", "4/25/26"])).toEqual(["2026-03-04", "2026-04-25"]);
  });

  test.each([
    [["01/01/2026", "03/04/2026"], /line 3, column "x": "03\/04\/2026" may be 2026-04-03 or 2026-03-04/],
    [["25/04/2026", "04/25/2026"], /line 3.*month first, but 25\/04\/2026 on line 2 has the day first/],
    [["2026-02-30"], /is not a date/],
    [["26-03-10"], /is not a date/],
  ])("%j is refused", (values, message) => expect(dates(values)).rejects.toThrow(message));
});

describe("amounts", () => {
  const amounts = async (values: string[], delimiter?: string) =>
    readAmounts(await column(values, delimiter), ["x"]).map(({ x }) => x);

  test.each([
    ["1,234.50", "1234.5", null],
    ["1.234,50 €", "1234.5", "€"],
    ["1\u202f234,5", "1234.5", null],
    ["CHF 1’234.50", "1234.5", "CHF"],
    ["$1,234", "1234", "$"],
    ["($12.50)", "-12.5", "$"],
    ["12,34,567.00", "1234567", null],
    ["0,125", "0.125", null],
    ["1.5E+3", "1500", null],
    ["12345678901234567890.12", "12345678901234567890.12", null],
  ])("%s is %s", async (text, value, currency) => {
    expect(await amounts([text])).toEqual([{ value, currency, percent: false }]);
  });

  test("the column or the delimiter settles the decimal mark", async () => {
    expect((await amounts(["1.234", "2,5"]))[0].value).toBe("1234");
    expect((await amounts(["1.234", "2.5"]))[0].value).toBe("1.234");
    expect((await amounts(["1,234"], ","))[0].value).toBe("1234");
  });

  test.each([
    [["1.234"], /line 2, column "x": "1.234" may be 1.234 or 1234/],
    [["1,234"], /may be 1234 or 1.234/],
    [["1,5", "2.5"], /line 3.*has a decimal point, but 1,5 on line 2/],
    [["10k"], /is not a number/],
    [["1,23,4"], /is not a number/],
    [["(5"], /is not a number/],
  ])("%j is refused", (values, message) => expect(amounts(values)).rejects.toThrow(message));

  test("a workbook's numbers, percentages and dates are what Excel shows", async () => {
    const cells = [
      numberCell("1.234"),
      numberCell("1234.5599999999999"),
      percentCell("0.8"),
      dateCell("46085"),
    ];
    const sheet = await read(
      workbook({
        A: [
          ["team", "a", "b", "c", "d"],
          ["x", ...cells],
        ],
      }),
    );
    expect(readAmounts(sheet, ["a", "b", "c"])).toMatchObject([
      { a: { value: "1.234" }, b: { value: "1234.56" }, c: { value: "80", percent: true } },
    ]);
    expect(readDates(sheet, ["d"])).toEqual([{ d: "2026-03-04" }]);
  });

  test("a sign fits the currencies that use it", () => {
    const fitting = (sign: string) =>
      ["USD", "CAD", "EUR", "BRL", "SEK"].filter((code) => fitsCurrency(sign, code));
    expect(["$", "US$", "€", "R$", "kr", "CAD"].map(fitting)).toEqual([
      ["USD", "CAD"],
      ["USD"],
      ["EUR"],
      ["BRL"],
      ["SEK"],
      ["CAD"],
    ]);
  });
});
