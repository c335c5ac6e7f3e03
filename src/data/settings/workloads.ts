import { z } from "zod";
import { textField } from "./fields.js";

export const workloadSettings = z.strictObject({
  query_tags: z
    .array(textField, "must be a list of keys, such as [project]")
    .default([])
    .describe("The keys of query tags to store with each workload, beside those that rules name."),
});
