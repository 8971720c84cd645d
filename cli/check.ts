import { z } from "zod";
import { checkAccount, type Section } from "../provider/iam/check";
import type { Context } from "../provider/iam/context";
import { auditQuerySchema } from "../provider/iam/schema/audit";
import { queryShape } from "../provider/iam/schema/query";
import { oneOf, parseArguments, strictObject } from "../provider/iam/schema/validate";
import type { Outcome } from "./command";
import { columns, renderJson } from "./terminal";
import { VERSION } from "./version";

export const checkShape = {
  format: oneOf(["table", "json"]).optional().describe("What to print. The default is a table."),
  connection: queryShape.connection,
};

export async function check(args: unknown, context: Context): Promise<Outcome> {
  // A file that is shared with the other commands may also hold their arguments.
  const others = Object.fromEntries(
    ["title", ...Object.keys(auditQuerySchema.shape)].map((key) => [key, z.unknown().optional()]),
  );
  const schema = strictObject({ ...others, ...checkShape });
  const { format, connection } = parseArguments(schema, args);
  const { sections, isComplete } = await checkAccount(connection, context);
  const problems = sections.flatMap(({ lines }) => lines).filter(({ isProblem }) => isProblem).length;
  const versions = `otc-iam ${VERSION} on Node.js ${process.versions.node}`;
  const verdict = problems > 0 ? "Lines with ! need attention." : "No problem was found.";
  return {
    output:
      format === "json"
        ? renderJson({ versions, sections })
        : `${[versions, ...sections.map(renderSection), verdict].join("\n\n")}\n`,
    exitCode: !isComplete ? 2 : problems > 0 ? 1 : 0,
  };
}

function renderSection({ title, lines }: Section): string {
  return `${title}\n${columns(lines.map(({ isProblem, subject, text }) => [isProblem ? "!" : " ", subject, text]))}`;
}
