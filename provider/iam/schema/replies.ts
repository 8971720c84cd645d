// What servers send. Their oddities are absorbed here, and unknown keys are dropped.
import { z } from "zod";
import { formatInstant, parseInstant } from "../time";

const id = z.string().min(1);
const optionalText = z.string().nullish();
const flag = z.union([z.boolean(), z.stringbool({ truthy: ["true"], falsy: ["false"] })]);

/** An instant in the spelling of results, or null for the API's `""`. */
const time = z.string().transform((text, context) => {
  if (text === "") return null;
  const ms = parseInstant(text);
  if (!Number.isNaN(ms)) return formatInstant(ms);
  context.issues.push({ code: "custom", input: text, message: "not a readable time" });
  return z.NEVER;
});

export const userRow = z.object({
  id,
  name: z.string(),
  domain_id: optionalText,
  enabled: flag.nullish(),
  description: optionalText,
  email: optionalText,
  // Read by `expiryOf`, since filters compare fractions of a second that results leave out.
  password_expires_at: optionalText,
  pwd_status: flag.nullish(),
  pwd_strength: optionalText,
  default_project_id: optionalText,
  last_project_id: optionalText,
  links: z.object({ self: optionalText }).nullish(),
});
export type UserRow = z.output<typeof userRow>;

/** A row that needs no converting, as nearly all do not. */
export const plainUserRow = userRow.extend({ enabled: z.boolean().nullish(), pwd_status: z.boolean().nullish() });

export const memberRow = userRow.pick({ id: true, enabled: true });

export const groupRow = z.object({ id, name: z.string(), domain_id: optionalText });
export type GroupRow = z.output<typeof groupRow>;

export const mfaDeviceRow = z.object({ user_id: id, serial_number: id });

export const loginProtectionRow = z
  .object({
    user_id: id,
    enabled: flag,
    verification_method: z
      .string()
      .toLowerCase()
      .pipe(z.enum(["vmfa", "sms", "email", "none", ""]))
      .nullish(),
  })
  .refine((row) => !row.enabled || row.verification_method, "login protection is on, but names no method");

export const accessKeyRow = z.object({
  access: id,
  user_id: optionalText,
  status: z
    .string()
    .toLowerCase()
    .pipe(z.enum(["active", "inactive"])),
  create_time: time.pipe(z.string()),
});

export const accessKeyReply = z.object({ credential: z.object({ last_use_time: time.nullable() }) });

export const userDetailsReply = z.object({
  user: z.object({
    last_login_time: time.nullish(),
    create_time: time.nullish(),
    access_mode: optionalText,
    is_domain_owner: flag.nullish(),
  }),
});

export const pageReply = z.object({
  links: z.object({ next: optionalText }).nullish(),
  truncated: flag.nullish(),
});
