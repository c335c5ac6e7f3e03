// A file that names workloads: Type, Id, Name and perhaps Workspace.
import { InputError } from "../../../base/errors.js";
import { quoted, snakeCase } from "../../../base/files/grid.js";
import {
  cellError,
  checkText,
  placeOf,
  readSheet,
  type Sheet,
  type SheetRow,
} from "../../../base/files/sheet.js";
import { nearest } from "../../../base/names/nearest.js";
import { RESOURCE_TYPES } from "../../../data/settings/tags.js";
import { type Name, workloadKey } from "./dated.js";

const HEADERS = {
  type: ["type", "workload_type"],
  id: ["id", "workload_id"],
  name: ["name", "workload_name"],
  workspace: ["workspace", "workspace_id"],
};
type Columns = Readonly<Record<keyof typeof HEADERS, string>>;

const TYPES: readonly string[] = [
  ...["dashboard", "alert", "genie_space", "dbt_model", "airflow_task", "application"],
  ...["catalog", "schema", "table", ...RESOURCE_TYPES],
];

/** An empty name takes back what a file gave. */
export type NameLine = Omit<Name, "workload_name"> & { readonly workload_name: string | null };

function typeOf(sheet: Sheet, row: SheetRow, column: string): string {
  const type = snakeCase(row.cells[column] ?? "").replace(/^(legacy|ai_bi)_/, "");
  if (TYPES.includes(type)) return type;
  const advice = /principal|user/.test(type)
    ? 'Users and service principals get their names from "chargeback users import"'
    : `The nearest is ${nearest(type, TYPES)}`;
  throw cellError(sheet, row, column, `is no type of workload. ${advice}`);
}

function lineOf(sheet: Sheet, row: SheetRow, columns: Columns): NameLine {
  const [workload_id, workspace_id = null] = [row.cells[columns.id], row.cells[columns.workspace]];
  if (!workload_id || !row.cells[columns.type]) {
    const place = placeOf(sheet, row, workload_id ? columns.type : columns.id);
    throw new InputError(`${place} is empty. Fill it in, or remove the row.`);
  }
  if (workspace_id !== null && !/^\d+$/.test(workspace_id))
    throw cellError(
      sheet,
      row,
      columns.workspace,
      "is no workspace's id. Write its number, or leave it empty",
    );
  // Excel keeps 15 digits of a number, and puts zeros for the rest.
  for (const column of [columns.id, columns.workspace]) {
    if (sheet.worksheet && row.numbers.has(column) && /^\d{15}0+$/.test(row.cells[column] ?? ""))
      throw cellError(sheet, row, column, "may have lost its last digits as a number. Enter it as text");
  }
  const workload_name = row.cells[columns.name] ?? null;
  return { workload_type: typeOf(sheet, row, columns.type), workload_id, workspace_id, workload_name };
}

export async function readNamesFile(path: string, warn: (message: string) => void): Promise<NameLine[]> {
  const among = (names: readonly string[], key: keyof Columns): string =>
    HEADERS[key].find((name) => names.includes(name)) ?? "";
  const sheet = await readSheet(path, {
    isHeader: (names) => (["type", "id", "name"] as const).every((key) => among(names, key)),
    needs: "the columns Type, Id and Name",
    warn,
  });
  const columns: Columns = {
    type: among(sheet.names, "type"),
    id: among(sheet.names, "id"),
    name: among(sheet.names, "name"),
    workspace: among(sheet.names, "workspace"),
  };
  checkText(sheet, Object.values(columns));
  const lines = new Map<string, { line: NameLine; row: SheetRow }>();
  for (const row of sheet.rows) {
    const line = lineOf(sheet, row, columns);
    const earlier = lines.get(workloadKey(line));
    if (earlier && earlier.line.workload_name !== line.workload_name) {
      throw new InputError(
        `${placeOf(sheet, row)}: the ${line.workload_type} ${quoted(line.workload_id)} has another name in ${sheet.unit} ${earlier.row.line}. Keep one.`,
      );
    }
    lines.set(workloadKey(line), { line, row });
  }
  return [...lines.values()].map(({ line }) => line);
}
