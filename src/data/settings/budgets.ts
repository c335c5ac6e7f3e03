import { z } from "zod";
import { textField } from "./fields.js";

export const budgetSettings = z.strictObject({
  file: textField.optional().describe('What "budgets import" reads when it is given no file.'),
});
