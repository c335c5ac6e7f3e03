// What the rows of a file say of each unit over time. A row describes its narrowest unit, and implies those above.
import { InputError } from "../../../base/errors.js";
import { quoted } from "../../../base/files/grid.js";
import { placeOf, type Sheet } from "../../../base/files/sheet.js";
import {
  addDays,
  type Day,
  type DayRange,
  earlier,
  LAST_DAY,
  later,
  overlap,
} from "../../../base/values/day.js";
import { byText, groupBy } from "../../../base/values/grouping.js";
import { DETAILS } from "./layout.js";
import type { Details, OrgRow } from "./rows.js";

export interface Standing extends Details {
  readonly parent: string | null;
}

/** Holds from its start until the next one's. Without a standing, the unit is not in the tree. */
export interface Step {
  readonly start: Day;
  readonly standing: Standing | null;
}

export interface ListedUnit {
  readonly depth: number;
  readonly value: string;
  readonly line: number;
  /** What the rows without a start date say, if there are any. */
  readonly undated?: Standing;
  readonly dated: readonly Step[];
}

/** That a row's path holds on these days. */
interface Claim extends DayRange {
  readonly row: OrgRow;
}

interface Subject {
  readonly sheet: Sheet;
  readonly depth: number;
  /** Such as: the department "Sales". */
  readonly called: string;
}

/** The start of a row without one. It sorts before every date. */
const UNDATED = "" as Day;

const byStart = (a: Claim, b: Claim): number => byText(a.from, b.from) || a.row.line - b.row.line;
const parentIn = ({ depth }: Subject, { row }: Claim): string | null => row.values[depth - 1] ?? null;

const refusal = ({ sheet, called }: Subject, row: OrgRow, problem: string): InputError =>
  new InputError(`${placeOf(sheet, row)}: ${called} ${problem}.`);

function twoParents(subject: Subject, a: Claim, b: Claim): InputError {
  const [first, second] = a.row.line < b.row.line ? [a, b] : [b, a];
  const day = later(a.from, b.from);
  const [here, there] = [second, first].map((claim) => quoted(parentIn(subject, claim) ?? ""));
  return refusal(
    subject,
    second.row,
    `has two parents${day && ` on ${day}`}: ${here} here and ${there} on ${subject.sheet.unit} ${first.row.line}. ` +
      "If it moved, give it a row of its own with the day under From. If these are two units, spell them differently",
  );
}

/** Rows may complete each other, but not disagree. */
function detailsIn(subject: Subject, rows: readonly OrgRow[], otherwise?: Details): Details {
  const entries = DETAILS.map((detail) => {
    const textOf = (row?: OrgRow): string | null => row?.details[subject.depth]?.[detail] ?? null;
    const [first, ...others] = rows.filter(textOf);
    const other = others.find((row) => textOf(row) !== textOf(first));
    if (!other) return [detail, textOf(first) ?? otherwise?.[detail] ?? null];
    const [here, there] = [other, first].map((row) => quoted(textOf(row) ?? ""));
    const problem = `has the ${detail} ${here} here and ${there} on ${subject.sheet.unit} ${first?.line}. Keep one, or give the unit a row of its own for each, with the day under From`;
    throw refusal(subject, other, problem);
  });
  return Object.fromEntries(entries) as Details;
}

/** Each of a unit's own rows holds until its end date, or until the next one starts. */
function ownClaims(subject: Subject, rows: readonly OrgRow[]): Claim[] {
  const claims = rows
    .map((row) => ({ row, from: row.start ?? UNDATED, to: row.end ?? LAST_DAY }))
    .sort(byStart);
  return claims.map((claim) => {
    const next = claims.find(({ from }) => from > claim.from);
    const rivals = claims.filter((other) => other.from === claim.from || (other === next && claim.row.end));
    for (const rival of rivals.filter((other) => overlap(claim, other).length)) {
      if (parentIn(subject, rival) !== parentIn(subject, claim)) throw twoParents(subject, claim, rival);
      if (rival.from === claim.from && rival.to === claim.to) continue;
      const problem = `has days that ${subject.sheet.unit} ${claim.row.line} has too. End one row before the other starts`;
      throw refusal(subject, rival.row, problem);
    }
    return next ? { ...claim, to: earlier(claim.to, addDays(next.from, -1)) } : claim;
  });
}

