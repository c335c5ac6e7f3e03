import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { sql } from "../../../../src/base/sql/sql.js";
import { TABLES, VIEWS } from "../../../../src/data/store/schema.js";
import { dateCell, numberCell, workbook } from "../../../base/files/workbook.js";
import { price, statement } from "../../../support/rows.js";
import { csv, type Files, jsonLines, useExports } from "./folder.js";

const { open, read } = useExports();

const common = {
  account_id: "Zoë",
  workspace_id: "1234567890123456",
  sku_name: "SQL",
  cloud: "AWS",
  usage_date: "2026-03-25",
  usage_start_time: "2026-03-25T13:00:00.000Z",
};
const flat = [
  {
    record_id: "a",
    ...common,
    usage_end_time: "2026-03-25T14:00:00.000Z",
    usage_quantity: "1234.5",
    warehouse_id: "007",
  },
  { record_id: "b", ...common, usage_end_time: null, usage_quantity: "-2", warehouse_id: null },
];
const nested = flat.map(({ warehouse_id, ...row }) => ({
  ...row,
  usage_metadata: { job_id: "1", warehouse_id },
}));
const same = {
  ...common,
  usage_start_time: "2026-03-25 13:00:00",
  record_type: null,
  usage_unit: null,
  ingestion_date: null,
  billing_origin_product: null,
};
const expected = [
  {
    record_id: "a",
    ...same,
    usage_end_time: "2026-03-25 14:00:00",
    usage_quantity: "1234.500000000000000000",
    warehouse_id: "007",
  },
  {
    record_id: "b",
    ...same,
    usage_end_time: null,
    usage_quantity: "-2.000000000000000000",
    warehouse_id: null,
  },
];
const clean = csv(flat);
const [header, first, second] = clean.split("\n");
const behindUnused = (cell: string) =>
  csv(flat.map((row) => ({ ...Object.fromEntries([..."abcdefghij"].map((name) => [name, cell])), ...row })));
const semicolons = csv(flat, ";");
const typed = (columns: string) => ({
  parquet: `SELECT record_id, 'Zoë' AS account_id, 'SQL' AS sku_name, 'AWS' AS cloud, ${columns}
    FROM (VALUES ('a', TIMESTAMP '2026-03-25 14:00:00', 1234.5, '007'), ('b', NULL, -2, NULL)) t(record_id, ended, dbu, id)`,
});

