// The names that a workspace's REST APIs list, as far as the caller may see them.
import { z } from "zod";
import { InputError, OperationError } from "../../../base/errors.js";
import { fetchJson, followPages, type Service } from "../../../base/http/http.js";
import { workspaceCredentials } from "../../../data/engines/databricks/credentials.js";
import type { Session } from "../../../data/session.js";
import type { Name } from "./dated.js";

interface List {
  /** What messages call its items. */
  readonly title: string;
  readonly type: string;
  readonly path: string;
  /** The reply's key for the items, which an empty list leaves out. */
  readonly items: string;
  readonly id: string;
  readonly name: readonly string[];
  /** Set for an API that Databricks has retired, whose failure is no news. Its pages have numbers. */
  readonly isRetired?: boolean;
}

const LISTS: readonly List[] = [
  {
    title: "dashboards",
    type: "dashboard",
    path: "2.0/lakeview/dashboards?page_size=100",
    items: "dashboards",
    id: "dashboard_id",
    name: ["display_name"],
  },
  {
    title: "legacy dashboards",
    type: "dashboard",
    path: "2.0/preview/sql/dashboards?page_size=100",
    items: "results",
    id: "id",
    name: ["name"],
    isRetired: true,
  },
  {
    title: "alerts",
    type: "alert",
    path: "2.0/alerts?page_size=100",
    items: "alerts",
    id: "id",
    name: ["display_name"],
  },
  {
    title: "legacy alerts",
    type: "alert",
    path: "2.0/sql/alerts?page_size=100",
    items: "results",
    id: "id",
    name: ["display_name"],
  },
  {
    title: "Genie spaces",
    type: "genie_space",
    path: "2.0/genie/spaces?page_size=100",
    items: "spaces",
    id: "space_id",
    name: ["title"],
  },
  {
    title: "jobs",
    type: "job",
    path: "2.2/jobs/list?limit=100",
    items: "jobs",
    id: "job_id",
    name: ["settings", "name"],
  },
];

const WORKSPACE_HEADER = "x-databricks-org-id";
/** Names are not worth a long wait. */
const MOST_RETRIES = 2;

/** A number beyond 2^53 has lost digits in JSON, and would name another job. */
const ID = z.union([z.string().min(1), z.int().transform(String)]);

const at = (item: unknown, keys: readonly string[]): unknown =>
  keys.reduce((inner: unknown, key) => Reflect.get(Object(inner), key), item);

type Context = Pick<Session, "settings" | "env" | "signal" | "warn">;

async function signIn({ settings, env, signal }: Context): Promise<Service> {
  const { origin, token, routing } = workspaceCredentials(settings.databricks, env, signal);
  const { timeout_seconds, retries } = settings.directory;
  return {
    name: "The workspace",
    url: origin,
    headers: { ...routing, authorization: `Bearer ${await token()}` },
    advice: "Check that the workspace has these, and that the identity and its token may list them",
    patience: { timeout_seconds, retries: Math.min(retries, MOST_RETRIES) },
    env,
    signal,
  };
}

/** Only jobs need it: their ids are numbers, which another workspace may use too. */
async function workspaceOf(service: Service): Promise<string> {
  const url = `${service.url}/api/2.0/preview/scim/v2/Me`;
  const id =
    service.headers?.[WORKSPACE_HEADER] ??
    (await fetchJson(service, { url }, z.object({}))).headers.get(WORKSPACE_HEADER);
  if (id && /^\d+$/.test(id)) return id;
  throw new OperationError("The workspace did not give its id. Add ?o=<workspace id> to its address.");
}

async function namesIn(list: List, service: Service): Promise<Name[]> {
  const first = `${service.url}/api/${list.path}`;
  const shape = z.looseObject({ next_page_token: z.string().nullish() });
  const ids = new Set<string>();
  let page = 1;
  const found = await followPages(service, first, async (url) => {
    const { data } = await fetchJson(service, { url }, shape);
    const given = data[list.items] ?? [];
    if (!Array.isArray(given))
      throw new OperationError("The workspace sent a reply that is not the expected JSON.");
    const known = ids.size;
    const items = given.flatMap((item: unknown) => {
      const [id, name] = [ID.safeParse(at(item, [list.id])).data, at(item, list.name)];
      if (id === undefined) return [];
      ids.add(id);
      return typeof name === "string" && name.trim() ? { workload_id: id, workload_name: name.trim() } : [];
    });
    if (list.isRetired) return { items, next: ids.size > known ? `${first}&page=${++page}` : null };
    const token = data.next_page_token;
    return { items, next: token && `${first}&page_token=${encodeURIComponent(token)}` };
  });
  const workspace_id = list.type === "job" && found.length ? await workspaceOf(service) : null;
  return found.map((name) => ({ workload_type: list.type, ...name, workspace_id }));
}

export interface Listing {
  readonly names: readonly Name[];
  /** The lists that the workspace did not give. */
  readonly unlisted: readonly string[];
}

/** A list that is refused or missing is left out, with one warning for all. A failed sign-in is an error. */
export async function listNames(context: Context): Promise<Listing> {
  const service = await signIn(context);
  const answers = await Promise.all(
    LISTS.map(async (list) => {
      try {
        return { list, names: await namesIn(list, service) };
      } catch (error) {
        context.signal?.throwIfAborted();
        if (!(error instanceof OperationError || error instanceof InputError)) throw error;
        return { list, names: [], reason: list.isRetired ? undefined : error.message };
      }
    }),
  );
  const failed = answers.filter(({ reason }) => reason);
  const unlisted = failed.map(({ list }) => list.title);
  if (failed[0]) {
    context.warn(
      `${new URL(service.url).host} did not list its ${unlisted.join(", ")}, so those that have no name yet go by their ids. ` +
        `${failed[0].reason} "chargeback names import" names them from a file.`,
    );
  }
  return { names: answers.flatMap(({ names }) => names), unlisted };
}
