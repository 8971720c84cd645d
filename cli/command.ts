import type { z } from "zod";
import type { Context } from "../provider/iam/context";
import { IamError } from "../provider/iam/errors";
import { text } from "../provider/iam/schema/validate";

export interface Outcome {
  output: string;
  exitCode: 0 | 1 | 2;
}

export interface Command {
  summary: string;
  /** The files that it takes, as its usage line shows them. */
  files?: string;
  /** What its flags derive from, and what the file of `--config` is held against. */
  schema: z.ZodType;
  run(args: Record<string, unknown>, context: Context): Promise<Outcome>;
}

export const usageError = (message: string): IamError => new IamError("INVALID_ARGUMENT", message);

export const FORMAT_HELP = "What to print. The default is a table.";
export const title = text.optional().describe("The heading of Markdown and HTML.");
export const config = text
  .optional()
  .describe("A YAML or JSON file with the same arguments, in camelCase. Flags win over it.");
