// What reports and comparisons take: a list, an audit or a set of delegations, as returned or as the command saved it.
import { z } from "zod";
import { auditResultSchema } from "./audit";
import { userSchema } from "./user";
import { instant, isNestedTooDeep, TOO_DEEP } from "./validate";

/** The format of the command's JSON. It rises only with a change that an earlier release would misread. */
export const RESULT_FORMAT = 1;

/** What the command adds to a result. The first release of the command wrote format 1 without it. */
const evidenceSchema = z.object({
  formatVersion: z.int().max(RESULT_FORMAT, "is of a later release of pulumi-otc-iam; upgrade the package"),
  readAt: instant,
  version: z.string(),
  signedInAs: z.string(),
  asOf: instant.optional(),
  /** The ids of the users whose `passwordExpiresAt` is null because the server does not know it. */
  unknownExpiry: z.array(z.string()).optional(),
});

// Any filter of any release passes, but none that is nested so deep that walking it would overflow the stack.
const filter = z.unknown().refine((value) => !isNestedTooDeep(value), TOO_DEEP);
const scopeSchema = auditResultSchema.shape.scope.unwrap().extend({ filters: z.record(z.string(), filter) });

export const anyResultSchema = z
  .object({
    evidence: evidenceSchema,
    ...auditResultSchema.shape,
    users: z.array(userSchema.partial({ passwordExpiresAt: true })),
    scope: scopeSchema,
  })
  .partial()
  .refine(({ users, delegations }) => users ?? delegations, {
    path: ["users"],
    error: "is missing; expected the result of getUsers, auditUsers or getDelegations",
  });

export type AnyResult = z.output<typeof anyResultSchema>;
export type AnyUser = NonNullable<AnyResult["users"]>[number];
export type Evidence = z.output<typeof evidenceSchema>;
