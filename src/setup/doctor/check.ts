import { InputError, OperationError } from "../../base/errors.js";
import { AccessError } from "../../data/engines/databricks/grants.js";
import type { Session } from "../../data/session.js";

export interface Check {
  /** What was looked at: sign_in, a source's key in the settings, sources, rules, store, write, access, secret or bundle. */
  readonly name: string;
  /** Only "failed" would stop a run, or fail the job. */
  readonly status: "ok" | "warning" | "failed";
  readonly detail: string;
  /** The statements with which an admin can mend it. */
  readonly grants: readonly string[];
}

/** Looks at one part of the set-up, and reports a fault rather than throwing it. */
export type Examination = (session: Session) => Promise<Check[]>;

export const passed = (name: string, detail: string): Check => ({ name, status: "ok", detail, grants: [] });
export const doubted = (name: string, detail: string): Check => ({
  ...passed(name, detail),
  status: "warning",
});

/** The checks that `look` gives, or a failed one with the reason why it could not. */
export async function attempt(
  session: Session,
  name: string,
  look: () => Promise<Check[]>,
): Promise<Check[]> {
  try {
    return await look();
  } catch (error) {
    session.signal?.throwIfAborted();
    if (error instanceof AccessError)
      return [{ name, status: "failed", detail: error.problem, grants: error.grants }];
    if (!(error instanceof InputError || error instanceof OperationError)) throw error;
    return [{ name, status: "failed", detail: error.message, grants: [] }];
  }
}
