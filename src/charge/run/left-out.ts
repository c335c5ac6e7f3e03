// The cost that a run sees in its sources and charges to nobody.
import type { Day, DayRange } from "../../base/values/day.js";
import { unknownCloudWarnings, unmatchedCloudWarnings } from "../allocation/cloud-places.js";
import type { Inputs } from "../allocation/inputs.js";
import { type OtherUsage, otherUsage } from "./scope.js";

interface LeftOut {
  readonly warnings: readonly string[];
  readonly other_usage: OtherUsage | null;
}

/** It reads once, at its first call, so that this can go with the reads of a batch if there is any. */
export function leftOutReader(
  inputs: Inputs,
  read: readonly DayRange[],
  due: readonly Day[],
): () => Promise<LeftOut> {
  let answer: Promise<LeftOut> | undefined;
  const ask = async (): Promise<LeftOut> => {
    const [unknown, unmatched, other_usage] = await inputs.engine.together(
      () => unknownCloudWarnings(inputs, read),
      () => unmatchedCloudWarnings(inputs, read),
      () => otherUsage(inputs, due),
    );
    return { warnings: [...unknown, ...unmatched], other_usage };
  };
  return () => (answer ??= ask());
}
