import { z } from "zod";
import { isDay } from "../../base/values/day.js";
import { decimalField, textField } from "./fields.js";

const currencyCode = textField.pipe(
  z
    .string()
    .toUpperCase()
    .regex(/^[A-Z]{3}$/, "must be a three-letter code such as EUR"),
);

const rate = decimalField(10, 1_000_000).refine((text) => text !== "0", "must be above 0");

export const financeSettings = z
  .strictObject({
    spread: z
      .array(z.enum(["idle", "unattributed", "unassigned"]))
      .default([])
      .describe("What is shared out over the entities, by their own cost."),
    markup_percent: decimalField(6, 1000)
      .default("0")
      .describe("Added to the month's total, cloud cost included."),
    currency: currencyCode.optional().describe("A currency to report in, such as EUR. It needs rates."),
    rates: z
      .record(z.string(), rate)
      .default({})
      .describe("By month, as YYYY-MM: how much of currency one unit of the bill's currency is worth."),
    accounts: z
      .strictObject({
        debit: textField.describe("Each entity is debited here."),
        credit: textField.describe("The total is credited here."),
      })
      .optional()
      .describe('The ledger accounts of "journal".'),
  })
  .superRefine(({ currency, rates }, context) => {
    for (const month of Object.keys(rates).filter((key) => !isDay(`${key}-01`)))
      context.addIssue({ code: "custom", path: ["rates", month], message: "must be a month, as YYYY-MM" });
    if (!currency && Object.keys(rates).length)
      context.addIssue({ code: "custom", path: ["rates"], message: "needs finance.currency, such as EUR" });
  });

export type FinanceSettings = z.output<typeof financeSettings>;
