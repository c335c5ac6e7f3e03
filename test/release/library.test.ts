import { copyFileSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { type Build, buildRelease, CURRENT, RELEASES } from "./build.js";
import { node, useDesks } from "./desk.js";
import { expectKept } from "./kept.js";
import { recorded } from "./recorded.js";
import { steady } from "./steady.js";
import { DAILY, type Story, WHOLE_BILL } from "./stories.js";

const newDesk = useDesks();

/** A folder in which `build` is installed. */
async function install(build: Build, story = DAILY) {
  const desk = await newDesk(build, story);
  mkdirSync(join(desk.folder, "node_modules"));
  const packages = {
    "warehouse-chargeback": build.root,
    "@types": join(build.root, "node_modules/@types"),
  };
  for (const [name, path] of Object.entries(packages))
    symlinkSync(path, join(desk.folder, "node_modules", name));
  writeFileSync(join(desk.folder, "package.json"), '{ "type": "module" }');
  return desk;
}

async function compile(folder: string, file: string) {
  const tsc = join(CURRENT.root, "node_modules/typescript/bin/tsc");
  const flags = "--strict --module nodenext --target es2022 --skipLibCheck --types node".split(" ");
  expect(await node([tsc, ...flags, file], folder)).toEqual({ code: 0, stdout: "", stderr: "" });
}

async function answersOf(build: Build, story: Story, program: string) {
  const { folder, env, startDay } = await install(build, story);
  startDay("2026-02-03");
  copyFileSync(new URL(program, import.meta.url), join(folder, "program.ts"));
  await compile(folder, "program.ts");
  const { code, stdout, stderr } = await node(["program.js"], folder, env);
  expect(code, stderr).toBe(0);
  return steady(JSON.parse(stdout), folder);
}

const PROGRAMS = [
  {
    name: "library",
    file: "program.ts",
    story: DAILY,
    sample: { run: { days: 15 }, verify: { ok: true }, plan: "InputError" },
  },
  {
    name: "whole bill library",
    file: "whole-bill-program.ts",
    story: WHOLE_BILL,
    sample: { run: { days: 15 }, alerts: { channels: [{ status: "sent" }] }, pull: "InputError" },
  },
].flatMap((program) => program.story.releases.slice(0, 1).map((release) => ({ ...program, release })));

test.each(PROGRAMS)(
  "$file, typed against $release.version, compiles against today's library and gets the same answers",
  async ({ name, file, story, sample, release }) => {
    const released = await recorded(release, name, () => answersOf(buildRelease(release), story, file));
    expect(released).toMatchObject(sample);
    expectKept(release, released, await answersOf(CURRENT, story, file), name);
  },
);

const TYPE_COUNTS = { "0.1.0": [20, 22], "0.2.0": [35, 37] };

test.each(RELEASES)(
  "every type of $version still takes what it took, and gives what it gave",
  async (release) => {
    const { root } = buildRelease(release);
    const declarations = readFileSync(join(root, "dist/types/index.d.ts"), "utf8");
    const names = (pattern: RegExp) => [...declarations.matchAll(pattern)].map(([name]) => name);
    const [options, results] = [names(/\b\w+Options\b/g), names(/\b(\w+Result|Progress)\b/g)];
    expect([options.length, results.length]).toEqual(TYPE_COUNTS[release.version]);
    const { folder } = await install(CURRENT);
    // The release is imported by path: TypeScript takes two packages of one name and version for the same.
    writeFileSync(
      join(folder, "types.ts"),
      `import type * as Old from ${JSON.stringify(join(root, "dist/types/index.js"))};
    import type * as New from "warehouse-chargeback";
    type Fits<From extends To, To> = From;
    // A set of words, such as the methods, may grow.
    type Open<T> = T extends string ? string : T extends object ? { [K in keyof T]: Open<T[K]> } : T;
    type Functions = { [K in keyof typeof Old]: (typeof Old)[K] extends (...args: infer A) => Promise<infer R>
      ? (...args: A) => Promise<Open<R>> : (typeof Old)[K] };
    type Library = Fits<typeof New, Functions>;
    ${options.map((name) => `type ${name} = [Fits<Old.${name}, New.${name}>, Fits<keyof Old.${name}, keyof New.${name}>];`).join("\n")}
    ${results.map((name) => `type ${name} = Fits<New.${name}, Open<Old.${name}>>;`).join("\n")}`,
    );
    await compile(folder, "types.ts");
  },
);
