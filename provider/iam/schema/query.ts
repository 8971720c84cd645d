import { z } from "zod";
import { parseInstant } from "../time";
import { connectionSchema } from "./connection";
import { userSchema } from "./user";
import { days, instant, notATime, oneOf, strictObject, text } from "./validate";

const comparisonSchema = strictObject({
  lt: instant.optional().describe("Before this time."),
  lte: instant.optional().describe("At or before this time."),
  gt: instant.optional().describe("After this time."),
  gte: instant.optional().describe("At or after this time."),
  eq: instant.optional().describe("At exactly this time."),
  neq: instant.optional().describe("At any other time."),
});
export type Operator = keyof z.output<typeof comparisonSchema>;
const OPERATORS = Object.keys(comparisonSchema.shape);

export function splitComparison(comparison: string): [operator: string, time: string] {
  const [operator = "", ...time] = comparison.split(":");
  return [operator, time.join(":")];
}

function problemOfComparison(comparison: string): string | undefined {
  const [operator, time] = splitComparison(comparison);
  if (!/^\D+:/.test(comparison)) return 'needs an operator and a time, as in "lt:2027-01-31T00:00:00Z"';
  if (!OPERATORS.includes(operator)) return `unknown operator; use one of ${OPERATORS.join(", ")}`;
  return Number.isNaN(parseInstant(time)) ? notATime(time) : undefined;
}

function problemOfRegex(pattern: string): string | undefined {
  if (/^\/.*\/[gimsuy]*$/.test(pattern)) return 'would match the slashes too; write "^dev" rather than "/^dev/"';
  try {
    new RegExp(pattern);
  } catch (error) {
    return `is no regular expression (${String(error).split(": ").at(-1)}); put a backslash before a literal ( [ * + or ?`;
  }
  return undefined;
}

function checkedText(problemOf: (value: string) => string | undefined): z.ZodString {
  return text.refine((value) => !problemOf(value), { error: (issue) => problemOf(String(issue.input)) });
}

type Omittable = Exclude<keyof typeof userSchema.shape, "id" | "name">;
const OMITTABLE = Object.keys(userSchema.shape).filter((key): key is Omittable => key !== "id" && key !== "name");

export const filterShape = {
  domainId: text.optional().describe("Only users of this account (domain)."),
  domainName: text.optional().describe("Only users of the account (domain) of this name."),
  enabled: z.boolean().optional().describe("Only enabled, or only disabled users. The default is both."),
  name: text.optional().describe("Only users of exactly this name."),
  passwordExpiresAt: z
    .union(
      [
        checkedText(problemOfComparison),
        comparisonSchema
          .refine((bounds) => Object.values(bounds).some((bound) => bound !== undefined), {
            error: `is an empty comparison; give at least one of ${OPERATORS.join(", ")}`,
            when: ({ issues }) => issues.length === 0,
          })
          .meta({ title: "TimeComparison", description: "Bounds that must all hold. A time without a zone is UTC." }),
      ],
      { error: 'expected "lt:2027-01-31T00:00:00Z" or an object such as { lt: date }' },
    )
    .optional()
    .describe('Compares the expiry: `"lt:2027-01-31T00:00:00Z"` or `{ gte, lt }`. "Never" matches no comparison.'),
  passwordExpiresWithinDays: days.optional().describe("Not yet expired, and expiring within this many days."),
  includeExpired: z.boolean().optional().describe("With `passwordExpiresWithinDays`: also those past due."),
  passwordExpired: z.boolean().optional().describe("Only expired passwords. False selects the others."),
  passwordNeverExpires: z.boolean().optional().describe("Only passwords that never expire. False selects the others."),
  passwordChangeRequired: z
    .boolean()
    .optional()
    .describe("Only users who must change their password. False selects the others."),
  nameRegex: checkedText(problemOfRegex)
    .optional()
    .describe("Only names in which this JavaScript regular expression finds a match."),
  excludeNames: z.array(text).optional().describe("Exact names to leave out, such as emergency accounts."),
  groupName: text.optional().describe("Only members of this group, which must exist."),
  isAdmin: z.boolean().optional().describe("Only administrators. False selects the others."),
  roleName: text
    .optional()
    .describe("Only holders of this role or policy, by its name or display name. It must exist."),
};

export const INCLUDES = ["groups", "mfa", "accessKeys", "lastLogin", "email", "roles"] as const;

export const queryShape = {
  ...filterShape,
  include: z.array(oneOf(INCLUDES)).optional().describe("Facts to add to each user, at the cost of more requests."),
  omitFields: z
    .array(oneOf(OMITTABLE))
    .optional()
    .describe("Fields to leave out of each user, such as `email`. Filters still see them."),
  asOf: instant.optional().describe('The instant that "now" means. The default is the clock.'),
  connection: connectionSchema
    .optional()
    .describe("Which account to read, and how to sign in. The default comes from config and the environment."),
};

export const includeExpiredNeedsDays = z.refine<{ includeExpired?: boolean; passwordExpiresWithinDays?: number }>(
  (query) => !query.includeExpired || query.passwordExpiresWithinDays !== undefined,
  "includeExpired needs passwordExpiresWithinDays; for expired passwords alone write passwordExpired: true",
);

export const querySchema = strictObject(queryShape)
  .check(includeExpiredNeedsDays)
  .meta({ title: "GetUsersArgs", description: "Which users to list. Filters combine with AND." });

export const oneUserQuerySchema = strictObject({
  name: text.optional().describe("The user's exact name. Give this or `userId`."),
  userId: text.optional().describe("The user's id. Give this or `name`."),
  domainId: queryShape.domainId,
  domainName: queryShape.domainName,
  include: queryShape.include,
  omitFields: queryShape.omitFields,
  connection: queryShape.connection,
})
  .refine((query) => (query.name === undefined) !== (query.userId === undefined), "give either name or userId")
  .meta({ title: "GetUserArgs", description: "Which user to read." });

export type Query = z.output<typeof querySchema>;
