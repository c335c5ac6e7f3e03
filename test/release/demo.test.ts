import { expect, test } from "vitest";
import { useWorlds } from "../support/world.js";
import { type Build, buildRelease, CURRENT, RELEASES } from "./build.js";
import { node } from "./desk.js";
import { expectKept } from "./kept.js";
import { recorded } from "./recorded.js";

const { newFolder } = useWorlds();

/** The demo's account is ours to change, so only the names of its fields are held. */
function fieldsOf(value) {
  if (Array.isArray(value)) return value.length ? Object.assign({}, ...value.map(fieldsOf)) : {};
  if (typeof value !== "object" || value === null) return {};
  return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, fieldsOf(item)]));
}

async function demoOf({ cli }: Build) {
  const args = [cli, "demo", "--out", "demo", "--today", "2026-03-11", "--json"];
  const { code, stdout, stderr } = await node(args, newFolder(), { CHARGEBACK_THREADS: "1" });
  expect(code, stderr).toBe(0);
  return fieldsOf(JSON.parse(stdout));
}

let today: Promise<object>;

test.each(RELEASES)("the demo ends well, with the fields of $version", async (release) => {
  const released = await recorded(release, "demo", () => demoOf(buildRelease(release)));
  expect(released).toHaveProperty("run.billed.dbu_cost");
  today ??= demoOf(CURRENT);
  expectKept(release, released, await today, "demo");
});
