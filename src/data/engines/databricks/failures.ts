import { InputError, messageOf, OperationError } from "../../../base/errors.js";

export type FailureKind =
  /** Turned away before it ran: the warehouse is starting, or has too many requests. */
  | "busy"
  /** Never sent. */
  | "unreachable"
  /** No answer came: the statement may have run, or may still be running. */
  | "lost"
  /** The warehouse no longer knows a handle, as after a restart. What follows depends on the request. */
  | "forgotten"
  /** The session had ended, so the statement did not run. */
  | "session"
  /** Another writer came first, and this statement changed nothing. */
  | "conflict"
  | "sign-in"
  | "denied"
  | "no-catalog"
  | "no-schema"
  | "no-table"
  /** A system table will not give so much at once. A shorter range of days may pass. */
  | "too-much"
  /** The workspace has no query tags, and nothing ran. */
  | "no-tags"
  /** Any other error in the statement itself. */
  | "refused"
  /** Nothing that trying again, or another statement, would mend. */
  | "final";

export class WarehouseError extends OperationError {
  constructor(
    readonly kind: FailureKind,
    message: string,
    readonly retryAfterMs = 0,
  ) {
    super(message);
  }
}

export function failedAs(error: unknown, ...kinds: readonly FailureKind[]): error is WarehouseError {
  return error instanceof WarehouseError && kinds.includes(error.kind);
}

const SQL_FAILURES: readonly (readonly [RegExp, FailureKind])[] = [
  [/System Table query returned too much data/i, "too-much"],
  [/CONFIG_NOT_AVAILABLE.*query_tags/is, "no-tags"],
  [/\[INSUFFICIENT_PERMISSIONS|\[UNAUTHORIZED_ACCESS|PERMISSION_DENIED|SQLSTATE: 42501/, "denied"],
  [
    /\[DELTA_(CONCURRENT_|METADATA_CHANGED|PROTOCOL_CHANGED)|Concurrent(Append|Delete\w+)Exception/,
    "conflict",
  ],
  // What the loser sees when two runs create the same table or view.
  [/\[(TABLE_OR_VIEW_ALREADY_EXISTS|DELTA_CREATE_TABLE_WITH_NON_EMPTY_LOCATION)/, "conflict"],
  [/\[(NO_SUCH_CATALOG_EXCEPTION|CATALOG_NOT_FOUND)/, "no-catalog"],
  [/\[SCHEMA_NOT_FOUND/, "no-schema"],
  [/\[TABLE_OR_VIEW_NOT_FOUND/, "no-table"],
  [/Invalid (Session|Operation)Handle/, "forgotten"],
  [/TEMPORARILY_UNAVAILABLE/, "lost"],
];

const REAL_TIME = /Lakehouse\/+RT|real-time (SQL )?warehouse/i;

/** A statement's error, without the stack trace, plan and echoed SQL that follow it. */
function statementFailure(text: string): WarehouseError {
  const [summary = ""] = text.trim().split(/\n\s*at |;\n|\n*== SQL/);
  const kind = SQL_FAILURES.find(([pattern]) => pattern.test(summary))?.[1] ?? "refused";
  const answer = `The warehouse answered: ${summary.trim().slice(0, 1500)}`;
  if (kind !== "refused" || !REAL_TIME.test(summary)) return new WarehouseError(kind, answer);
  return new WarehouseError(
    "final",
    `This is a real-time warehouse, which cannot write and does not take this driver. Name a serverless, pro or classic one. ${answer}`,
  );
}

/** A statement calls raise_error only to refuse its input. */
export function sqlFailure(text: string): Error {
  const refusal = /\[USER_RAISED_EXCEPTION\] (.+?)(?: SQLSTATE: \w+|$)/m.exec(text)?.[1];
  return refusal ? new InputError(refusal) : statementFailure(text);
}

interface ResponseHeaders {
  get(name: string): string | null;
}

export function httpFailure(
  status: number,
  headers: ResponseHeaders | undefined,
  origin: string,
): WarehouseError {
  const reason = headers?.get("x-thriftserver-error-message") ?? headers?.get("x-databricks-reason-phrase");
  const answer = `${origin} answered HTTP ${status}${reason ? ` (${reason})` : ""}.`;
  const known = statementFailure(reason ?? "");
  if (known.kind === "no-tags" || known.kind === "too-much" || known.kind === "final") return known;
  if (status === 429 || status === 503) {
    const waitMs = (Number(headers?.get("retry-after")) || 0) * 1000;
    return new WarehouseError("busy", `${answer} The warehouse is starting or overloaded.`, waitMs);
  }
  if (status >= 500 || status === 408) return new WarehouseError("lost", answer);
  if (status === 401 || status === 403) {
    const advice = "Check that the token has not expired, and that its owner has CAN USE on the warehouse.";
    return new WarehouseError("sign-in", `${answer} ${advice}`);
  }
  if (known.kind !== "refused") return known;
  return new WarehouseError("final", `${answer} Check the workspace's address and the warehouse's id.`);
}

interface Thrown {
  readonly name?: string;
  readonly code?: unknown;
  readonly cause?: Thrown;
  readonly statusCode?: number;
  readonly response?: { readonly headers?: ResponseHeaders };
}

/** Sorts what the driver or `fetch` threw. The original is dropped, since it can hold the request's headers. */
export function asWarehouseError(error: unknown, origin: string): Error {
  if (error instanceof OperationError || error instanceof InputError) return error;
  const thrown: Thrown = Object(error);
  const message = messageOf(thrown.cause ?? error);
  if (thrown.name === "Status Error") return sqlFailure(message);
  const status = thrown.statusCode ?? Number(/^Hive driver: (\d+)/.exec(message)?.[1]);
  if (status) return httpFailure(status, thrown.response?.headers, origin);
  const code = String(thrown.cause?.code ?? thrown.code);
  if (/CERT|SELF_SIGNED|UNABLE_TO_VERIFY/.test(code)) {
    const advice = "If a proxy signs it, name the proxy's certificate in NODE_EXTRA_CA_CERTS.";
    return new WarehouseError("final", `The certificate of ${origin} is not trusted (${code}). ${advice}`);
  }
  if (["ECONNREFUSED", "ENOTFOUND", "EAI_AGAIN"].includes(code)) {
    return new WarehouseError(
      "unreachable",
      `Cannot reach ${origin} (${code}). Check the address and the network.`,
    );
  }
  return new WarehouseError("lost", `The connection to ${origin} was lost (${message}).`);
}
