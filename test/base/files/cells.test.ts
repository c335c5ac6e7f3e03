import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readAmounts } from "../../../src/base/files/amounts.js";
import { readDates } from "../../../src/base/files/dates.js";
import { readSheet } from "../../../src/base/files/sheet.js";
import { readWorksheets } from "../../../src/base/files/workbook/workbook.js";
import { useWorlds } from "../../support/world.js";
import {
  dateCell,
  edited,
  formulaCell,
  merged,
  numberCell,
  uncalculated,
  withFormats,
  workbook,
} from "./workbook.js";

const { newFolder } = useWorlds();

async function read(content: string | Uint8Array) {
  const path = join(newFolder(), "people");
  writeFileSync(path, content);
  const warnings = [];
  const sheet = await readSheet(path, {
    isHeader: (names) => names.filter(Boolean).length > 1 && names.some((name) => /^(user|email)/.test(name)),
    warn: (message) => warnings.push(message),
  });
  return { ...sheet, warnings, values: sheet.rows.map(({ cells }) => Object.values(cells)) };
}

const holding = (cell, parts?) =>
  workbook(
    {
      People: [
        ["Email", "X"],
        ["ann", cell],
      ],
    },
    parts,
  );
const formatted = (digits: string, code: string) => holding(numberCell(digits, 1), withFormats(code));

describe("a number format", () => {
  test.each([
    ["72", "00000", "00072"],
    ["123456", "000", "123456"],
    ["7205", "000\\-000", "007-205"],
    ["72", '"CC-"0000', "CC-0072"],
    ["72.1", "0.00", "72.10"],
    ["72", "0.00", "72"],
    ["7205", "#,##0", "7205"],
    ["72.456", "0000", "72.456"],
    ["0.66666666666666663", "0.0%", "66.6666666666667%"],
    ["60", '0"%"', "60%"],
  ])("shows %s under %s as %s", async (digits, code, shown) => {
    expect((await read(formatted(digits, code))).values).toEqual([["ann", shown]]);
  });

  test.each([
    ["[$€-407]#,##0.00", "€"],
    ['#,##0.00\\ "€";[Red]\\-#,##0.00\\ "€"', "€"],
    ['_("$"* #,##0_);_("$"* \\(#,##0\\);_("$"* "-"_);_(@_)', "$"],
    ["£0", "£"],
    ["[$CHF-807]\\ #,##0", "CHF"],
    ['[>100]0.0\\ "GBP";0', "GBP"],
    ['#,##0\\ "k€"', "k€"],
    ['#,##0,\\ "k€"', "€"],
    ["_-* #,##0.00\\ _€_-", null],
    ["[$-409]#,##0.00", null],
    ['#,##0 "a month"', null],
  ])("%s has the currency %s, and rounds nothing", async (code, currency) => {
    const [{ x }] = readAmounts(await read(formatted("1250.125", code)), ["x"]);
    expect(x).toEqual({ value: "1250.125", currency, percent: false });
  });

  test.each(["0", "0.00", "0000", "0%", "[$€-407]0.0", "#,##0,"])(
    "%s leaves an export its digits",
    async (code) => {
      const [{ rows }] = await readWorksheets("usage.xlsx", formatted("0.123456789012345", code));
      expect(rows[1].cells[1]).toBe("0.123456789012345");
    },
  );
});

