// Every level of the tree shows the same cost, so one spike shows at several. A channel is told of it once.
import { keyOf, UNASSIGNED } from "../../../base/names/entity.js";
import { IDLE, UNATTRIBUTED } from "../../../base/names/user-name.js";
import type { Day } from "../../../base/values/day.js";
import { groupsOf } from "../../../base/values/grouping.js";
import { Money, sum } from "../../../base/values/money.js";
import type { AlertSettings } from "../../../data/settings/alerts.js";
import type { Organisation } from "../units.js";
import type { Alert } from "./alert.js";

const isUnit = ({ organizational_entity_value: value }: Alert): boolean =>
  ![UNASSIGNED, UNATTRIBUTED, IDLE].includes(value);

const liesUnder = (lower: Alert, upper: Alert): boolean =>
  lower.parents?.[upper.organizational_entity_name] === upper.organizational_entity_value;

/** Those that lie under none of the others, and so share no cost. */
const topmost = (spikes: readonly Alert[]): Alert[] =>
  spikes.filter((one) => !spikes.some((other) => liesUnder(one, other)));

/** Whether it would be no spike without what these others spent above their usual. */
function isExplained(
  spike: Alert,
  others: readonly Alert[],
  { factor, floor }: AlertSettings["spike"],
): boolean {
  if (!others.length) return false;
  const rest = new Money(spike.spent)
    .minus(sum(others.map(({ spent }) => spent)))
    .plus(sum(others.map(({ usual_cost }) => usual_cost)));
  const usual = new Money(spike.usual_cost ?? 0);
  return rest.lte(usual.times(factor)) || rest.minus(floor).lt(usual);
}

/**
 * The ids of the due spikes that say nothing beyond those that the channel was or will be sent. Of units, the
 * narrowest is told, since it is nearest to the cause. A row such as (unassigned) names nobody, so there the widest is.
 */
export function repeatedSpikes(
  due: readonly Alert[],
  sent: readonly Alert[],
  organisation: Organisation,
  settings: AlertSettings["spike"],
): Set<string> {
  const depth = (alert: Alert): number => organisation.depthOf(alert, alert.date as Day);
  const inTree = (alert: Alert): boolean => alert.kind === "spike" && depth(alert) >= 0;
  const occasion = (alert: Alert): string => keyOf(alert.date, alert.limit_kind, alert.currency_code ?? "");
  const turn = (alert: Alert): number => (isUnit(alert) ? -depth(alert) : 1 + depth(alert));
  const showsIn = (row: Alert, wider: Alert): boolean =>
    depth(wider) < depth(row) &&
    (wider.organizational_entity_value === row.organizational_entity_value ||
      (isUnit(wider) && row.organizational_entity_value === UNASSIGNED));
  const repeated = new Set<string>();
  for (const spikes of groupsOf(due.filter(inTree), occasion)) {
    const earlier = sent.filter((alert) => inTree(alert) && occasion(alert) === occasion(spikes[0]));
    const told = [...earlier];
    for (const spike of [...spikes].sort((a, b) => turn(a) - turn(b))) {
      const same = told.filter((other) => (isUnit(spike) ? liesUnder(other, spike) : showsIn(spike, other)));
      // A late bill can lift a unit over the mark after the spike was told of the one above it.
      const isOld = earlier.some((other) => liesUnder(spike, other));
      if (isOld || isExplained(spike, topmost(same), settings)) repeated.add(spike.id);
      else told.push(spike);
    }
  }
  return repeated;
}
