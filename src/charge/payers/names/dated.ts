// A workload's names over time.
import type { Day } from "../../../base/values/day.js";
import { byText, groupsOf } from "../../../base/values/grouping.js";

export type Name = Readonly<
  Record<"workload_type" | "workload_id" | "workload_name", string> & { workspace_id: string | null }
>;
export type DatedName = Name & { readonly start_date: Day };

export const workloadKey = (name: Omit<Name, "workload_name">): string =>
  JSON.stringify([name.workload_type, name.workload_id, name.workspace_id]);

export const seenOn = (day: Day, names: readonly Name[]): DatedName[] =>
  names.map((name) => ({ ...name, start_date: day }));

/** One name a day, the last seen, and a row only where it differs from the one before. */
export function withSeen(held: readonly DatedName[], seen: readonly DatedName[]): DatedName[] {
  return groupsOf([...held, ...seen], workloadKey).flatMap((own) =>
    [...new Map(own.map((name) => [name.start_date, name])).values()]
      .sort((a, b) => byText(a.start_date, b.start_date))
      .filter((name, n, days) => name.workload_name !== days[n - 1]?.workload_name),
  );
}

/** How many workloads got a first name, have other names than before, or lost them all. */
export type NameChanges = Readonly<Record<"added" | "renamed" | "removed", number>>;

export function changesOf(before: readonly DatedName[], after: readonly DatedName[]): NameChanges {
  const histories = (names: readonly DatedName[]): Map<string, string> =>
    new Map(
      groupsOf(names, workloadKey).map((own) => [
        workloadKey(own[0]),
        JSON.stringify(own.map(({ start_date, workload_name }) => `${start_date} ${workload_name}`).sort()),
      ]),
    );
  const [old, now] = [histories(before), histories(after)];
  return {
    added: [...now.keys()].filter((key) => !old.has(key)).length,
    renamed: [...now].filter(([key, history]) => (old.get(key) ?? history) !== history).length,
    removed: [...old.keys()].filter((key) => !now.has(key)).length,
  };
}

export const countOf = ({ added, renamed, removed }: NameChanges): number => added + renamed + removed;
