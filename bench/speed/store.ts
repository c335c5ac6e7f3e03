// A build's store for one account, on which runs are timed.
import { closeSync, cpSync, fsyncSync, openSync, readdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import type { Build } from "../../test/release/build.js";
import { FOLDER, TODAY, TOMORROW } from "./inputs.js";
import { type Measured, measureCommand } from "./measure.js";

/** Holds nothing that a later benchmark needs. */
export const WORK = join(FOLDER, "work");
const FILE = "store.duckdb";
let count = 0;

export const remove = (path: string): void => rmSync(path, { recursive: true, force: true });

const filesIn = (folder: string): string[] =>
  readdirSync(folder, { recursive: true, encoding: "utf8" })
    .map((name) => join(folder, name))
    .filter((path) => statSync(path).isFile());

const megabytesOf = (folder: string): number =>
  filesIn(folder).reduce((sum, path) => sum + statSync(path).size, 0) / 2 ** 20;

export class Store {
  readonly folder = join(WORK, `store-${++count}`);
  /** Its size after the last backfill and the last next day. */
  readonly megabytes = { backfill: Number.NaN, nextDay: Number.NaN };

  /** `flags` tell a run the account and the method. */
  constructor(
    private readonly build: Build,
    private readonly flags: readonly string[],
  ) {}

  readonly command = (args: readonly string[], folder = this.folder): Promise<Measured> =>
    measureCommand([...args, "--db", join(folder, FILE)], {}, this.build);

  readonly backfill = async (): Promise<Measured> => {
    remove(this.folder);
    const measured = await this.command(["run", ...this.flags, "--today", TODAY]);
    this.megabytes.backfill = megabytesOf(this.folder);
    return measured;
  };

  /** On a copy of the backfilled store, so that every try finds the same work. */
  readonly nextDay = async (): Promise<Measured> => {
    const copy = `${this.folder}-copy`;
    cpSync(this.folder, copy, { recursive: true, preserveTimestamps: true });
    // Or the run's first commit would wait for the copy to reach the disk.
    for (const path of filesIn(copy)) {
      const file = openSync(path, "r+");
      fsyncSync(file);
      closeSync(file);
    }
    const measured = await this.command(["run", ...this.flags, "--today", TOMORROW], copy);
    this.megabytes.nextDay = megabytesOf(copy);
    remove(copy);
    return measured;
  };
}
