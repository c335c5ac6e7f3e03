// An owner rule gives away only what nobody carries, so one for a job that runs as somebody does nothing.
import type { Owner } from "../../../data/settings/directory.js";
import type { Line } from "../../../data/store/matching/conditions.js";

/** A rule as one line of the settings' list. */
export const asYaml = (
  name: string,
  when: Readonly<Record<string, string>>,
  charge: Readonly<Record<string, string>>,
): string => {
  const flow = (pairs: Readonly<Record<string, string>>): string =>
    `{ ${Object.entries(pairs)
      .map(([key, text]) => `${/^\w+$/.test(key) ? key : JSON.stringify(key)}: ${JSON.stringify(text)}`)
      .join(", ")} }`;
  return `- { name: ${JSON.stringify(name)}, when: ${flow(when)}, charge: ${flow(charge)} }`;
};

export function idleOwnerWarnings(owners: readonly Owner[], lines: readonly Line[]): string[] {
  return owners.flatMap(({ resource, entities }) => {
    const own = resource ? lines.filter(({ resource_id }) => resource_id === resource) : [];
    const [first] = own;
    if (!resource || !first || own.some(({ basis }) => basis !== "identity" && basis !== "owner")) return [];
    const name = `${first.resource_type} ${first.resource_name ?? resource}`;
    return (
      `The owner rule for ${name} matches nothing: it gives away only (unattributed) and (idle) cost, and this runs as ${first.user_name}. ` +
      `To charge all of it, put this under "rules:" instead:\n  ${asYaml(name, { resource }, entities)}`
    );
  });
}
