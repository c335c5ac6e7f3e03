// A loopback stand-in for the REST APIs that list a workspace's dashboards, alerts, Genie spaces and jobs.
import { useServers } from "../../../base/http/server.js";

const PAGE = 2;

/** Call once at the top of a test file. Each list is a map from id to name. */
export function useWorkspaces() {
  const serve = useServers();
  return async (id: string, lists: Record<string, Record<string, string>> = {}) => {
    const apis = {
      "2.0/lakeview/dashboards": [
        "dashboards",
        "dashboards",
        (dashboard_id, display_name) => ({ dashboard_id, display_name }),
      ],
      "2.0/preview/sql/dashboards": ["oldDashboards", "results", (id, name) => ({ id, name })],
      "2.0/alerts": ["alerts", "alerts", (id, display_name) => ({ id, display_name })],
      "2.0/sql/alerts": ["oldAlerts", "results", (id, display_name) => ({ id, display_name })],
      "2.0/genie/spaces": ["spaces", "spaces", (space_id, title) => ({ space_id, title })],
      "2.2/jobs/list": ["jobs", "jobs", (id, name) => ({ job_id: Number(id), settings: { name } })],
    } as const;
    /** By list, the status that it is refused with. */
    const refused: Record<string, number> = {};
    const server = await serve(({ url, headers }) => {
      if (headers.authorization !== "Bearer synthetic-token") return { status: 401 };
      if (url.pathname.endsWith("/scim/v2/Me"))
        return { headers: { "x-databricks-org-id": id }, body: { id: "1" } };
      const [list, key, item] = apis[url.pathname.slice("/api/".length)];
      if (refused[list]) return { status: refused[list], body: { error_code: "PERMISSION_DENIED" } };
      const all = Object.entries(lists[list] ?? {}).map(([id, name]) => item(id, name));
      const numbered = list === "oldDashboards";
      const start = numbered
        ? (Number(url.searchParams.get("page") ?? 1) - 1) * PAGE
        : Number(url.searchParams.get("page_token")?.replace("a+b&=", "") ?? 0);
      const items = all.slice(start, start + PAGE);
      const more = !numbered && start + PAGE < all.length;
      return {
        body: {
          ...(items.length && { [key]: items }),
          ...(more && { next_page_token: `a+b&=${start + PAGE}` }),
        },
      };
    });
    return Object.assign(server, {
      lists,
      refused,
      env: { DATABRICKS_HOST: server.url, DATABRICKS_TOKEN: "synthetic-token" },
    });
  };
}
