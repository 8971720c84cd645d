// The commands that read an account: users, audit and delegations.
import { z } from "zod";
import { auditUsers } from "../provider/iam/audit";
import { RULE_RECORDS } from "../provider/iam/audit/rules";
import { getDelegations } from "../provider/iam/delegations";
import type { AnyResult } from "../provider/iam/schema/any-result";
import { auditQuerySchema, SEVERITIES } from "../provider/iam/schema/audit";
import { delegationsQuerySchema } from "../provider/iam/schema/delegation";
import { queryShape } from "../provider/iam/schema/query";
import { oneOf, parseArguments } from "../provider/iam/schema/validate";
import { getUsers } from "../provider/iam/users";
import { reportOf } from "../provider/report/report";
import { type Command, config, FORMAT_HELP, title } from "./command";
import { type Reader, readWithEvidence } from "./evidence";
import { print } from "./print";
import { renderJson } from "./terminal";

const printShape = {
  format: oneOf(["table", "json", "csv", "markdown", "html"]).optional().describe(FORMAT_HELP),
  title,
};

const failOn = oneOf(SEVERITIES)
  .optional()
  .describe("Exit with 1 only for findings of this severity or a higher one. All findings are still shown.");

function hasFailed({ findings = [] }: AnyResult, lowest: z.output<typeof failOn> = "low"): boolean {
  return findings.some(({ rule }) => SEVERITIES.indexOf(RULE_RECORDS[rule].severity) <= SEVERITIES.indexOf(lowest));
}

/** Prints what `read` returns. It gets all arguments but those of the command itself. */
function reading(summary: string, read: Reader, shape: z.ZodRawShape, gate: { failOn?: typeof failOn } = {}): Command {
  const ownShape = { ...printShape, ...gate };
  return {
    summary,
    schema: z.object({ ...ownShape, config, ...shape }),
    async run(given, context) {
      const args = Object.fromEntries(Object.entries(given).filter(([key]) => !Object.hasOwn(ownShape, key)));
      const { format = "table", ...own } = parseArguments(z.object({ ...printShape, failOn }), given);
      const result = await readWithEvidence(read, args, context);
      return {
        output:
          format === "json" ? renderJson(result) : print(reportOf(result, { title: own.title }), format, context.log),
        exitCode: hasFailed(result, own.failOn) ? 1 : 0,
      };
    },
  };
}

export const users = reading("Lists the users that match the filters.", getUsers, queryShape);

export const audit = reading(
  "Checks the account against access-review rules, and exits with 1 if there are findings.",
  auditUsers,
  auditQuerySchema.shape,
  { failOn },
);

export const delegations = reading(
  "Lists the other ways in: agencies, identity providers, trusts and application credentials.",
  getDelegations,
  delegationsQuerySchema.shape,
);
