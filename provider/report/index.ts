import { z } from "zod";
import { nowOf } from "../iam/filter";
import { auditResultSchema } from "../iam/schema/audit";
import { userSchema } from "../iam/schema/user";
import { instant, oneOf, parseArguments, strictObject } from "../iam/schema/validate";
import { renderCsv } from "./csv";
import { renderHtml } from "./html";
import { renderMarkdown } from "./markdown";

const reportSchema = auditResultSchema
  .partial({ findings: true, exempted: true, rules: true })
  .extend({ users: z.array(userSchema.partial({ passwordExpiresAt: true })) });
export type Report = z.output<typeof reportSchema>;

const callSchema = z.object({
  result: reportSchema,
  format: oneOf(["markdown", "csv", "html"]),
  options: strictObject({ asOf: instant.optional() }).default({}),
});

export function render(call: Record<keyof z.input<typeof callSchema>, unknown>): string {
  const { result, format, options } = parseArguments(callSchema, call);
  return { markdown: renderMarkdown, csv: renderCsv, html: renderHtml }[format](result, nowOf(options));
}
