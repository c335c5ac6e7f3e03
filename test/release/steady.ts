// Takes out of a result what differs between two runs of one build. The field itself must still be there.

const BY_CHANCE =
  /^(run_id|product_version|bytes|recorded_by|(started|finished|closed|reopened|updated|recorded|withdrawn|checked)_at)\b/;

/** Keeps the value's form, so that a time in another notation still shows. */
function formOf(name: string, value: unknown): unknown {
  if (!BY_CHANCE.test(name) || value === null || value === "") return value;
  if (typeof value !== "string" || !/_at\b/.test(name)) return `<${typeof value}>`;
  return value.replace(/\.\d+/, "").replace(/\d/g, "0");
}

export function steady(value, folder: string) {
  if (typeof value === "string") return value.replaceAll(folder, "<folder>");
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => steady(item, folder));
  if (value.columns && value.rows) {
    const rows = value.rows.map((row) =>
      row.map((cell, n) => formOf(value.columns[n], steady(cell, folder))),
    );
    return { ...value, rows };
  }
  return Object.fromEntries(
    Object.entries(value).map(([name, item]) => [name, formOf(name, steady(item, folder))]),
  );
}
