// Turns the lines that a file has for one user and entity name into periods.
import { InputError } from "../../../../base/errors.js";
import { quoted } from "../../../../base/files/grid.js";
import { placeOf, type Sheet } from "../../../../base/files/sheet.js";
import { UNASSIGNED } from "../../../../base/names/entity.js";
import { addDays, type Day, LAST_DAY } from "../../../../base/values/day.js";
import { byText, groupBy } from "../../../../base/values/grouping.js";
import { sum } from "../../../../base/values/money.js";
import { inOrder, type Period, type Share, summed, wholly } from "../periods.js";
import { asStored, makeWhole } from "./percents.js";
import type { UserLine } from "./users-file.js";

export interface FilePeriods {
  /** What the lines without a start date say, if there are any. */
  readonly undated?: readonly Share[];
  readonly dated: readonly Period[];
}

type Lines = readonly [UserLine, ...UserLine[]];

function refusal(sheet: Sheet, line: UserLine, problem: string): InputError {
  return new InputError(`${placeOf(sheet, line.row)}: ${line.userName} ${problem}.`);
}

function sharesOf(sheet: Sheet, lines: Lines): Share[] {
  const [first] = lines;
  const other = lines.find(({ value }) => value !== first.value);
  if (other && lines.some(({ percent }) => percent === null)) {
    const problem =
      `has the ${other.entityName} ${quoted(other.value ?? "")} here and ${quoted(first.value ?? "")} on ` +
      `${sheet.unit} ${first.row.line}. Keep one, or give each a percent or a start date`;
    throw refusal(sheet, other, problem);
  }
  if (!other && lines.every(({ percent }) => percent === null || percent === "100"))
    return wholly(first.value);
  const given = lines.map(({ value, percent }) => ({ value: value ?? UNASSIGNED, percent: percent ?? "0" }));
  const percents = given.map(({ percent }) => percent);
  if (!makeWhole(percents)) {
    const where = lines.map(({ row }) => row.line).join(", ");
    throw refusal(
      sheet,
      first,
      `has percents that sum to ${sum(percents)} (${sheet.unit} ${where}). Make them sum to 100`,
    );
  }
  if (!other) return wholly(first.value);
  return inOrder(asStored(summed(given).sort((a, b) => byText(a.value, b.value))));
}

export function filePeriods(sheet: Sheet, lines: readonly UserLine[], defaultStart: Day | null): FilePeriods {
  const groups = [...groupBy(lines, ({ start }) => start ?? defaultStart ?? "")].sort(([a], [b]) =>
    byText(a, b),
  );
  const dated: Period[] = [];
  let undated: Share[] | undefined;
  groups.forEach(([, group], n) => {
    const { start: ownStart, end } = group[0];
    const start = ownStart ?? defaultStart;
    const next = groups[n + 1]?.[0];
    const odd = group.find((line) => line.end !== end);
    if (odd)
      throw refusal(sheet, odd, "has rows with the same start date and different end dates. Make them agree");
    if (end && start && end < start) throw refusal(sheet, group[0], `ends on ${end}, before --from ${start}`);
    if (end && next && end >= next && end < LAST_DAY) {
      throw refusal(
        sheet,
        group[0],
        `ends on ${end}, but another row starts on ${next}. End it before that day`,
      );
    }
    if (start) dated.push({ start, shares: sharesOf(sheet, group), source: "file" });
    else undated = sharesOf(sheet, group);
    const gone = end && end < LAST_DAY ? addDays(end, 1) : undefined;
    if (gone && gone !== next) dated.push({ start: gone, shares: [], source: "file" });
  });
  return { undated, dated };
}
