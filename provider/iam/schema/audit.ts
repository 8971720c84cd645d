import { z } from "zod";
import { includeExpiredNeedsDays, queryShape } from "./query";
import { userSchema } from "./user";
import { days, instant, oneOf, strictObject, text } from "./validate";

const rulesSchema = strictObject({
  passwordExpired: z.boolean().optional().describe("The password has expired."),
  passwordExpiresWithinDays: days.optional().describe("The password expires within this many days."),
  passwordNeverExpires: z.boolean().optional().describe("The password never expires."),
  mfaMissing: z.boolean().optional().describe("A user with console access logs in without a second factor."),
  inactiveDays: days.optional().describe("More days than this have passed since the last sign-in, or since creation."),
  accessKeyOlderThanDays: days.optional().describe("An active access key is older than this many days."),
  accessKeyUnusedDays: days.optional().describe("An active access key has lain unused for more days than this."),
}).meta({ title: "AuditRules", description: "What counts as a finding. No rule applies to a disabled user." });
export type Rules = z.output<typeof rulesSchema>;
export type Rule = keyof Rules;
export const RULES = Object.keys(rulesSchema.shape) as Rule[];

export const isOn = (rules: Rules, rule: Rule): boolean => rules[rule] !== undefined && rules[rule] !== false;

const exemptionSchema = strictObject({
  name: text.describe("The user's exact name."),
  rule: oneOf(RULES).optional().describe("The rule to waive. The default is all of them."),
  reason: z
    .string({ error: "an exemption needs a reason, given as text" })
    .refine((reason) => reason.trim() !== "", "is empty; say why the user is exempt")
    .describe("Why the user is exempt. Reports show it."),
  until: instant.optional().describe("When the exemption lapses. A bare date means the start of that day, UTC."),
}).meta({ title: "Exemption", description: "Moves a user's findings from `findings` to `exempted`." });

export const auditQuerySchema = strictObject({
  ...queryShape,
  rules: rulesSchema
    .refine((rules) => RULES.some((rule) => isOn(rules, rule)), {
      error: "switches no rule on; name one, or leave the key out for the default set",
      when: ({ issues }) => issues.length === 0,
    })
    .optional()
    .describe(
      "The rules to check. The default is all but `passwordNeverExpires`: 14 days for expiry, 90 for the rest.",
    ),
  exemptions: z.array(exemptionSchema).optional().describe("Findings that are known and accepted."),
})
  .check(includeExpiredNeedsDays)
  .meta({ title: "AuditUsersArgs", description: "Which users to audit, and against what." });

const findingSchema = z
  .object({
    rule: z.enum(RULES).describe("The rule that was broken."),
    userId: z.string().describe("The user's id."),
    userName: z.string().describe("The user's name."),
    message: z.string().describe("What is wrong. It gives dates, so it reads the same tomorrow."),
  })
  .meta({ title: "Finding", description: "One breach of one rule." });

const exemptedFindingSchema = findingSchema
  .extend({
    reason: z.string().describe("The exemption's reason."),
    until: z.string().optional().describe("When the exemption lapses."),
  })
  .meta({ title: "ExemptedFinding", description: "A finding that an exemption covers." });

export const auditResultSchema = z
  .object({
    findings: z.array(findingSchema).describe("What needs attention, by user and then by rule."),
    exempted: z.array(exemptedFindingSchema).describe("Findings that an exemption covers."),
    rules: rulesSchema.describe("The rules that were checked."),
    users: z.array(userSchema).describe("Everyone who was audited, with the facts that the rules needed."),
  })
  .meta({ title: "AuditUsersResult", description: "The outcome of an audit." });

export type Exemption = z.output<typeof exemptionSchema>;
export type Finding = z.output<typeof findingSchema>;
export type AuditResult = z.output<typeof auditResultSchema>;