describe("an export reads the same", () => {
  test.each<[string, string | Uint8Array]>([
    ["as flat CSV", clean],
    ["with structs as JSON text", csv(nested)],
    ["with dotted names", clean.replace("warehouse_id", "usage_metadata.warehouse_id")],
    ["with joined names", clean.replace("warehouse_id", "usage_metadata_warehouse_id")],
    [
      "with spaced headers in capitals",
      clean.replace(header, header.toUpperCase().replaceAll("_", " ").replaceAll(",", " , ")),
    ],
    ["with a byte-order mark and CRLF", `\ufeff${clean.replaceAll("\n", "\r\n")}`],
    ["with mixed line ends", `${header}\r\n${first}\n${second}\r`],
    ["as UTF-16 with tabs", Buffer.from(`\ufeff${csv(nested, "\t")}`, "utf16le")],
    ["as Windows-1252", Buffer.from(clean, "latin1")],
    ["as Windows-1252 behind columns that are not used", Buffer.from(behindUnused("x"), "latin1")],
    [
      "with any bytes in columns that are not used",
      Buffer.from(behindUnused("#")).map((byte) => (byte === 35 ? 0x81 : byte)),
    ],
    ["with Spark's backslashes before quotes", csv(nested).replaceAll('""', '\\"')],
    ["as gzip", gzipSync(clean)],
    [
      "under a title, with empty rows and a repeated header",
      `Usage "March\n\n${header}\n${first}\n,,,,,,,,,\n \n${header}\n${second}`,
    ],
    ["with rows of bare separators", `${clean},,,,,,,,,\n`],
    ["with NULL and \\N", clean.replace("null", "NULL").replace("null", "\\N")],
    ["with spaces before quotes", clean.replace(",Zoë", ',   "Zoë"')],
    ["with decimal commas", semicolons.replace("1234.5", "1.234,5")],
    ["with thousands commas", clean.replace("1234.5", '"1,234.50"')],
    ["with exponents", clean.replace("1234.5", "1.2345E+3")],
    [
      "with American dates",
      clean
        .replaceAll("2026-03-25", "3/25/2026")
        .replaceAll("T13:00:00.000Z", " 1:00 PM")
        .replace("T14:00:00.000Z", " 14:00"),
    ],
    [
      "with Excel's day numbers",
      clean.replaceAll("2026-03-25T13:00:00.000Z", "46106.541666666664").replaceAll("2026-03-25,", "46106,"),
    ],
    ["as JSON Lines", jsonLines(nested)],
    [
      "as JSON Lines with a mark and structs as text",
      `\ufeff${jsonLines(nested.map((row) => ({ ...row, usage_metadata: JSON.stringify(row.usage_metadata) })))}`,
    ],
    ["as JSON Lines of two shapes", jsonLines([flat[0], nested[1]])],
    ["as a JSON array in UTF-16", Buffer.from(`\ufeff${JSON.stringify(nested, null, 2)}`, "utf16le")],
    ["as indented JSON objects", nested.map((row) => JSON.stringify(row, null, 2)).join("\n")],
    [
      "as JSON without nulls, with ids as numbers",
      JSON.stringify(nested, (_, value) => value ?? undefined).replaceAll(
        '"1234567890123456"',
        "1234567890123456",
      ),
    ],
    [
      "as JSON with Unix times",
      jsonLines(flat).replace(/"(2026[^"]*)"/g, (_, time) => String(Date.parse(time))),
    ],
    [
      "as a workbook",
      workbook({
        Query: [["SELECT 1"]],
        Result: [
          ["Usage"],
          Object.keys(flat[0]),
          ...flat.map((row) =>
            Object.values({
              ...row,
              usage_date: dateCell("46106"),
              usage_start_time: dateCell("46106.541666666664"),
              usage_quantity: numberCell(row.usage_quantity),
            }),
          ),
        ],
      }),
    ],
  ])("%s", async (_, content) => {
    expect(await read("usage", { "download (1)": content })).toEqual({ rows: expected, warnings: [] });
  });

  test.each<[string, Files]>([
    [
      "as well-typed Parquet",
      {
        "a.parquet": typed(
          `1234567890123456 AS workspace_id, DATE '2026-03-25' AS usage_date, TIMESTAMPTZ '2026-03-25 15:00:00+02' AS usage_start_time, CAST(ended AS TIMESTAMP_NS) AS usage_end_time, dbu AS usage_quantity, {job_id: '1', warehouse_id: coalesce(id, '')} AS usage_metadata`,
        ),
      },
    ],
    [
      "as Parquet of text and doubles",
      {
        "a.parquet": typed(
          `CAST(1234567890123456 AS DOUBLE) AS workspace_id, TIMESTAMP '2026-03-25' AS usage_date, '2026-03-25T13:00:00Z' AS usage_start_time, ended AS usage_end_time, CAST(dbu AS DOUBLE) AS usage_quantity, CAST(to_json({warehouse_id: id}) AS STRING) AS usage_metadata`,
        ),
      },
    ],
    [
      "as Parquet in partition folders",
      {
        "workspace_id=1234567890123456/usage_date=2026-03-25/part-0.parquet": typed(
          `TIMESTAMP '2026-03-25 13:00:00' AS usage_start_time, ended AS usage_end_time, dbu AS usage_quantity, id AS warehouse_id`,
        ),
      },
    ],
    [
      "as converted CSV in partition folders",
      {
        "account_id=Zo%C3%AB/part-0.csv": csv(
          flat.map(({ account_id: _, ...row }) => row),
          ";",
        ),
      },
    ],
    [
      "in several files of different formats, one without rows",
      {
        "a[1]*.csv": csv([flat[0]]),
        "a1.csv": `${header}\n`,
        "it's/b.json.gz": gzipSync(jsonLines([nested[1]])),
      },
    ],
    [
      "as Spark's JSON parts, which leave nulls out",
      {
        "usage/_SUCCESS": "",
        "usage/_committed_1": "{}",
        "usage/.part-00000.json.crc": "crc",
        "usage/part-00000.json": jsonLines([flat[0]]),
        "usage/part-00001.json": JSON.stringify(flat[1], (_, value) => value ?? undefined),
        "usage/part-00002.json": "",
      },
    ],
  ])("%s", async (_, files) => {
    expect(await read("usage", files)).toEqual({ rows: expected, warnings: [] });
  });
});

