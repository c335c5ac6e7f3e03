import { z } from "zod";
import { fetchJson, followPages, type Service } from "../../../../base/http/http.js";
import { readSecret } from "../../../../data/secrets.js";
import type { Session } from "../../../../data/session.js";
import type { OktaSettings } from "../../../../data/settings/directory.js";
import { type Listing, namesAmong, valuesOf } from "./person.js";

const text = z.string().nullish();
const page = z.array(
  z.object({
    id: z.string(),
    status: text,
    profile: z.looseObject({ login: text, email: text, displayName: text, firstName: text, lastName: text }),
  }),
);

const nextLink = (headers: Headers): string | undefined =>
  /<([^>]*)>[^<]*;\s*rel="?next\b/i.exec(headers.get("link") ?? "")?.[1];

export async function listOkta(session: Session, okta: OktaSettings): Promise<Listing> {
  const patience = session.settings.directory;
  const service: Service = {
    name: "Okta",
    url: okta.url,
    headers: {
      authorization: `SSWS ${await readSecret(session, okta.token, "directory.okta.token", patience)}`,
    },
    advice: "Check directory.okta.url, and that the token is valid and may read users",
    patience,
    env: session.env,
    signal: session.signal,
  };
  const list = (filter: string): Promise<z.output<typeof page>> =>
    followPages(service, `${okta.url}/api/v1/users?limit=200${filter}`, async (url) => {
      const { data, headers } = await fetchJson(service, { url }, page);
      return { items: data, next: nextLink(headers) };
    });
  // Okta leaves out those who have left unless asked, and their past cost needs a place too.
  const present = await list("");
  const gone = await list(`&filter=${encodeURIComponent('status eq "DEPROVISIONED"')}`);
  const paths = Object.fromEntries(
    Object.entries(okta.entities).map(([name, path]) => [name, path.replace(/^profile\./i, "")]),
  );
  return {
    source: "okta",
    entityNames: Object.keys(paths),
    people: [...present, ...gone].map(({ id, status, profile }, n) => ({
      id,
      names: namesAmong(profile.login, profile.email),
      enabled: n < present.length && status !== "SUSPENDED" && status !== "DEPROVISIONED",
      displayName:
        profile.displayName?.trim() || `${profile.firstName ?? ""} ${profile.lastName ?? ""}`.trim() || null,
      values: valuesOf(profile, paths),
    })),
  };
}
