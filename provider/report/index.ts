import { z } from "zod";
import { instant, oneOf, parseArguments, strictObject, text } from "../iam/schema/validate";
import { parseInstant } from "../iam/time";
import { renderCsv } from "./csv";
import { renderHtml } from "./html";
import { renderMarkdown } from "./markdown";
import { reportOf, resultSchema } from "./report";

const RENDERERS = { markdown: renderMarkdown, csv: renderCsv, html: renderHtml };
export const formatSchema = oneOf(["markdown", "csv", "html"]);

const callSchema = z.object({
  result: z.union([resultSchema, z.array(resultSchema).min(1, "is an empty list; give at least one result")], {
    error: "expected object, or a list of them, as getUsers or auditUsers returns it",
  }),
  format: formatSchema,
  options: strictObject({ asOf: instant.optional(), title: text.optional() }).default({}),
});

export function render(call: Record<keyof z.input<typeof callSchema>, unknown>): string {
  const { result, format, options } = parseArguments(callSchema, call);
  const asOf = options.asOf === undefined ? undefined : parseInstant(options.asOf);
  return RENDERERS[format](reportOf(result, { title: options.title, asOf }));
}
