// The store's tables and views as a catalog sees them. It follows the schema, and never opens a store.
import { createHash } from "node:crypto";
import type { DescribedColumn, Relation } from "../../data/engines/engine.js";
import type { CatalogSettings } from "../../data/settings/catalog.js";
import { TABLES, VIEWS } from "../../data/store/schema.js";
import { ACCESS_SECRET } from "../../data/store/tables/access.js";
import { PERSON_COLUMNS } from "../access/catalogue.js";

export const CLASSIFICATION = "data_classification";

/** The strictest first. */
const CLASSES = ["secret", "personal", "free_text", "financial", "internal"] as const;
type DataClass = (typeof CLASSES)[number];

interface Entry {
  readonly id: number;
  readonly name: string;
  readonly description: string;
  readonly tags: Readonly<Record<string, string>>;
}

export interface CatalogColumn extends Entry {
  readonly type: string;
}

export interface CatalogTable extends Entry {
  readonly kind: "table" | "view";
  /** Empty where no columns make a row unique. */
  readonly key: readonly string[];
  readonly columns: readonly CatalogColumn[];
}

const NAMES_A_PERSON = /(^|_)(user_name|user_id|known_as|owner|email)$|(owned|created|executed|run)_(by|as)$/;
/** Written by people, or made from what they wrote, so it may hold a name or an amount. */
const FREE_TEXT =
  /^(message|settings|detail|error|alert|overridden|evidence|action|note|reason|(reopen|force)_reason|resource_id|(resource|warehouse|policy)_name|workload_(id|name)|application|(job_|query_)?tags|rule|narrowed_by|passed_over|content|tag_(key|value)|subject|found|expected)$/;

function classOf(relation: Relation, { name, type }: DescribedColumn): DataClass {
  if (relation === ACCESS_SECRET) return "secret";
  if (PERSON_COLUMNS.includes(name) || NAMES_A_PERSON.test(name)) return "personal";
  if (FREE_TEXT.test(name)) return "free_text";
  // Every decimal is an amount, a price, a quantity or a share of one.
  return type.startsWith("DECIMAL") ? "financial" : "internal";
}

/** Catalogs store the ids, so each comes from a name alone. It fits a signed 32-bit integer. */
const idOf = (name: string): number => createHash("sha256").update(name).digest().readUInt32BE(0) >>> 1;

export function describeStore({ owner, domain }: Pick<CatalogSettings, "owner" | "domain">): CatalogTable[] {
  const describe = (relation: Relation, kind: CatalogTable["kind"], key: readonly string[]): CatalogTable => {
    const classes = relation.columns.map((column) => classOf(relation, column));
    const strictest = CLASSES.find((one) => classes.includes(one)) ?? "internal";
    return {
      id: idOf(relation.name),
      name: relation.name,
      kind,
      description: relation.description,
      key,
      tags: { owner, domain, [CLASSIFICATION]: strictest },
      columns: relation.columns.map((column) => ({
        id: idOf(`${relation.name}.${column.name}`),
        name: column.name,
        type: column.type,
        description: column.description,
        tags: { [CLASSIFICATION]: classOf(relation, column) },
      })),
    };
  };
  return [
    ...TABLES.map((table) => describe(table, "table", table.key)),
    ...VIEWS.map((view) => describe(view, "view", [])),
  ];
}
