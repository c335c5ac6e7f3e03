// Owners and tags apply to every day, so a change of them says what it has moved in closed months.
import { date, sqlFile } from "../../../base/sql/sql.js";
import { addDays, monthRange } from "../../../base/values/day.js";
import { formatAmount } from "../../../base/values/format.js";
import { groupsOf } from "../../../base/values/grouping.js";
import { Money, sum } from "../../../base/values/money.js";
import type { Session } from "../../../data/session.js";
import { readShelf } from "../../../data/store/matching/book.js";

type Charged = Record<"month_end" | "name" | "value" | "amount", string> & { currency_code: string | null };

/** Call it before the change, and what it gives once the change is matched. */
export async function watchClosedMonths({
  engine,
  warn,
}: Session): Promise<(() => Promise<void>) | undefined> {
  const { lastClosed } = await readShelf(engine);
  if (!lastClosed) return undefined;
  const { to } = monthRange(lastClosed);
  const read = (): Promise<Charged[]> =>
    engine.query(sqlFile("charge/payers/rules/charged", { to: date(to) }));
  const before = (await read()).map((row) => ({ ...row, amount: new Money(row.amount).neg().toFixed() }));
  return async () => {
    const moved = groupsOf(
      [...before, ...(await read())],
      (row) => `${row.name} ${row.currency_code}`,
    ).flatMap((own) => {
      const changes = groupsOf(own, (row) => `${row.month_end} ${row.value}`).map((some) =>
        sum(some.map(({ amount }) => amount)),
      );
      // A correction that the same run has brought only adds or only takes.
      const amount = Money.min(
        sum(changes.filter((one) => one.gt(0))),
        sum(changes.filter((one) => one.lt(0))).neg(),
      );
      return amount.gt(0)
        ? `${formatAmount(amount.toFixed(2))} ${own[0].currency_code ?? ""} under ${own[0].name}`
        : [];
    });
    if (moved.length)
      warn(
        `The change of directory.owners or directory.tags moves ${moved.join(" and ")} in closed months, which comes as adjustments on the next statement. ` +
          `To leave those months alone, undo it and date it: give an owner "from: ${addDays(to, 1)}", write a tag's new entity as a rule with that date, or keep a reorganisation in the tree with "chargeback org import".`,
      );
  };
}