test("every spelling of an instant is the same UTC time", async () => {
  const times = [
    "2026-03-10T23:30:00Z",
    "2026-03-10 23:30:00.000+00:00",
    "2026-03-10T23:30:00.000+0000",
    "2026-03-10 23:30:00",
    "2026-03-10 23:30",
    "2026-03-10T23:30Z",
    "2026-03-10 23:30:00 UTC",
    "2026-03-11T05:00:00+05:30",
    "2026-03-11 00:30:00 +0100",
    "2026-03-10T20:00:00.000-03:30",
    "2026-03-10 23:00:00-00:30",
    "2026-03-10 18:30:00-05",
  ];
  const rows = times.map((start_time) => statement({ user: "a", start_time }));
  const { rows: read_ } = await read("history", { "h.jsonl": jsonLines(rows) });
  expect(read_.map(({ start_time }) => start_time)).toEqual(times.map(() => "2026-03-10 23:30:00"));
});

test("a JSON number keeps all its digits, in a row and in a struct's text", async () => {
  const digits = "1234.123456789012345678";
  const rows = [price({ amount: "AMOUNT" })];
  const files = {
    "a.jsonl": jsonLines(rows).replaceAll('"AMOUNT"', digits),
    "b.csv": csv(rows).replaceAll('""AMOUNT""', digits),
  };
  const prices = { default_price: digits, effective_price: digits };
  expect((await read("prices", files)).rows).toMatchObject([prices, prices]);
});

test.each([
  [{ "pricing.default": "2", "pricing.effective_list.default": "1" }, ["2", "1"]],
  [{ default: "2", effective_list: { default: "1" } }, ["2", "1"]],
  [{ pricing: { effective_list: '{"default":"1"}', default: "2" } }, ["2", "1"]],
  [{ default: "2" }, ["2", null]],
  [{ effective_price: "1" }, [null, "1"]],
])("the prices of %j are %j", async (columns, prices) => {
  const { pricing: _, ...row } = price({ amount: "0" });
  const [found] = (await read("prices", { "p.csv": csv([{ ...row, ...columns }]) })).rows;
  expect([found.default_price, found.effective_price]).toEqual(
    prices.map((whole) => whole && `${whole}.000000000000000000`),
  );
});

test("a key that only the last of many JSON rows has is read", async () => {
  const { price_end_time: _, ...open } = price({ amount: "1" });
  const rows = [...Array(500).fill(open), price({ amount: "1", until: "2026-01-01" })];
  const ends = (await read("prices", { "p.jsonl": jsonLines(rows) })).rows.map((row) => row.price_end_time);
  expect(ends.filter(Boolean)).toEqual(["2026-01-01 00:00:00"]);
  expect((await read("prices", { "p.jsonl": jsonLines([open]) })).rows).toMatchObject([
    { price_end_time: null },
  ]);
});

const HISTORY = `'a' AS account_id, '1' AS workspace_id, {type: 'WAREHOUSE', warehouse_id: 'w'} AS compute, 'bi' AS executed_by,
  1 AS total_task_duration_ms, 1 AS execution_duration_ms, 1 AS compilation_duration_ms`;

test("a query tag is read from a map, from JSON and from a column of its own", async () => {
  const row = statement({ user: "bi", query_tags: { "end/user": "ann", other: "x" } });
  const { query_tags: _, ...untagged } = row;
  const files = {
    "a.jsonl": jsonLines([row]),
    "b.csv": csv([row]),
    "c.csv": csv([{ ...untagged, "query_tags.end/user": "ann" }]),
    "d.parquet": {
      parquet: `SELECT ${HISTORY}, now() AS start_time, now() AS end_time, MAP {'end/user': 'ann'} AS query_tags`,
    },
  };
  const settings = { allocation: { shared_identities: { tag: "end/user", principals: ["bi"] } } };
  expect((await read("history", files, settings)).rows.map((found) => found.user_tag_1)).toEqual(
    Array(4).fill("ann"),
  );
});

