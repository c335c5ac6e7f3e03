import { expect, test } from "vitest";
import { sqlFailure } from "../../../../src/data/engines/databricks/failures.js";

test("an error that a statement raises on purpose is bad input, and no other is", () => {
  const raised = "[USER_RAISED_EXCEPTION] The price is too high. SQLSTATE: P0001\n\tat org.apache.spark";
  expect(sqlFailure(raised)).toMatchObject({ name: "InputError", message: "The price is too high." });
  expect(sqlFailure("[ARITHMETIC_OVERFLOW] long overflow. SQLSTATE: 22003").name).toBe("OperationError");
});
