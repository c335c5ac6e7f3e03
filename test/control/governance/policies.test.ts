import { existsSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { checkPolicies } from "../../../src/control/governance/policies/check.js";
import { readPolicyFile } from "../../../src/control/governance/policies/files.js";
import { useServers } from "../../base/http/server.js";
import { clusterInfo, productUsage } from "../../support/account-rows.js";
import { price, usage, warehouseInfo } from "../../support/rows.js";
import { useWorlds, type World } from "../../support/world.js";

const { newWorld } = useWorlds();
const newServer = useServers();
const onCluster = (cluster_id: string, dbu: number) =>
  productUsage({ product: "ALL_PURPOSE", dbu, ids: { cluster_id } });
const tags = { team: "ml" };

let world: World;
beforeAll(async () => {
  world = await newWorld({
    prices: [price({ amount: 1 })],
    usage: [onCluster("c1", 30), onCluster("c2", 20), usage({ dbu: 7 })],
    warehouses: [warehouseInfo({ autoStop: 0 })],
    clusters: [
      clusterInfo({ policy_id: "p1", worker_count: 9, autoTermination: 90, tags }),
      clusterInfo({ cluster: "c2", policy_id: null, worker_count: 2, autoTermination: 0, tags }),
      clusterInfo({ cluster: "c2", policy_id: null, worker_count: 2, changed: "2026-03-11 08:00", tags }),
    ],
  });
});

test("the example, as a draft, tells what it would stop and writes nothing", async () => {
  const options = { ...world.options, file: "examples/cost-control-policy.json" };
  const result = await checkPolicies(options);
  expect(result.violations.map(({ resource_id, attribute }) => `${resource_id} ${attribute}`)).toEqual([
    "c1 autotermination_minutes",
    "c1 num_workers",
  ]);
  expect(result).toMatchObject({ is_draft: true, checked_cost: "50.00", cost_at_risk: "30.00" });
  // c2 was mended this morning.
  expect(await checkPolicies({ ...options, to: "2026-03-10" })).toMatchObject({ cost_at_risk: "50.00" });
  expect(await checkPolicies({ ...options, file: "examples/warehouse-policy.json" })).toMatchObject({
    violations: [{ resource_id: "w1", attribute: "auto_stop_mins", value: "0", cost: "7.00" }],
    checked_count: 1,
  });
  expect(existsSync(join(world.folder, "chargeback.duckdb"))).toBe(false);
});

test("policies and their families are read from the workspace, page by page", async () => {
  const range = (maxValue: number) => ({ type: "range", maxValue });
  const family = JSON.stringify({ num_workers: range(4), autotermination_minutes: range(60) });
  const overrides = JSON.stringify({ autotermination_minutes: range(120) });
  const pages = {
    "policies/clusters/list": {
      policies: [{ policy_id: "p0", name: "Unused", definition: "{}" }],
      next_page_token: "a+b",
    },
    "policies/clusters/lista+b": {
      policies: [
        {
          policy_id: "p1",
          name: "Shared",
          policy_family_id: "f",
          policy_family_definition_overrides: overrides,
        },
      ],
    },
    "policy-families": { next_page_token: "2" },
    "policy-families2": {
      policy_families: [{ policy_family_id: "f", definition: family }],
      next_page_token: "",
    },
  };
  const server = await newServer(({ url }) => ({
    body: pages[url.pathname.replace("/api/2.0/", "") + (url.searchParams.get("page_token") ?? "")],
  }));
  const options = {
    ...world.options,
    env: { ...world.options.env, DATABRICKS_HOST: server.url, DATABRICKS_TOKEN: "t0" },
  };
  expect(await checkPolicies(options)).toMatchObject({
    policies: [
      { policy_name: "Shared", cost: "30.00" },
      { policy_name: "Unused", cost: "0.00" },
    ],
    violations: [{ attribute: "num_workers", expected: "at most 4" }],
    ungoverned_cost: "20.00",
  });
  expect(server.requests.map(({ method, headers }) => `${method} ${headers.authorization}`)).toEqual(
    Array(4).fill("GET Bearer t0"),
  );
  expect(world.warnings.join()).toContain("Shared lets autotermination_minutes be 0");

  server.answer = () => ({ status: 403 });
  await expect(checkPolicies(options)).rejects.toThrow("HTTP 403");
  expect(await world.rows("governance_result")).toContainEqual(
    expect.objectContaining({ subject: "num_workers" }),
  );
  expect(await checkPolicies({ ...options, ifConfigured: true })).toBeNull();
});

test("usage that was exported without clusters is not taken for an account that has none", async () => {
  const flat = usage({ dbu: 7, usage_metadata: undefined, warehouse_id: "w1" });
  const narrow = await newWorld({ prices: [price({ amount: 1 })], usage: [flat] });
  expect(await checkPolicies({ ...narrow.options, file: "examples/cost-control-policy.json" })).toMatchObject(
    {
      ungoverned_cost: null,
      unknown: [{ reason: expect.stringContaining("for 1 billed day") }],
    },
  );
  expect(narrow.warnings.join()).toContain("pull --all-sources");
});

test.each([
  ["file", "{\n\n num_workers", /is not JSON: .* on line 3\./],
  ["file", "{}", "holds no rule"],
  ["file", "[]", "holds 0 policies"],
  ["file", '{"policy_family_id": "f"}', "its family f was not among those read"],
  ["file", '{"definition": "nonsense"}', "must be a JSON object of rules"],
  ["policies", '{"num_workers": {"type": "forbidden"}}', "Try a draft with --file"],
])("--%s with %s is refused", async (flag, text, message) => {
  const path = world.file("bad.json", text);
  const given = flag === "file" ? { file: path, policies: [] } : { policies: [path] };
  await expect(checkPolicies({ ...world.options, ...given })).rejects.toThrow(message);
});

test("a file of policies may hold 16 MB, and no more", async () => {
  const file = (size: number) =>
    world.file("large.json", '{"num_workers": {"type": "forbidden"}}'.padEnd(size));
  expect(readPolicyFile(file(16 << 20)).policies).toHaveLength(1);
  expect(() => readPolicyFile(file((16 << 20) + 1))).toThrow(/large.json holds more than 16 MB/);
});
