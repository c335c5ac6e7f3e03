import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { InputError } from "../../base/errors.js";
import { deliver } from "../../base/files/destination.js";
import { UNASSIGNED } from "../../base/names/entity.js";
import { plural } from "../../base/values/format.js";
import type { Doubt } from "../../charge/doubts/doubt.js";
import { type CommonOptions, withSession } from "../../data/session.js";
import type { Forced } from "./books.js";
import { parseEntity } from "./choice.js";
import { invoicePage } from "./invoice-page.js";
import type { StatementTotal } from "./lines.js";
import { fingerprint, invoiceNumbers, seriesOf, slug } from "./numbers.js";
import { readStatement } from "./statement.js";
import type { Standing, StatementResult } from "./statement-result.js";

export interface InvoicesOptions extends CommonOptions {
  /** YYYY-MM. */
  readonly month: string;
  /** The folder, which is made if need be. */
  readonly out: string;
  /** NAME for all its entities, or NAME=VALUE for one. Default: department, else the first name. */
  readonly entity?: string;
}

export interface Invoice extends StatementTotal, Partial<Standing> {
  /** It starts with DRAFT until the month is closed. */
  readonly number: string;
  readonly entity_value: string;
  readonly path: string;
}

export interface InvoicesResult
  extends Pick<StatementResult, "month" | "status" | "entity_name" | "reporting"> {
  readonly draft: boolean;
  readonly invoices: readonly Invoice[];
  readonly doubts: readonly Doubt[];
  readonly forced: Forced | null;
}

/** Writes a printable page for each entity. A final invoice takes the place of its draft. */
export function invoices(options: InvoicesOptions): Promise<InvoicesResult> {
  return withSession(options, async (session) => {
    const { out } = options;
    const asked = parseEntity(options.entity);
    const present = out ? statSync(out, { throwIfNoEntry: false }) : undefined;
    if (!out || present?.isDirectory() === false)
      throw new InputError(`--out "${out ?? ""}" is not a folder. Name one for the invoices.`);
    const { result, books, allEntities } = await readStatement(session, options, asked);
    const { month, status, entity_name, reporting, doubts, forced } = result;
    const prefix = `${month}-${slug(entity_name)}-`;
    const written = new Map<string, Invoice>();
    for (const [entity, number] of invoiceNumbers(seriesOf(books, entity_name), allEntities)) {
      const { lines: _, ...total } = entity;
      const { entity_value, currency_code } = total;
      if (entity_value !== (asked?.value ?? entity_value)) continue;
      const holder = (entity_value === UNASSIGNED && Object.entries(entity.parents ?? {}).at(-1)) || [];
      const readable = slug(`${holder[1] ?? ""} ${entity_value}`) || "entity";
      // The fingerprint parts names that differ only in case, or in signs that a file's name cannot hold.
      const name = `${prefix}${readable}-${fingerprint(entity_name, entity_value, currency_code, ...holder)}.html`;
      const path = join(out, name);
      await deliver(path, Readable.from([invoicePage(result, entity, number)]));
      written.set(name, { number, ...total, path });
    }
    const stale = (present && asked?.value === undefined ? readdirSync(out) : []).filter(
      (name) => name.startsWith(prefix) && name.endsWith(".html") && !written.has(name),
    );
    if (stale.length) {
      session.warn(
        `${out} also holds ${plural(stale.length, "earlier invoice")} of ${month}, for entities that no longer get one. Do not send: ${stale.join(", ")}`,
      );
    }
    return {
      ...{ month, status, draft: status !== "closed", entity_name, ...(reporting && { reporting }) },
      ...{ invoices: [...written.values()], doubts, forced },
    };
  });
}
