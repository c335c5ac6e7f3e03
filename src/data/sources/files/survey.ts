// Which files of the folder belong to which source.
import { dirname, relative } from "node:path";
import { sql } from "../../../base/sql/sql.js";
import { plural } from "../../../base/values/format.js";
import { groupsOf } from "../../../base/values/grouping.js";
import { cloudSpec, withGoogleKeys } from "../cloud/formats.js";
import type { SourceName, SourceSpec } from "../source.js";
import { checkColumns, findColumns } from "./columns.js";
import { afterRefusal, type Reader, withCopy } from "./faults.js";
import { type ExportFile, type Field, isSparkPart, titleOf } from "./file.js";
import { describeParquet } from "./parquet.js";
import { recognise } from "./recognise.js";
import { type Batch, readFiles } from "./scan.js";
import { sniff } from "./sniff.js";
import { partitionFields } from "./walk.js";

const MOST_NAMED = 8;
const namesOf = (fields: readonly Field[]): string[] => fields.map(({ name }) => name);

/** A key may first appear in the last row of a long file, so all rows are asked. */
async function withAllKeys(reader: Reader, given: ExportFile): Promise<ExportFile> {
  // Copied at once, so that the rows of only one such file are in memory at a time.
  if (given.format === "json" && given.inner) return withCopy(reader, given, []);
  if (given.format !== "json" || given.allKeys) return given;
  const known = withGoogleKeys(namesOf(given.fields));
  if (known) return { ...given, fields: known.map((name) => ({ name })) };
  const file = given.needsCopy ? await withCopy(reader, given, []) : given;
  try {
    const fields = await reader.engine.query<{ name: string }>(sql`
      SELECT DISTINCT unnest(keys) AS name FROM (SELECT DISTINCT json_keys(json) AS keys FROM ${readFiles([file])}) ORDER BY name`);
    return { ...file, fields };
  } catch (error) {
    return withAllKeys(reader, await afterRefusal(reader, file, [], error));
  }
}

function shapeOf(file: ExportFile): string {
  const layout = file.format === "csv" ? file.delimiter : file.format === "json" ? file.layout : "";
  return JSON.stringify([file.format, layout, file.gzip, file.fields]);
}

async function findTables(
  reader: Reader,
  paths: readonly string[],
  skipped: Map<string, string>,
): Promise<ExportFile[]> {
  const tables: ExportFile[] = [];
  const parquet: string[] = [];
  const replies: string[] = [];
  for (const path of paths) {
    const sniffed = await sniff(path, namesOf(partitionFields(reader.folder, path)));
    if (sniffed === "parquet") parquet.push(path);
    else if (sniffed === "reply") replies.push(path);
    else if ("note" in sniffed) skipped.set(path, sniffed.note);
    else for (const file of sniffed) tables.push(await withAllKeys(reader, file));
  }
  if (replies.length) {
    const { replyTables } = await import("./replies.js");
    for (const file of replyTables(replies)) tables.push(await withAllKeys(reader, file));
  }
  return [...tables, ...(await describeParquet(reader, parquet))].map((file) => ({
    ...file,
    fields: [...file.fields, ...partitionFields(reader.folder, file.path)],
  }));
}

/** The JSON parts of one Spark job have the same columns, though each names only those that it has values for. */
function withPooledKeys(files: readonly ExportFile[]): ExportFile[] {
  const job = (file: ExportFile): string => dirname(file.path).replace(/([/\\]\w+=[^/\\]*)+$/, "");
  const isPooled = (file: ExportFile): boolean => file.format === "json" && isSparkPart(file);
  const pooled = groupsOf(files.filter(isPooled), job).flatMap((parts) => {
    const all = parts.flatMap((part) => part.fields);
    const fields = groupsOf(all, ({ name, partition }) => `${partition} ${name}`).map(([field]) => field);
    return parts.map((part) => ({ ...part, fields }));
  });
  return [...files.filter((file) => !isPooled(file)), ...pooled];
}

function noteSkipped({ folder, warn }: Reader, skipped: ReadonlyMap<string, string>): void {
  for (const group of groupsOf([...skipped], ([, note]) => note)) {
    const names = group.slice(0, MOST_NAMED).map(([path]) => relative(folder, path));
    const more = group.length > MOST_NAMED ? ", ..." : "";
    warn(`Skipped ${plural(group.length, "file")} in ${folder} (${group[0][1]}): ${names.join(", ")}${more}`);
  }
}

/** The files of the wanted sources, in batches of one shape. Each has the columns that its source requires. */
export async function survey(
  reader: Reader,
  specs: readonly SourceSpec[],
  paths: readonly string[],
): Promise<Batch[]> {
  const skipped = new Map<string, string>();
  const bySource = new Map<SourceName, ExportFile[]>();
  for (const files of groupsOf(await findTables(reader, paths, skipped), shapeOf)) {
    const source = recognise(namesOf(files[0].fields));
    if (source) bySource.set(source, [...(bySource.get(source) ?? []), ...files]);
    else for (const file of files) skipped.set(titleOf(file), "not one of the source tables");
  }
  noteSkipped(reader, skipped);
  return specs.flatMap((wanted) =>
    groupsOf(withPooledKeys(bySource.get(wanted.name) ?? []), shapeOf).map((files) => {
      const spec = cloudSpec(wanted, namesOf(files[0].fields), titleOf(files[0])) ?? wanted;
      const found = findColumns(spec, files[0]);
      checkColumns(spec, files[0], found);
      return { spec, files, found };
    }),
  );
}
