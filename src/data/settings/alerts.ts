import { z } from "zod";
import { isLoopback } from "../../base/http/address.js";
import { isAddress } from "../../base/names/address.js";
import { Money } from "../../base/values/money.js";
import { byEntityName } from "./directory.js";
import { decimalField, integerField, textField } from "./fields.js";
import { patienceFields, secretField } from "./services.js";

const values = z.union(
  [textField.transform((value) => [value]), z.array(textField).min(1, "must list a value")],
  'must be a value, a list of values, or "*"',
);

const entities = byEntityName(values)
  .optional()
  .describe('What the channel hears of: for each entity name a value, a list or "*". Default: everything.');

const hookChannel = z
  .strictObject({
    type: z
      .enum(["slack", "teams", "webhook"])
      .describe("A Slack incoming webhook, a Teams workflow, or any other webhook."),
    url: secretField.describe("The secret that holds the webhook's address."),
    token: secretField.optional().describe("With type: webhook, a secret to send as a bearer token."),
    entities,
  })
  .refine(({ type, token }) => !token || type === "webhook", "may have a token only with type: webhook");
export type HookChannel = z.output<typeof hookChannel>;

const address = textField.refine(
  isAddress,
  "must be one address without a name, such as finance@example.com",
);

const mailChannel = z.strictObject({
  type: z.literal("email").describe("Mail, through alerts.smtp."),
  to: z
    .preprocess(
      (given) => (typeof given === "string" ? [given] : given),
      z.array(address).min(1, "must list an address"),
    )
    .meta({ type: ["string", "array"] })
    .describe("An address, or a list of them."),
  entities,
});

const channel = z.discriminatedUnion(
  "type",
  [hookChannel, mailChannel],
  "must be one of: slack, teams, webhook, email",
);
export type Channel = z.output<typeof channel>;

const USUAL_PORTS = { starttls: 587, tls: 465, none: 25 };

const smtp = z
  .strictObject({
    host: textField
      .refine(
        (text) => /^([\w.-]+|[\da-f]*:[\da-f]*:[\da-f:.]*)$/i.test(text),
        "must be a host name alone, such as smtp.example.com",
      )
      .describe("The mail server's name."),
    port: integerField(1, 65535).optional().describe("Default: 587 for starttls, 465 for tls, 25 for none."),
    security: z
      .enum(["starttls", "tls", "none"])
      .optional()
      .describe("Default: tls on port 465, else starttls."),
    user: textField.optional().describe("The name to sign in with. It needs password."),
    password: secretField.optional().describe("The secret that holds the password."),
    from: address.describe("The sender's address."),
  })
  .refine(({ user, password }) => !user === !password, "must have both user and password, or neither")
  .refine(({ host, security, password }) => security !== "none" || !password || isLoopback(host), {
    path: ["security"],
    message: "must be starttls or tls, or the password would cross the network in the clear",
  })
  .transform(({ port, security = port === USUAL_PORTS.tls ? "tls" : "starttls", ...rest }) => ({
    ...rest,
    security,
    port: port ?? USUAL_PORTS[security],
  }));
export type SmtpSettings = z.output<typeof smtp>;

export const alertSettings = z
  .strictObject({
    thresholds: z
      .array(
        decimalField(2, 1000).refine(
          (percent) => new Money(percent).gte(1),
          "must be a percentage of 1 or more, such as 80",
        ),
      )
      .default(["80", "100"])
      .describe("The percentages of a limit that raise an alert."),
    forecast: z.boolean().default(true).describe("Alert when the forecast is above a limit."),
    spike: z
      .strictObject({
        enabled: z.boolean().default(true).describe("Whether spikes are sought."),
        factor: decimalField(2, 1000)
          .refine((factor) => new Money(factor).gt(1), "must be above 1")
          .default("3")
          .describe("A spike costs more than this many times the usual."),
        floor: decimalField(2, 1e12)
          .default("100")
          .describe("A spike costs at least this much more than the usual."),
      })
      .prefault({})
      .describe("Alerts for a day that cost far more than usual."),
    channels: z
      .record(z.string(), channel, "must be a set of keys, one for each channel's name")
      .default({})
      .describe("Where alerts go, each under a name of your choice."),
    smtp: smtp.optional().describe("The mail server, for channels with type: email."),
    ...patienceFields,
  })
  .refine(({ smtp, channels }) => smtp || Object.values(channels).every(({ type }) => type !== "email"), {
    path: ["smtp"],
    message: "must name a mail server, with host and from, since a channel has type: email",
  });
export type AlertSettings = z.output<typeof alertSettings>;
