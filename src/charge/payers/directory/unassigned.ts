import { InputError } from "../../../base/errors.js";
import { entityName, UNASSIGNED } from "../../../base/names/entity.js";
import { dayBounds } from "../../../base/sql/bounds.js";
import { literal, sqlFile } from "../../../base/sql/sql.js";
import { parseRange } from "../../../base/values/day.js";
import { type CommonOptions, withSession } from "../../../data/session.js";
import { openStore } from "../../../data/store/open.js";
import { knownEntities, whyUnknown } from "./known.js";
import { type LeftRunning, leftRunning } from "./left-running.js";

export interface UnassignedUsersOptions extends CommonOptions {
  /** The first and last day to count, YYYY-MM-DD. Default: all stored days. */
  readonly from?: string;
  readonly to?: string;
  /** One entity name. Default: each. */
  readonly entity?: string;
}

export type UnassignedUser = {
  readonly user_name: string;
  readonly display_name: string;
  readonly organizational_entity_name: string;
  readonly dbu: string | null;
  readonly dbu_cost: string | null;
  readonly cloud_cost: string | null;
  readonly currency_code: string | null;
  readonly first_date: string;
  readonly last_date: string;
};

export interface UnassignedUsersResult {
  /** Costliest first. A user comes once for each entity name under which they lack a value. */
  readonly users: readonly UnassignedUser[];
  /** What ran for those who had left, costliest first. It may be assigned all the same. */
  readonly left_running: readonly LeftRunning[];
}

export function unassignedUsers(options: UnassignedUsersOptions = {}): Promise<UnassignedUsersResult> {
  return withSession(options, async ({ engine }) => {
    const range = parseRange(options);
    await openStore(engine, "read");
    const name = options.entity === undefined ? undefined : entityName(options.entity);
    const bindings = { unassigned: literal(UNASSIGNED), ...dayBounds(range) };
    const all = await engine.query<UnassignedUser>(sqlFile("charge/payers/directory/unassigned", bindings));
    const users = all.filter((user) => name === undefined || user.organizational_entity_name === name);
    const problem = name !== undefined && !users.length && whyUnknown(await knownEntities(engine), name);
    if (problem) throw new InputError(`--entity: ${problem}.`);
    return { users, left_running: await leftRunning(engine, range) };
  });
}
