// `renderReport` for other languages.
import { z } from "zod";
import { auditResultSchema } from "../iam/schema/audit";
import { instant, parseArguments, strictObject, text } from "../iam/schema/validate";
import { formatSchema, render } from "../report";
import { type Result, resultSchema } from "../report/report";

const source = auditResultSchema
  .partial({ findings: true, exempted: true, rules: true })
  .meta({ title: "ReportSource", description: "The result of getUsers or auditUsers." });

const shape = {
  format: formatSchema.describe("The kind of report."),
  title: text.optional().describe("The heading of Markdown and HTML."),
  asOf: instant.optional().describe("The date that Markdown and HTML carry. Without it HTML takes today."),
};

export const reportArgsSchema = strictObject({
  result: source.optional().describe("What to report on. Give this or `results`."),
  results: z.array(source).optional().describe("Several results, for one report with an account column."),
  ...shape,
}).meta({ title: "RenderReportArgs", description: "What to render, and how." });

export const reportResultSchema = z
  .object({ report: z.string().describe("The report's text.") })
  .meta({ title: "RenderReportResult", description: "A rendered report." });

// Pulumi's languages drop a null, or send one for what is absent. So all are dropped, and the true ones put back.
const withoutNulls = (args: unknown): unknown =>
  JSON.parse(JSON.stringify(args ?? {}, (_, value: unknown) => value ?? undefined));
const received = z.preprocess(withKeysComplete, resultSchema).transform(withNulls);
const receivedArgs = strictObject({
  result: received.optional(),
  results: z.array(received).optional(),
  ...shape,
}).refine(({ result, results }) => (result === undefined) !== (results === undefined), "give either result or results");

export async function renderReport(args: unknown): Promise<z.output<typeof reportResultSchema>> {
  const { result, results, format, ...options } = parseArguments(receivedArgs, withoutNulls(args));
  return { report: render({ result: result ?? results, format, options }) };
}

function withKeysComplete(result: unknown): unknown {
  return JSON.parse(JSON.stringify(result), (key, value: unknown) =>
    key === "accessKeys" && Array.isArray(value) ? value.map((one: object) => ({ lastUsedAt: null, ...one })) : value,
  );
}

/** An absent field was null if it was read. An audit says what it read, and in a list one user's value shows it. */
function withNulls(result: Result): Result {
  const { users, scope, rules } = result;
  type User = (typeof users)[number];
  const anyHas = (...fields: (keyof User)[]): boolean =>
    users.some((user) => fields.some((field) => user[field] !== undefined));
  const allHaveMfa = scope ? scope.include?.includes("mfa") : anyHas("mfaDevice", "loginProtection");
  const allHaveExpiry = scope !== undefined || anyHas("passwordExpiresAt");

  const restored = users.map((user) => {
    const hasMfa = allHaveMfa || (rules?.mfaMissing && user.enabled !== false);
    const wasRead = {
      passwordExpiresAt: allHaveExpiry,
      mfaDevice: hasMfa && anyHas("mfaDevice"),
      loginProtection: hasMfa,
      lastLoginAt: user.createdAt,
    };
    const nulls = Object.entries(wasRead).filter(([field, read]) => read && !scope?.omitFields?.includes(field));
    return { ...Object.fromEntries(nulls.map(([field]) => [field, null])), ...user };
  });
  return { ...result, users: restored };
}
