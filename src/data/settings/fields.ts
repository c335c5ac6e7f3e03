// Kinds of value that several sections of the settings share.
// `meta` tells the JSON Schema what it cannot see inside a refinement.
import { z } from "zod";
import { type Day, isDay } from "../../base/values/day.js";
import { Money } from "../../base/values/money.js";

// The file's numbers arrive as the text that was typed, so that ids and amounts keep every digit.
const typed = z.union([z.string(), z.number()], "must be a single value").transform(String);

const WHOLE = /^\d+$/;
const DECIMAL = /^\+?(\d+\.?\d*|\.\d+)([eE][-+]?\d\d?)?$/;

export const textField = typed.pipe(z.string().trim().min(1, "must not be empty"));

export const dayField = z
  .custom<Day>((text) => typeof text === "string" && isDay(text), "must be a date written as YYYY-MM-DD")
  .meta({ type: "string", pattern: "^\\d{4}-\\d\\d-\\d\\d$" });

export function integerField(least: number, most: number): z.ZodType<number, string | number> {
  return typed
    .refine(
      (text) => WHOLE.test(text) && Number(text) >= least && Number(text) <= most,
      `must be a whole number from ${least} to ${most}`,
    )
    .transform(Number)
    .meta({ type: ["integer", "string"], minimum: least, maximum: most, pattern: WHOLE.source });
}

/** An exact number that is not negative, kept as text. */
export function decimalField(places: number, most?: number): z.ZodType<string, string | number> {
  const range = most === undefined ? "of 0 or more" : `from 0 to ${most}`;
  const fits = (number: Money): boolean =>
    number.decimalPlaces() <= places && (most === undefined || number.lte(most));
  return typed
    .refine((text) => DECIMAL.test(text) && fits(new Money(text)), {
      message: `must be a number ${range}, with a decimal point and at most ${places} places`,
      abort: true,
    })
    .transform((text) => new Money(text).toFixed())
    .meta({ minimum: 0, ...(most !== undefined && { maximum: most }), pattern: DECIMAL.source });
}
