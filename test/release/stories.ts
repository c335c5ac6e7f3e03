// Each story is an account, its settings, and what its user types.
import type { SourceRows } from "../support/backend.js";
import { settingsFor, sourcesOn } from "./account.js";
import { RELEASES, type Release } from "./build.js";
import { type Script, scriptFor, WHOLE_BILL_SCRIPT } from "./script.js";
import { wholeBillOn, wholeBillSettings } from "./whole-bill.js";

export interface Story {
  readonly name: string;
  /** Those that have all it uses, oldest first. */
  readonly releases: readonly Release[];
  readonly script: Script;
  settings(oktaUrl: string): { allocation: { method: string } };
  sourcesOn(today: string): SourceRows;
}

const warehousesBy = (method: string): Story => ({
  name: method,
  releases: RELEASES,
  script: scriptFor(method),
  settings: (oktaUrl) => settingsFor(method, oktaUrl),
  sourcesOn,
});

export const DAILY = warehousesBy("daily");

/** Later releases give the same as the first here, and each story takes minutes. */
const TIMELINE: Story = { ...warehousesBy("timeline"), releases: RELEASES.slice(0, 1) };

export const WHOLE_BILL: Story = {
  name: "whole bill",
  releases: RELEASES.slice(1),
  script: WHOLE_BILL_SCRIPT,
  settings: wholeBillSettings,
  sourcesOn: wholeBillOn,
};

export const STORIES: readonly Story[] = [DAILY, TIMELINE, WHOLE_BILL];
