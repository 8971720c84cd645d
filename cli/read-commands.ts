// The commands that read an account: users, audit and delegations.
import { z } from "zod";
import { auditInDetail, auditUsers } from "../provider/iam/audit";
import { RULE_RECORDS } from "../provider/iam/audit/rules";
import type { Log } from "../provider/iam/context";
import { getDelegations } from "../provider/iam/delegations";
import type { AnyResult } from "../provider/iam/schema/any-result";
import { auditQuerySchema, SEVERITIES } from "../provider/iam/schema/audit";
import { delegationsQuerySchema } from "../provider/iam/schema/delegation";
import { queryShape } from "../provider/iam/schema/query";
import { oneOf, parseArguments, strictObject } from "../provider/iam/schema/validate";
import { printable } from "../provider/iam/text";
import { getUsers } from "../provider/iam/users";
import { reportOf } from "../provider/report/report";
import { type Command, config, FORMAT_HELP, title } from "./command";
import type { Values } from "./config-file";
import { type Reader, readWithEvidence } from "./evidence";
import { renderExemptions } from "./exemptions";
import { print } from "./print";
import { renderJson } from "./terminal";

const FORMATS = ["table", "json", "csv", "markdown", "html"] as const;
const printSchema = z.object({ format: oneOf(FORMATS).optional().describe(FORMAT_HELP), title });

const failOn = oneOf(SEVERITIES)
  .optional()
  .describe("Exit with 1 only for findings of this severity or a higher one. All findings are still shown.");

const gateSchema = z.object({
  format: oneOf([...FORMATS, "exemptions"])
    .optional()
    .describe(`${FORMAT_HELP} With exemptions, it prints YAML that approves each finding once you add a reason.`),
  title,
  failOn,
});

function exitCodeOf({ findings = [] }: AnyResult, lowest: z.output<typeof failOn> = "low"): 0 | 1 {
  return findings.some(({ rule }) => SEVERITIES.indexOf(RULE_RECORDS[rule].severity) <= SEVERITIES.indexOf(lowest))
    ? 1
    : 0;
}

/** The arguments of the command itself, and the others, which are the function's. */
function split<Own extends z.ZodObject>(given: Values, own: Own): [z.output<Own>, Values] {
  const others = Object.entries(given).filter(([key]) => !Object.hasOwn(own.shape, key));
  return [parseArguments(own, given), Object.fromEntries(others)];
}

function render(result: AnyResult, { format = "table", title }: z.output<typeof printSchema>, log: Log): string {
  return format === "json" ? renderJson(result) : print(reportOf(result, { title }), format, log);
}

function listing(summary: string, read: Reader, shape: z.ZodRawShape): Command {
  return {
    summary,
    schema: strictObject({ ...printSchema.shape, config, ...shape }),
    async run(given, context) {
      const [own, args] = split(given, printSchema);
      return { output: render(await readWithEvidence(read, args, context), own, context.log), exitCode: 0 };
    },
  };
}

export const users = listing("Lists the users that match the filters.", getUsers, queryShape);

export const audit: Command = {
  summary: "Checks the account against access-review rules, and exits with 1 if there are findings.",
  schema: strictObject({ ...gateSchema.shape, config, ...auditQuerySchema.shape }),
  async run(given, context) {
    const [{ format, title, failOn }, args] = split(given, gateSchema);
    if (format === "exemptions") {
      const detailed = await auditInDetail(args, context);
      for (const sentence of detailed.result.scope?.blindSpots ?? [])
        context.log.info(printable(`Not seen: ${sentence}`));
      return { output: renderExemptions(detailed), exitCode: exitCodeOf(detailed.result, failOn) };
    }
    const result = await readWithEvidence(auditUsers, args, context);
    return { output: render(result, { format, title }, context.log), exitCode: exitCodeOf(result, failOn) };
  },
};

export const delegations = listing(
  "Lists the other ways in: agencies, identity providers, trusts and application credentials.",
  getDelegations,
  delegationsQuerySchema.shape,
);