test("a whole number may be written with zeros after the point, or with thousands marks", async () => {
  const files = {
    "a.csv": csv(["1000.0", "1e3"].map((task) => statement({ user: "a", task }))),
    "c.csv": csv([statement({ user: "a", task: "1,000" })]),
    "b.csv": csv(
      ["1.000", "1.000,0"].map((task) => statement({ user: "a", task })),
      ";",
    ),
  };
  expect((await read("history", files)).rows.map((row) => row.total_task_duration_ms)).toEqual(
    Array(5).fill("1000"),
  );
});

test.each(["TIMESTAMP", "TIMESTAMPTZ"])(
  "Parquet with %s is read in place, with filters and struct fields pushed into the scan",
  async (type) => {
    const files = {
      "h.parquet": {
        parquet: `SELECT ${HISTORY}, t AS start_time, t AS end_time FROM (VALUES (${type} '2026-03-01'), (${type} '2026-03-20')) v(t)`,
      },
    };
    const { result } = await open("history", files, (engine, { history }) =>
      engine.query(
        sql`EXPLAIN (FORMAT json) SELECT warehouse_id FROM ${history} WHERE end_time >= TIMESTAMP '2026-03-10'`,
      ),
    );
    expect(result[0].explain_value).toMatch(/READ_PARQUET.*compute\.warehouse_id.*"Filters": "end_time>=/s);
  },
);

describe("beside the exports", () => {
  test("unrelated files are skipped with one note", async () => {
    const { rows, warnings } = await read("usage", {
      "usage.csv": clean,
      "chargeback.yml": "lookback_days: 3\n",
      "notes.md": `# Columns\n\n${header}\n`,
      "users.csv": "user_name,team\nann@example.com,Ops\n",
      "budgets.xlsx": workbook({ A: [["team", "dbu_cost_limit", "currency_code"]] }),
      "pools.jsonl": jsonLines([{ instance_pool_id: "p", change_time: "2026-01-01", workspace_id: "1" }]),
      "attributed.csv": `${header},active_usage_quantity\n`,
      "logo.png": Buffer.from([0x89, 0x50, 0, 0, 0xff]),
    });
    expect(rows).toEqual(expected);
    expect(warnings).toEqual([expect.stringMatching(/^Skipped 6 files .*: .*users\.csv/)]);
  });

  test("the product's own tables and views are no source", async () => {
    const own = [...TABLES, ...VIEWS].map(({ name, columns }) => [
      `${name}.csv`,
      `${columns.map((column) => column.name)}\n`,
    ]);
    const { rows, warnings } = await read("events", Object.fromEntries(own));
    expect(rows).toBeUndefined();
    expect(warnings).toEqual([expect.stringContaining(`Skipped ${own.length} files`)]);
  });
});

describe("a warning is given", () => {
  test("for a file with exactly as many rows as the editor's limit", async () => {
    const times = "now() AS start_time, now() AS end_time, 's' AS statement_id";
    const { warnings } = await read("history", {
      "a.csv": csv(Array(1000).fill(statement({ user: "a" }))),
      "b.csv": csv(Array(999).fill(statement({ user: "a" }))),
      "c.parquet": { parquet: `SELECT ${HISTORY}, ${times} FROM range(1000)` },
    });
    expect(warnings.map((text) => text.split(",", 2).join()).sort()).toEqual([
      "a.csv has exactly 1,000 rows",
      "c.parquet has exactly 1,000 rows",
    ]);
  });

  test("for several files without ids, whose rows are all kept", async () => {
    const anonymous = csv(flat.map(({ record_id: _, ...row }) => row));
    const { rows, warnings } = await read("usage", { "a.csv": anonymous, "b.csv": anonymous });
    expect(rows).toHaveLength(4);
    expect(warnings).toEqual([expect.stringMatching(/2 files, and a.csv has no record_id/)]);
  });
});
