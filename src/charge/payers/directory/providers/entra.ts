// Microsoft Entra ID, through Microsoft Graph.
import { z } from "zod";
import { fetchJson, followPages, type Service } from "../../../../base/http/http.js";
import { clientCredentials } from "../../../../base/http/oauth.js";
import { readSecret } from "../../../../data/secrets.js";
import type { Session } from "../../../../data/session.js";
import type { EntraSettings } from "../../../../data/settings/directory.js";
import { type Listing, namesAmong, valuesOf } from "./person.js";

const user = z.looseObject({
  id: z.string(),
  userPrincipalName: z.string().nullish(),
  mail: z.string().nullish(),
  displayName: z.string().nullish(),
  accountEnabled: z.boolean().nullish(),
});
const page = z.object({ value: z.array(user), "@odata.nextLink": z.string().nullish() });

const fullPath = (path: string): string =>
  /^extensionAttribute\d+$/i.test(path) ? `onPremisesExtensionAttributes.${path}` : path;

/** A guest's principal name is their address at home, with its @ turned into _, followed by #EXT#. */
function namesOf({ userPrincipalName: principal, mail }: z.output<typeof user>): string[] {
  const [, local, domain] = /^(.+)_([^_]+)#EXT#@/i.exec(principal ?? "") ?? [];
  return namesAmong(principal, mail, local && `${local}@${domain}`);
}

function query(paths: readonly string[]): string {
  const steps = paths.map((path) => path.split("."));
  const own = steps.flatMap(([first = ""]) => (first.toLowerCase() === "manager" ? [] : first));
  const managers = steps.flatMap(([first = "", second = "id"]) =>
    first.toLowerCase() === "manager" ? second : [],
  );
  const select = [...new Set([...Object.keys(user.shape), ...own])].join(",");
  return `$top=999&$select=${select}${managers.length ? `&$expand=manager($select=${[...new Set(managers)]})` : ""}`;
}

export async function listEntra(session: Session, entra: EntraSettings): Promise<Listing> {
  const common = { patience: session.settings.directory, env: session.env, signal: session.signal };
  const signIn: Service = {
    ...common,
    name: "Microsoft Entra ID",
    url: `${entra.login_url}/${encodeURIComponent(entra.tenant_id)}/oauth2/v2.0/token`,
    advice:
      "Check tenant_id, client_id and client_secret under directory.entra, and that the secret has not expired",
  };
  const graph: Service = {
    ...common,
    name: "Microsoft Graph",
    url: entra.graph_url,
    headers: await clientCredentials(signIn, {
      client_id: entra.client_id,
      client_secret: await readSecret(
        session,
        entra.client_secret,
        "directory.entra.client_secret",
        common.patience,
      ),
      scope: `${new URL(entra.graph_url).origin}/.default`,
    }),
    advice:
      "Check that the application has the permission User.Read.All, and the attributes in directory.entra.entities",
  };
  const paths = Object.fromEntries(
    Object.entries(entra.entities).map(([name, path]) => [name, fullPath(path)]),
  );
  const users = await followPages(
    graph,
    `${graph.url}/v1.0/users?${query(Object.values(paths))}`,
    async (url) => {
      const { data } = await fetchJson(graph, { url }, page);
      return { items: data.value, next: data["@odata.nextLink"] };
    },
  );
  return {
    source: "entra",
    entityNames: Object.keys(paths),
    people: users.map((each) => ({
      id: each.id,
      names: namesOf(each),
      enabled: each.accountEnabled !== false,
      displayName: each.displayName?.trim() || null,
      values: valuesOf(each, paths),
    })),
  };
}
