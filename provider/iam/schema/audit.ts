import { z } from "zod";
import { DELEGATION_KINDS, delegationSchema } from "./delegation";
import { accountPolicySchema } from "./policy";
import { filterShape, includeExpiredNeedsDays, queryShape } from "./query";
import { userSchema } from "./user";
import { days, instant, oneOf, strictObject, text } from "./validate";

const userRulesShape = {
  passwordExpired: z.boolean().optional().describe("The password has expired."),
  passwordExpiresWithinDays: days.optional().describe("The password expires within this many days."),
  passwordNeverExpires: z.boolean().optional().describe("The password never expires."),
  mfaMissing: z.boolean().optional().describe("A user with console access logs in without a second factor."),
  inactiveDays: days.optional().describe("More days than this have passed since the last sign-in, or since creation."),
  accessKeyOlderThanDays: days.optional().describe("An active access key is older than this many days."),
  accessKeyUnusedDays: days.optional().describe("An active access key has lain unused for more days than this."),
  administrator: z.boolean().optional().describe("The user is an administrator. An exemption is then an approval."),
  directGrant: z.boolean().optional().describe("A role was given to the user rather than to a group."),
  groupMissing: z.boolean().optional().describe("The user is in no group."),
  ownerHasAccessKey: z.boolean().optional().describe("The account's own user has an active access key."),
  ownerActiveWithinDays: days.optional().describe("The account's own user signed in within this many days."),
  multipleAccessKeys: z.boolean().optional().describe("The user has more than one active access key."),
  consoleUserHasAccessKey: z.boolean().optional().describe("A user with console access has an active access key."),
  passwordWeak: z.boolean().optional().describe("The password's strength is low."),
};

const delegationRulesShape = {
  delegatedAdministrator: z
    .boolean()
    .optional()
    .describe("An agency, identity provider, trust or application credential administers."),
  delegationNeverExpires: z
    .boolean()
    .optional()
    .describe("An outside account's agency, a trust or an application credential has no end."),
};

const count = z.int().min(0).max(1000);
const policyRulesShape = {
  policyMinimumLength: count.optional().describe("The policy allows passwords with fewer characters than this."),
  policyMaximumValidityDays: days.optional().describe("The policy lets a password last more days than this."),
  policyMinimumHistory: count.optional().describe("The policy bars fewer recent passwords than this from reuse."),
  operationProtectionOff: z.boolean().optional().describe("Critical operations need no second factor."),
};

const rulesSchema = strictObject({ ...userRulesShape, ...delegationRulesShape, ...policyRulesShape }).meta({
  title: "AuditRules",
  description: "What counts as a finding. No rule applies to a disabled user or an inactive delegation.",
});
export type Rules = z.output<typeof rulesSchema>;
export type Rule = keyof Rules;
export type UserRule = keyof typeof userRulesShape;
export type DelegationRule = keyof typeof delegationRulesShape;
export type PolicyRule = keyof typeof policyRulesShape;
export const RULES = Object.keys(rulesSchema.shape) as Rule[];
export const USER_RULES = Object.keys(userRulesShape) as UserRule[];
export const DELEGATION_RULES = Object.keys(delegationRulesShape) as DelegationRule[];
export const POLICY_RULES = Object.keys(policyRulesShape) as PolicyRule[];

export const isOn = (rules: Rules, rule: Rule): boolean => rules[rule] !== undefined && rules[rule] !== false;
export const takesNumber = (rule: Rule): boolean => rulesSchema.shape[rule].unwrap().type === "number";
export const findsAdministrators = (rule: Rule | undefined): boolean =>
  rule === "administrator" || rule === "delegatedAdministrator";

export type RuleChanges = { [Name in Rule]?: Rules[Name] | false };

function orFalse(rule: Rule): z.ZodType {
  const schema = rulesSchema.shape[rule];
  if (!takesNumber(rule)) return schema;
  return z
    .union([schema.unwrap(), z.literal(false)], { error: "expected a number, or false to switch the rule off" })
    .optional()
    .describe(schema.description!);
}

const ruleChangesSchema = strictObject(Object.fromEntries(RULES.map((rule) => [rule, orFalse(rule)]))).meta({
  title: "AuditRuleChanges",
  description: "Rules to add or change. `false` switches any rule off.",
  widens: "AuditRules",
}) as z.ZodType<RuleChanges>;

export const SEVERITIES = ["high", "medium", "low"] as const;
const SUBJECT_KINDS = [...DELEGATION_KINDS, "account"] as const;

const exemptionSchema = strictObject({
  name: text.describe("The finding's `userName`. With a `fingerprint` it is only a label."),
  fingerprint: z
    .string()
    .regex(/^v1:[0-9a-f]{32}$/, {
      error: ({ input }) =>
        /^v([2-9]|[1-9]\d+):/.test(String(input))
          ? "is of a later release of pulumi-otc-iam; upgrade the package"
          : "is not a whole fingerprint; copy the finding's, which is v1: and 32 characters of 0-9 and a-f",
    })
    .optional()
    .describe("The finding's `fingerprint`. The exemption then covers that finding as it was, and no other."),
  userId: text.optional().describe("The finding's `userId`. With it, nobody else who takes the name is covered."),
  kind: oneOf(SUBJECT_KINDS).optional().describe("The finding's `kind`, if the exemption is not for a user."),
  rule: oneOf(RULES).optional().describe("The rule to waive. The default is all of them."),
  through: z
    .array(text)
    .min(1, "is an empty list; copy the finding's through, or leave the key out")
    .optional()
    .describe("Without a `fingerprint`: approves an administrator only through the groups and roles of these names."),
  reason: z
    .string({ error: "an exemption needs a reason, given as text" })
    .refine((reason) => reason.trim() !== "", "is empty; say why the user is exempt")
    .describe("Why it is accepted. Reports show it."),
  approvedBy: text.optional().describe("Who approved it. Reports show it."),
  until: instant.optional().describe("When the exemption lapses. A bare date means the start of that day, UTC."),
})
  .refine(({ rule, through }) => !through || !rule || findsAdministrators(rule), {
    path: ["through"],
    error: "is only for the rules administrator and delegatedAdministrator; leave it out",
    when: ({ issues }) => issues.length === 0,
  })
  .meta({ title: "Exemption", description: "Moves findings from `findings` to `exempted`." });

