import { z } from "zod";
import { DELEGATION_KINDS } from "./delegation";

const value = z.union([z.string(), z.number(), z.boolean(), z.null()]).optional();

const changeSchema = z
  .object({
    change: z.enum(["added", "removed", "changed"]).describe("Whether it is new, is gone, or has a changed field."),
    kind: z
      .enum([...DELEGATION_KINDS, "account"])
      .optional()
      .describe("Absent for a user. Otherwise a delegation's kind, or `account` for the account's policy."),
    id: z.string().describe("The id of the user, delegation or account."),
    name: z.string().describe("Its latest name."),
    field: z.string().optional().describe("What changed, such as `enabled`. Each group, role and key is one change."),
    before: value.describe("The earlier value. Absent for a new item of a list, such as a group."),
    after: value.describe("The later value. Absent for an item of a list that is gone."),
    isGain: z.boolean().describe("Whether someone has more access than before, or gets in more easily."),
    message: z.string().optional().describe("The change as a sentence. Every change of a comparison has one."),
  })
  .meta({ title: "Change", description: "One difference between two results." });

export const comparisonSchema = z
  .object({
    changes: z.array(changeSchema).describe("The differences: gains of access first, and then by name."),
    notCompared: z
      .array(z.string())
      .describe("The fields that only one result has, for some users or for all. They may hide a change."),
    blindSpots: z.array(z.string()).optional().describe("What this comparison could not see, in sentences."),
  })
  .meta({ title: "CompareResultsResult", description: "What changed from one result to a later one." });

export type Change = z.output<typeof changeSchema>;
export type Comparison = z.output<typeof comparisonSchema>;