describe("a workbook", () => {
  test.each(["hidden", "veryHidden"])("is never read from a %s worksheet", async (state) => {
    const hide = (sheets) =>
      edited(workbook(sheets), "xl/workbook.xml", 'name="Old"', `name="Old" state="${state}"`);
    const Old = [
      ["Email", "Team"],
      ["ann", "Gone"],
    ];
    const sheet = await read(
      hide({
        Old,
        "R&amp;D": [
          ["Email", "Team"],
          ["ann", "Lab"],
        ],
      }),
    );
    expect(sheet).toMatchObject({ worksheet: "R&D", values: [["ann", "Lab"]] });
    await expect(read(hide({ Old, New: [["Who", "Team"]] }))).rejects.toThrow(
      /"Who", "Team".*"Old" has them, but is hidden/,
    );
  });

  test("says that it read hidden rows", async () => {
    const sheet = await read(
      edited(holding("Lab"), "xl/worksheets/sheet0.xml", 'row r="2"', 'row r="2" hidden="1"'),
    );
    expect(sheet.values).toEqual([["ann", "Lab"]]);
    expect(sheet.warnings).toEqual([expect.stringMatching(/row 2: hidden and filtered rows are read/)]);
  });

  test("tells a calculated 0 from one that stands in for a result", async () => {
    const amount = async (bytes) => readAmounts(await read(bytes), ["x"])[0].x.value;
    expect(await amount(holding(formulaCell("5-5", "0")))).toBe("0");
    expect(await amount(uncalculated(holding(formulaCell("5+5", "10"))))).toBe("10");
    expect(await amount(uncalculated(holding(0)))).toBe("0");
    for (const bytes of [uncalculated(holding(formulaCell("5+5", "0"))), holding(formulaCell("5+5", ""))])
      await expect(amount(bytes)).rejects.toThrow(
        /row 2, column "X" is a formula .* Open the workbook in Excel and save/,
      );
  });

  test("fills a merge in both directions, but not titles, headers and headings", async () => {
    const rows = [
      ["Users"],
      ["Email", "Team", "Site", null],
      ["North"],
      ["ann", numberCell("7", 1)],
      ["bob"],
      ["cy", "Lab", null, "note"],
    ];
    const sheet = await read(
      merged(workbook({ A: rows }, withFormats("000")), "A1:C1", "C2:D2", "A3:C3", "B4:C5"),
    );
    expect(sheet.values).toEqual([
      ["ann", "007", "007"],
      ["bob", "007", "007"],
      ["cy", "Lab", null],
    ]);
    expect(sheet.warnings).toEqual([expect.stringMatching(/row 3: "North" is merged across/)]);
  });

  test.each([
    ["1", "2004-01-02"],
    ["true", "2004-01-02"],
    ["false", "2000-01-01"],
  ])("with date1904=%s counts to %s", async (flag, day) => {
    const bytes = edited(
      holding(dateCell("36526")),
      "xl/workbook.xml",
      "<sheets>",
      `<workbookPr date1904="${flag}"/><sheets>`,
    );
    expect(readDates(await read(bytes), ["x"])).toEqual([{ x: day }]);
  });
});

describe("a header", () => {
  test.each([
    "Staff\nUser,hr@example.com\nAs of,2026-01-05\nEmail,Team\n",
    "User,Jo Admin\nCompany,All\n\nEmail,Team\n",
    "User:,Jo Admin\nEmail,Team\n",
    "Email [Required],Team (optional)\n",
  ])("is found in %j", async (top) => {
    const text = `${top}ann@example.com,User\n`;
    for (const content of [text, workbook({ A: text.split("\n").map((line) => line.split(",")) })])
      expect(await read(content)).toMatchObject({
        headers: ["Email", "Team"],
        values: [["ann@example.com", "User"]],
      });
  });

  test("is not given up for a second table below", async () => {
    const sheet = await read("Email,Team\nann@example.com,Lab\n\nUser,Site\nbob@example.com,Rome\n");
    expect(sheet.values[0]).toEqual(["ann@example.com", "Lab"]);
  });

  test("of a lone % is a percent", async () =>
    expect((await read("Email,%\n")).names).toEqual(["email", "percent"]));
});

test("whole numbers lose the .0 that pandas gives them, and other codes keep theirs", async () => {
  const { values } = await read("Email,A,B\nann,720.0,1.0\nbob,,1.1\n");
  expect(values).toEqual([
    ["ann", "720", "1.0"],
    ["bob", null, "1.1"],
  ]);
});

test("an option gives the order of dates", async () => {
  const dates = async (text: string, order?) =>
    readDates(await read(`Email;X\nann;${text}\n`), ["x"], order)[0].x;
  await expect(dates("5/6/2026")).rejects.toThrow(/or pass --date-order dmy or --date-order mdy/);
  expect(await dates("5/6/2026", "dmy")).toBe("2026-06-05");
  expect(await dates("5.6.2026", "mdy")).toBe("2026-05-06");
  expect(await dates("05-06-26", "mdy")).toBe("2026-05-06");
  expect(await dates("2026-06-05", "mdy")).toBe("2026-06-05");
  await expect(dates("25/6/2026", "mdy")).rejects.toThrow(
    /day first, but --date-order mdy has the month first/,
  );
  await expect(dates("5/6/2026", "us")).rejects.toThrow(/"us" is unknown/);
});
