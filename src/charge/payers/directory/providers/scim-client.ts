// The SCIM API of a Databricks workspace or account.
import { z } from "zod";
import { OperationError } from "../../../../base/errors.js";
import { fetchJson, type Service } from "../../../../base/http/http.js";
import {
  type WorkspaceCredentials,
  workspaceCredentials,
} from "../../../../data/engines/databricks/credentials.js";
import { type Credentials, oauthCredentials } from "../../../../data/engines/databricks/oauth.js";
import { readSecret } from "../../../../data/secrets.js";
import type { Session } from "../../../../data/session.js";
import type { ScimSettings } from "../../../../data/settings/directory.js";

const NAME = "Databricks SCIM";

const member = z.object({ value: z.string(), display: z.string().nullish(), $ref: z.string().nullish() });
export type GroupMember = z.output<typeof member>;

const resource = z.object({
  id: z.string(),
  userName: z.string().nullish(),
  applicationId: z.string().nullish(),
  displayName: z.string().nullish(),
  active: z.boolean().nullish(),
  members: z.array(member).nullish(),
});
export type Resource = z.output<typeof resource>;

const page = z.object({ totalResults: z.number().nullish(), Resources: z.array(resource).nullish() });

export interface ScimClient {
  list(kind: "Users" | "ServicePrincipals" | "Groups", attributes: string): Promise<Resource[]>;
  membersOf(groupId: string): Promise<GroupMember[]>;
}

async function signIn(
  session: Session,
  scim: ScimSettings,
): Promise<Pick<Credentials, "origin" | "token"> & Partial<WorkspaceCredentials>> {
  const { settings, env, signal } = session;
  const { url: origin, account_id: accountId, client_id: id } = scim;
  if (!origin) return workspaceCredentials(settings.databricks, session.env, signal);
  const setting = `directory.databricks.${id ? "client_secret" : "token"}`;
  const secret = await readSecret(session, scim.token ?? scim.client_secret, setting, settings.directory);
  if (!id) return { origin, token: async () => secret };
  const { retries, timeout_seconds: timeoutSeconds } = settings.directory;
  return oauthCredentials(
    { origin, accountId, id, secret, names: "client_id and client_secret of directory.databricks" },
    { seconds: settings.databricks.retry_seconds, mostTries: retries + 1, timeoutSeconds, env, signal },
  );
}

export async function scimClient(session: Session, scim: ScimSettings): Promise<ScimClient> {
  const { origin: url, token, routing } = await signIn(session, scim);
  const base = `${url}/api/2.0/${scim.account_id ? `accounts/${encodeURIComponent(scim.account_id)}` : "preview"}/scim/v2`;
  const get = async <T>(path: string, shape: z.ZodType<T>): Promise<T> => {
    const service: Service = {
      name: NAME,
      url,
      headers: { ...routing, authorization: `Bearer ${await token()}` },
      advice: "Check that the identity is an admin of the workspace or account",
      patience: session.settings.directory,
      env: session.env,
      signal: session.signal,
    };
    return (await fetchJson(service, { url: `${base}/${path}` }, shape)).data;
  };
  return {
    async list(kind, attributes) {
      const found = new Map<string, Resource>();
      let promised = 0;
      for (let start = 1; ; ) {
        const reply = await get(`${kind}?attributes=${attributes}&startIndex=${start}&count=1000`, page);
        const known = found.size;
        for (const each of reply.Resources ?? []) found.set(each.id, each);
        promised = reply.totalResults || promised;
        if (found.size === known) break;
        start += reply.Resources?.length ?? 0;
      }
      if (found.size < promised)
        throw new OperationError(`${NAME} sent ${found.size} of its ${promised} ${kind}.`);
      return [...found.values()];
    },
    async membersOf(groupId) {
      const { members } = await get(`Groups/${encodeURIComponent(groupId)}`, resource);
      return members ?? [];
    },
  };
}
