import { expect, test } from "vitest";
import { syncUsers } from "../../../../src/charge/payers/directory/sync.js";
import { certify } from "../../../base/http/certificate.js";
import { useProxies, useServers } from "../../../base/http/server.js";
import { useWorlds } from "../../../support/world.js";

const { newWorld, newFolder } = useWorlds();
const { path: NODE_EXTRA_CA_CERTS, ...identity } = certify(newFolder());
const [serve, newProxy] = [useServers(identity), useProxies()];

test("every request of a sync takes the proxy of the caller's environment", async () => {
  const mock = await serve(({ url: { pathname } }) => {
    if (pathname.endsWith("/token")) return { body: { access_token: "ticket" } };
    if (pathname.endsWith("/secrets/get")) return { body: { value: btoa("hush") } };
    return { status: 403 };
  });
  const [{ url }, proxy, world] = [mock, await newProxy(), await newWorld()];
  const client = { client_id: "c", client_secret: { scope: "s", key: "k" } };
  const signIn = { DATABRICKS_HOST: url, DATABRICKS_CLIENT_ID: "c", DATABRICKS_CLIENT_SECRET: "hush" };
  const env = { ...signIn, NODE_EXTRA_CA_CERTS, HTTPS_PROXY: proxy.url };
  for (const directory of [
    { entra: { tenant_id: "t", ...client, login_url: url, graph_url: url } },
    { okta: { url, token: client.client_secret } },
    { databricks: { url, account_id: "a", ...client } },
  ]) {
    world.setSettings({ directory });
    await expect(syncUsers({ ...world.options, env })).rejects.toThrow("answered HTTP 403");
  }
  // Each signs in for its secret, reads it and asks for users; all but Okta sign in once more.
  expect([mock.requests.length, proxy.tunnels.length]).toEqual([11, 11]);
});
