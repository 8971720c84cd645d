import { z } from "zod";
import { auditUsers } from "../provider/iam/audit";
import type { Context } from "../provider/iam/context";
import { auditQuerySchema } from "../provider/iam/schema/audit";
import { queryShape } from "../provider/iam/schema/query";
import { oneOf, parseArguments, text } from "../provider/iam/schema/validate";
import { getUsers } from "../provider/iam/users";
import { render } from "../provider/report";
import type { Result } from "../provider/report/report";
import { check, checkShape } from "./check";
import type { Command } from "./command";
import { renderJson, renderTable } from "./terminal";

const config = text
  .optional()
  .describe("A YAML or JSON file with the same arguments, in camelCase. Flags win over it.");

const reportShape = {
  format: oneOf(["table", "json", "csv", "markdown", "html"])
    .optional()
    .describe("What to print. The default is a table."),
  title: text.optional().describe("The heading of Markdown and HTML."),
};

/** Prints what `read` returns for the arguments that are not about printing. */
function reporting(
  summary: string,
  shape: z.ZodRawShape,
  read: (args: unknown, context: Context) => Promise<Result>,
): Command {
  return {
    summary,
    schema: z.object({ ...reportShape, config, ...shape }),
    async run({ format: givenFormat, title: givenTitle, ...args }, context) {
      const { format = "table", title } = parseArguments(z.object(reportShape), {
        format: givenFormat,
        title: givenTitle,
      });
      const result = await read(args, context);
      const exitCode = result.findings?.length ? 1 : 0;
      if (format === "table") return { output: renderTable(result), exitCode };
      if (format === "json") return { output: renderJson(result), exitCode };
      return { output: render({ result, format, options: { title, asOf: args.asOf } }), exitCode };
    },
  };
}

export const COMMANDS: Record<string, Command> = {
  users: reporting("Lists the users that match the filters: all of them, or an error.", queryShape, getUsers),
  audit: reporting(
    "Checks users against access-review rules, and exits with 1 if there are findings.",
    auditQuerySchema.shape,
    auditUsers,
  ),
  check: {
    summary: "Tries the settings and each feature, and prints what is safe to share. Run it first.",
    schema: z.object({ config, ...checkShape }),
    run: check,
  },
};
