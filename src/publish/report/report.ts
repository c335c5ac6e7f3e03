import { InputError } from "../../base/errors.js";
import { entityChoice } from "../../base/names/entity-choice.js";
import { parseRange } from "../../base/values/day.js";
import { formatAmount } from "../../base/values/format.js";
import { byText, groupBy } from "../../base/values/grouping.js";
import type { Doubt } from "../../charge/doubts/doubt.js";
import { doubtParagraph } from "../../control/finance/wording.js";
import { type CommonOptions, withSession } from "../../data/session.js";
import { openStore } from "../../data/store/open.js";
import { type Entity, matchesBill, type ReportData, titleOf } from "./data.js";
import { checkDestination, writeReport } from "./destination.js";
import { documentOf } from "./document.js";
import { readReport } from "./read.js";
import { scopeOf } from "./scope.js";
import { centsText, costOf, periodOf, sumByPeriod } from "./sums.js";
import { unpack } from "./unpack.js";

export interface ReportOptions extends CommonOptions {
  /** The file to write. Default: chargeback-report.html. */
  readonly out?: string;
  /** NAME=VALUE, such as department=Sales: the file then holds only that entity's data, and that of the units under it. */
  readonly entity?: string;
  /** YYYY-MM-DD. Default: the first stored day. */
  readonly from?: string;
  /** YYYY-MM-DD. Default: the last stored day. */
  readonly to?: string;
}

export interface ReportTotal {
  readonly currency_code: string | null;
  /** DBU and cloud cost together. Each amount is null where unknown. */
  readonly total_cost: string | null;
  readonly dbu_cost: string | null;
  readonly cloud_cost: string | null;
}

export interface ReportResult {
  /** The full path of the file written. */
  readonly path: string;
  readonly bytes: number;
  readonly organizational_entity_name: string | null;
  readonly organizational_entity_value: string | null;
  readonly first_day: string | null;
  readonly last_day: string | null;
  /** One for each currency. */
  readonly totals: readonly ReportTotal[];
  /** Null where some or all of the days have no stored bill to compare with. */
  readonly matches_bill: boolean | null;
  /** As the file holds them. A match says only that the rows add up to the bill that was delivered. */
  readonly doubts: readonly Doubt[];
}

function parseEntity(text: string): Entity {
  const { name, value } = entityChoice(text) ?? {};
  if (name && value) return { name, value };
  throw new InputError(`--entity: "${text}" names no entity. Write NAME=VALUE, such as department=Sales.`);
}

/** Summed from the packed rows, so these are the figures that the page opens with. */
function totalsOf({ costs, range, held_from }: ReportData): ReportTotal[] {
  if (!range) return [];
  const period = periodOf(held_from, range);
  const counted = costs.series.filter(({ entities }) => entities[0] !== null);
  const text = (cents: bigint | null): string | null => (cents === null ? null : centsText(cents));
  return [...groupBy(counted, (series) => series.currency_code)]
    .sort(([a], [b]) => byText(a, b))
    .flatMap(([currency, series]) =>
      sumByPeriod(costs, series, [period])
        .filter(({ rows }) => rows)
        .map((sums) => ({
          currency_code: currency || null,
          total_cost: text(costOf(sums)),
          dbu_cost: text(sums.dbu_cost),
          cloud_cost: text(sums.cloud_cost),
        })),
    );
}

function summaryOf({ range, synthetic, doubts }: ReportData, totals: readonly ReportTotal[]): string[] {
  return [
    ...(synthetic ? ["This report shows synthetic data."] : []),
    totals.length && range ? `${range.from} to ${range.to}` : "No cost is recorded for these days.",
    ...totals.map(
      ({ total_cost, currency_code }) =>
        `Total cost: ${total_cost === null ? "unknown" : formatAmount(total_cost)} ${currency_code ?? ""}`,
    ),
    ...doubtParagraph(doubts, "the page in a browser"),
  ];
}

/** Writes one HTML file that needs nothing else to be read. It reads no source and changes no figure. */
export async function report(options: ReportOptions = {}): Promise<ReportResult> {
  const asked = parseRange(options);
  const entity = options.entity === undefined ? null : parseEntity(options.entity);
  const path = await checkDestination(options.out ?? "chargeback-report.html");
  const packed = await withSession(options, async (session) => {
    await openStore(session.engine, "read");
    return readReport(session, await scopeOf(session.engine, entity, asked));
  });
  const data = await unpack(packed);
  const totals = totalsOf(data);
  const page = documentOf(titleOf(data), summaryOf(data, totals), packed);
  await writeReport(path, page);
  return {
    path,
    bytes: Buffer.byteLength(page),
    organizational_entity_name: entity?.name ?? null,
    organizational_entity_value: entity?.value ?? null,
    first_day: data.range?.from ?? null,
    last_day: data.range?.to ?? null,
    totals,
    matches_bill: matchesBill(data.bill),
    doubts: data.doubts,
  };
}