/** The claims from below that count: those for the days before the unit's own rows, which decide from then on. */
function impliedClaims(subject: Subject, own: readonly Claim[], below: readonly Claim[]): Claim[] {
  const [first] = own;
  const eve = first?.from ? addDays(first.from, -1) : LAST_DAY;
  const agree = (a: Claim, b: Claim): boolean => parentIn(subject, a) === parentIn(subject, b);
  const claims = below.flatMap((claim) => {
    if (!first) return claim;
    if (claim.from < first.from)
      return claim.from || !agree(claim, first) ? { ...claim, to: earlier(claim.to, eve) } : [];
    const meeting = own.filter((one) => overlap(one, claim).length);
    if (meeting[0] && !meeting.some((one) => agree(one, claim))) throw twoParents(subject, meeting[0], claim);
    return [];
  });
  let longest: Claim | undefined;
  for (const claim of claims.sort(byStart)) {
    if (longest && claim.from <= longest.to && !agree(claim, longest))
      throw twoParents(subject, longest, claim);
    if (!longest || claim.to > longest.to) longest = claim;
  }
  return claims;
}

function stepsOf(subject: Subject, own: readonly Claim[], implied: readonly Claim[], given: Details): Step[] {
  const steps = [...groupBy(own, ({ from }) => from).values()].flatMap((claims, n, all): Step[] => {
    const [claim] = claims;
    const details = detailsIn(
      subject,
      claims.map(({ row }) => row),
      given,
    );
    const step = { start: claim.from, standing: { parent: parentIn(subject, claim), ...details } };
    const gone = claim.to < LAST_DAY ? addDays(claim.to, 1) : undefined;
    return gone && gone !== all[n + 1]?.[0].from ? [step, { start: gone, standing: null }] : [step];
  });
  const moves = implied.filter(
    (claim, n) => !n || parentIn(subject, claim) !== parentIn(subject, implied[n - 1] as Claim),
  );
  const details = steps[0]?.standing ?? given;
  return [
    ...moves.map((claim) => ({
      start: claim.from,
      standing: { ...details, parent: parentIn(subject, claim) },
    })),
    ...steps,
  ];
}

/** From the narrowest level up. `levels` are what messages call them. */
export function listedUnits(sheet: Sheet, levels: readonly string[], rows: readonly OrgRow[]): ListedUnit[] {
  const units: ListedUnit[] = [];
  let claims: Claim[] = [];
  for (const [depth, level] of [...levels.entries()].reverse()) {
    const valueIn = (row: OrgRow): string => row.values[depth] ?? "";
    const below = groupBy(claims, ({ row }) => valueIn(row));
    claims = [];
    for (const [value, naming] of groupBy(rows.filter(valueIn), valueIn)) {
      const subject = { sheet, depth, called: `the ${level} ${quoted(value)}` };
      const isOwn = (row: OrgRow): boolean => row.values.length === depth + 1;
      const own = ownClaims(subject, naming.filter(isOwn));
      const implied = impliedClaims(subject, own, below.get(value) ?? []);
      const given = detailsIn(
        subject,
        naming.filter((row) => !isOwn(row)),
      );
      const steps = stepsOf(subject, own, implied, given);
      const undated = steps.find(({ start }) => start === UNDATED)?.standing ?? undefined;
      const { line } = own[0]?.row ?? naming[0];
      units.push({ depth, value, line, undated, dated: steps.filter(({ start }) => start !== UNDATED) });
      for (const claim of [...own, ...implied]) claims.push(claim);
    }
  }
  return units;
}
