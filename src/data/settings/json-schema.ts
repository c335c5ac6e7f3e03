// The settings as a JSON Schema, with which editors complete and check chargeback.yml.
import { z } from "zod";
import { settingsSchema } from "./schema.js";

/** The copy beside the settings. It is hidden, or with `source: .` it would be read as an export. */
export const SCHEMA_FILE = ".chargeback.schema.json";

/** Marks a file as this one, of whatever version. */
export const SCHEMA_TITLE = "Settings of warehouse-chargeback";

/** The first line of a settings file that has the schema beside it. */
export const SCHEMA_COMMENT = `# yaml-language-server: $schema=./${SCHEMA_FILE}`;

type JsonSchema = z.core.JSONSchema.BaseSchema;

/** A key without a value, as when all its lines are commented out, is the same as no key. */
function orEmpty(schema: JsonSchema): JsonSchema {
  return Object.assign(
    schema,
    { type: [schema.type, "null"].flat() },
    schema.enum && { enum: [...schema.enum, null] },
  );
}

export function jsonSchemaText(): string {
  const schema = z.toJSONSchema(settingsSchema, {
    io: "input",
    // The draft that editors know best.
    target: "draft-7",
    // Dates are a custom type, which says what it is in its meta.
    unrepresentable: "any",
    override: ({ zodSchema, jsonSchema }) => {
      // Zod leaves out the default of whatever it transforms, but ours are all valid as input.
      if (zodSchema instanceof z.ZodDefault) jsonSchema.default = zodSchema.def.defaultValue;
      // A type from a field's meta replaces the union that the field starts from.
      if (jsonSchema.type) delete jsonSchema.anyOf;
    },
  });
  for (const section of Object.values(schema.properties ?? {}))
    if (typeof section === "object") orEmpty(section);
  return `${JSON.stringify({ title: SCHEMA_TITLE, ...orEmpty(schema) }, null, 2)}\n`;
}
