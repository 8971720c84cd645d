import type { z } from "zod";
import type { Context } from "../provider/iam/context";

export interface Outcome {
  output: string;
  exitCode: 0 | 1 | 2;
}

export interface Command {
  summary: string;
  /** What its flags derive from. */
  schema: z.ZodType;
  run(args: Record<string, unknown>, context: Context): Promise<Outcome>;
}
