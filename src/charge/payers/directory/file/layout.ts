// Decides what each column of a users file is for.
import { InputError } from "../../../../base/errors.js";
import { quoted, snakeCase } from "../../../../base/files/grid.js";
import type { Sheet } from "../../../../base/files/sheet.js";
import { headerOf } from "../columns.js";
import { plainHeader } from "./api-names.js";
import {
  ADDRESS_COLUMNS,
  ALIAS_COLUMNS,
  DOWNLOADS,
  type Download,
  PROFILE,
  ROLE_COLUMNS,
  type Role,
  squashed,
  type Unfit,
  unfitByCells,
  unfitByName,
} from "./vocabulary.js";

export interface ColumnChoice {
  /** The columns to read as entities. Default: all that have no other meaning, and are not personal or technical. */
  readonly entities?: readonly string[];
  /** Columns to leave out, whatever they seem to hold. */
  readonly ignore?: readonly string[];
}

export type WhyIgnored = Unfit | "empty" | "not asked for";

/** Columns go by their names in the sheet; "" stands for one that is absent. */
export interface Layout {
  readonly download?: Download;
  readonly addresses: readonly string[];
  readonly aliases: readonly string[];
  readonly roles: Readonly<Record<Role, string>>;
  /** None in the layout of user_info. */
  readonly entities: readonly string[];
  readonly ignored: ReadonlyMap<string, WhyIgnored>;
}

/** Those of `names` that are among `known`, in the order of `known`. */
export const among = (names: readonly string[], known: readonly string[]): string[] =>
  known.flatMap((each) => names.filter((name) => squashed(name) === squashed(each)));

export const textsOf = (sheet: Sheet, name: string): string[] =>
  sheet.rows.flatMap(({ cells }) => cells[name] ?? []);

export function columnsNamed(sheet: Sheet, headers: readonly string[]): string[] {
  return headers.map((header) => {
    const [name] = sheet.names.includes(snakeCase(header))
      ? [snakeCase(header)]
      : among(sheet.names, [header, plainHeader(header)].map(snakeCase));
    if (name) return name;
    throw new InputError(
      `${sheet.path} has no column ${quoted(header)}. It has ${sheet.headers.map(quoted).join(", ")}.`,
    );
  });
}

/** Beside an Email column, "User Name" tends to hold people's names, and "User" an id. */
function addressColumns(sheet: Sheet, names: readonly string[]): string[] {
  const present = among(names, ADDRESS_COLUMNS);
  if (!present.length) throw new InputError(`--ignore leaves ${sheet.path} without a column of users.`);
  const addressed = present.filter((name) => sheet.rows.some(({ cells }) => cells[name]?.includes("@")));
  const filled = present.filter((name) => sheet.rows.some(({ cells }) => cells[name]));
  return addressed.length ? addressed : [...filled, ...present].slice(0, 1);
}

const RESERVED = [...ADDRESS_COLUMNS, ...ALIAS_COLUMNS, ...Object.values(ROLE_COLUMNS).flat()];

function whyNoEntity(sheet: Sheet, name: string, download?: Download): WhyIgnored | undefined {
  const texts = textsOf(sheet, name);
  if (!texts.length) return "empty";
  if (among([name], RESERVED).length) return "not asked for";
  const unasked = download && among([name], [...PROFILE, ...download.marks, ...download.extras]).length > 0;
  const isEntity = ["org_unit_path", "supervisory_organization"].includes(name);
  return unfitByName(name) ?? unfitByCells(texts) ?? (unasked && !isEntity ? "not asked for" : undefined);
}

export function layoutOf(sheet: Sheet, { entities: wanted, ignore = [] }: ColumnChoice): Layout {
  const left = columnsNamed(sheet, ignore);
  const names = sheet.names.filter((name) => !left.includes(name));
  const download = DOWNLOADS.find(({ marks }) => among(sheet.names, marks).length > 1);
  const roles = Object.fromEntries(
    Object.entries(ROLE_COLUMNS).map(([role, known]) => [role, among(names, known)[0] ?? ""]),
  ) as Record<Role, string>;
  if (!roles.name !== !roles.value) {
    throw new InputError(
      `${sheet.path} needs both organizational_entity_name and organizational_entity_value, or neither.`,
    );
  }
  const [addresses, aliases] = [addressColumns(sheet, names), among(names, ALIAS_COLUMNS)];
  const inUse = [...addresses, ...aliases, ...Object.values(roles)];
  const reasons = new Map(sheet.names.map((name) => [name, whyNoEntity(sheet, name, download)]));
  const chosen = roles.name
    ? []
    : wanted
      ? columnsNamed(sheet, wanted)
      : names.filter((name) => !reasons.get(name));
  const entities = [...new Set(chosen)].filter(
    (name) => reasons.get(name) !== "empty" && !left.includes(name),
  );
  const ignored = new Map(
    sheet.names
      .filter((name) => !inUse.includes(name) && !entities.includes(name))
      .map((name) => [name, reasons.get(name) ?? "not asked for"]),
  );
  if (!roles.name && !entities.length) {
    const held = [...ignored].flatMap(([name, why]) =>
      why === "empty" ? [] : quoted(headerOf(sheet, name)),
    );
    const otherwise = held.length && !wanted ? `, or choose with --entities among ${held.join(", ")}` : "";
    throw new InputError(
      `${sheet.path} gives nobody an entity. Fill a column such as Department or Cost Center${otherwise}.`,
    );
  }
  return { download, addresses, aliases, roles, entities, ignored };
}

/** Empty columns that someone seems to have meant as entities. */
export function emptyEntities(
  sheet: Sheet,
  { ignored, download, roles }: Layout,
  choice: ColumnChoice,
): string[] {
  if (roles.name) return [];
  const meant = choice.entities
    ? columnsNamed(sheet, choice.entities)
    : sheet.names.filter((name) => !download && !unfitByName(name) && !among([name], RESERVED).length);
  return meant.filter((name) => ignored.get(name) === "empty");
}