export const auditQuerySchema = strictObject({
  ...queryShape,
  rules: rulesSchema
    .refine((rules) => RULES.some((rule) => isOn(rules, rule)), {
      error: "switches no rule on; name one, or leave the key out for the default set",
      when: ({ issues }) => issues.length === 0,
    })
    .optional()
    .describe(
      "The rules to check. The default is expiry (14 days), MFA, inactivity and the age and use of keys (90 days), as far as the server has the facts.",
    ),
  extraRules: ruleChangesSchema
    .optional()
    .describe("Changes to `rules` or to the default ones. `false` switches a rule off."),
  exemptions: z.array(exemptionSchema).optional().describe("Findings that are known and accepted."),
  includeAll: z
    .boolean()
    .optional()
    .describe("Read all that the server has, whatever the rules are, so that a later comparison sees every gain."),
})
  .check(includeExpiredNeedsDays)
  .meta({ title: "AuditUsersArgs", description: "Which users to audit, and against what." });

const findingSchema = z
  .object({
    rule: z.enum(RULES).describe("The rule that was broken."),
    userId: z.string().describe("The user's id."),
    userName: z.string().describe("The user's name."),
    message: z.string().describe("What is wrong. It gives dates, so it reads the same tomorrow."),
    kind: z
      .enum(SUBJECT_KINDS)
      .optional()
      .describe("Absent for a user. Otherwise `userId` and `userName` are those of a delegation or the account."),
    severity: z.enum(SEVERITIES).optional().describe("How serious a breach of the rule is."),
    through: z
      .array(z.string())
      .optional()
      .describe(
        "For an administrator: what makes it one, each as `group:NAME`, `role:NAME` (granted directly) or `mapping:DIGEST`.",
      ),
    fingerprint: z
      .string()
      .optional()
      .describe("Stands for the finding and its facts. Copy it into an exemption. Absent if a fact cannot be read."),
    isUnknown: z.boolean().optional().describe("For `mfaMissing`: true if the server does not show the user's MFA."),
  })
  .meta({ title: "Finding", description: "One breach of one rule." });

const exemptedFindingSchema = findingSchema
  .extend({
    reason: z.string().describe("The exemption's reason."),
    until: z.string().optional().describe("When the exemption lapses."),
    approvedBy: z.string().optional().describe("Who approved it."),
  })
  .meta({ title: "ExemptedFinding", description: "A finding that an exemption covers." });

const lapsedExemptionSchema = z
  .object({
    name: z.string().describe("Whom it was for."),
    rule: z.enum(RULES).optional().describe("The rule that it waived. Absent for all."),
    reason: z.string().describe("Its reason."),
    until: z.string().describe("When it lapsed."),
    approvedBy: z.string().optional().describe("Who approved it."),
  })
  .meta({ title: "LapsedExemption", description: "An exemption whose time has run out." });

const scopeSchema = z
  .object({
    endpoint: z.string().describe("The server that was read."),
    accountId: z.string().optional().describe("The account (domain). Absent if all of a Keystone's domains were read."),
    accountName: z.string().optional().describe("That account's name, if the server gives it."),
    filters: z
      .object(filterShape)
      .meta({ title: "AuditFilters", description: "The filters of an audit, as they were given." })
      .describe("The filters that chose the users. Empty for everyone."),
    include: z.array(z.string()).optional().describe("The facts that were read for every user."),
    omitFields: z.array(z.string()).optional().describe("The fields that were left out of every user."),
    blindSpots: z.array(z.string()).optional().describe("What this audit did not or could not see, and how to see it."),
  })
  .meta({ title: "AuditScope", description: "What an audit covered. It holds no time and no credential." });

const accessSchema = z
  .object({
    version: z.int().min(1).describe("The version of the format of `data`."),
    data: z.string().describe("Only this package reads it. Its format may change."),
  })
  .meta({ title: "AccessData", description: "The grants, policies and trusts as the server stores them." });

export const auditResultSchema = z
  .object({
    findings: z
      .array(findingSchema)
      .describe("What needs attention: the users' findings, then the delegations' and the account's."),
    exempted: z.array(exemptedFindingSchema).describe("Findings that an exemption covers."),
    rules: rulesSchema.describe("The rules that were checked."),
    users: z.array(userSchema).describe("Everyone who was audited, with the facts that the rules needed."),
    scope: scopeSchema.optional().describe("The account and the filters."),
    lapsed: z.array(lapsedExemptionSchema).optional().describe("The exemptions that have lapsed, if any have."),
    delegations: z.array(delegationSchema).optional().describe("The delegations that work now, if they were read."),
    policy: accountPolicySchema.optional().describe("The parts of the account's policy that were read."),
    access: accessSchema.optional().describe("With `includeAll`: what a comparison needs to see every gain."),
  })
  .meta({ title: "AuditUsersResult", description: "The outcome of an audit." });

export type Exemption = z.output<typeof exemptionSchema>;
export type Finding = z.output<typeof findingSchema>;
export type AuditResult = z.output<typeof auditResultSchema>;
export type Scope = z.output<typeof scopeSchema>;
