import type { Column } from "../../base/sql/rows.js";
import type { Sql } from "../../base/sql/sql.js";
import type { Settings } from "../settings/schema.js";

export interface SourceColumn extends Column {
  /** Where the system table holds it: a column, then struct fields. */
  readonly path: readonly string[];
  /** Set where `path` ends in a map and this is the key to read. */
  readonly mapKey?: string;
  /** Set where a flattened column or a struct's field is not this one if it spells the key otherwise. */
  readonly isExactKey?: boolean;
  /** Set where `path` ends in a map or array that is read whole: as JSON text, and NULL where it is empty. */
  readonly json?: "map" | "array" | "any";
  /** Set for a date whose writer is known to put the month first, as in 03/10/2026. */
  readonly monthFirst?: boolean;
  /** Set for a keyword, which text may have in any letter case: it is read in capitals, or as in this list. */
  readonly spelling?: "capitals" | readonly string[];
  /** Set for a date that a source may lack, and is then the UTC day of this other column. */
  readonly dayOf?: string;
  /** A source without a required column is an error; any other missing column reads as NULL. */
  readonly required: boolean;
  /** An empty cell in a file is an error. */
  readonly notNull?: boolean;
  /** Set for a column that the system table lacks, and that only other tables and files may have. */
  readonly isAdded?: boolean;
}

export type SourceName = keyof Settings["sources"];

export interface SourceSpec {
  readonly name: SourceName;
  /** Its full name on Databricks, as the settings give it. */
  readonly table: string;
  readonly required: boolean;
  /** The column that tells how fresh it is. */
  readonly timeColumn: string;
  readonly columns: readonly SourceColumn[];
  /** Only the rows that have one of these values in each of these columns are read. */
  readonly only?: Readonly<Record<string, readonly string[]>>;
  /** Set where a table that may not be read counts as missing, with a warning. */
  readonly mayBeDenied?: boolean;
}

/**
 * Each source as a relation with its spec's columns, flat and typed, and with `source_file`: the export or
 * table that a row is from. It is absent where it is missing. History's times may have a zone: compare them
 * bare with constants, and else through `unix_millis`.
 */
export interface Sources extends Partial<Readonly<Record<SourceName, Sql>>> {
  /** Set where the sources are files: those that were opened, once for each source in them. */
  readonly files?: readonly (SourceFile & { readonly source: SourceName })[];
  /** Where cloud cost is a table of a cloud's own export: what to warn of, by `usage_date`. */
  readonly cloudRemarks?: Sql;
  /** Whether a `source_file` lacks an optional column, whose NULL then says nothing about the row. */
  readonly lacks?: (source: SourceName, file: string, column: string) => boolean;
}

export interface SourceFile {
  /** Its rows' `source_file`. */
  readonly name: string;
  /** Changes whenever the file does. */
  readonly stamp: string;
}

/** For a caller that knows some files of the folder already. */
export interface Choice {
  /** Whether to look into a file. Default: into all. */
  readonly opens?: (file: SourceFile) => boolean;
  /** Whether a source is in the files that stay closed, and so is not missing. */
  readonly hasClosed?: (source: SourceName) => boolean;
}
