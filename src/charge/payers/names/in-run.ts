import type { Session } from "../../../data/session.js";
import type { Inputs } from "../../allocation/inputs.js";
import type { Change } from "../../intake/ledger.js";
import { readPulledNames } from "./pulled.js";
import { takeNames, writeJobNames } from "./store.js";

/** The names that a run finds in its sources. Where there are none, it sends no statement. */
export async function writeNames(
  session: Session,
  inputs: Inputs,
  changed: readonly Change[],
): Promise<void> {
  if (changed.some(({ source }) => source === "jobs")) await writeJobNames(inputs);
  const names = inputs.files ? readPulledNames(session) : [];
  if (names.length) await takeNames(session.engine, { source: "workspace", names });
}
