// The file of `--config`.
import type { z } from "zod";
import { isRecord, type Problem, problemsIn } from "../provider/iam/schema/validate";
import { count, quote } from "../provider/iam/text";
import { usageError } from "./command";

export type Values = Record<string, unknown>;

export interface ConfigFile {
  path: string;
  values: Values;
  lineOf(place: PropertyKey[]): number;
}

const MAX_PROBLEMS = 5;

export function readConfig(path: string): ConfigFile {
  const { readYamlWithLines } =
    require("../provider/iam/settings/yaml-file") as typeof import("../provider/iam/settings/yaml-file");
  // A key given twice would lose a filter or a list of exemptions.
  const { value: values, lineOf } = readYamlWithLines(path, { uniqueKeys: true });
  // An empty file would otherwise select everyone.
  if (!isRecord(values))
    throw usageError(`${path} holds no arguments. Write one to a line, such as "enabled: true", or {} for none.`);
  if ("cloud" in values) throw usageError(`In ${path}, put cloud under connection.`);
  if ("disabled" in values) throw usageError(`In ${path}, select disabled users with "enabled: false".`);
  // Deleting the last entry leaves the bare key.
  if (values.exemptions === null) values.exemptions = [];
  return { path, values, lineOf };
}

const valueAt = (values: unknown, place: PropertyKey[]): unknown =>
  place.reduce((inner, key) => (inner as Record<PropertyKey, unknown> | undefined)?.[key], values);

/** Names the line of each fault that is the file's. `values` has the flags too, whose faults the command reports. */
export function assertValid(file: ConfigFile, flags: Values, values: Values, schema: z.ZodType): void {
  const problems = problemsIn(schema, values).filter((problem) => valueAt(flags, placeOf(problem)) === undefined);
  if (problems.length === 0) return;
  const lines = problems.slice(0, MAX_PROBLEMS).map((problem) => describe(problem, file));
  if (problems.length > MAX_PROBLEMS) lines.push(`It has ${count(problems.length - MAX_PROBLEMS, "more error")}.`);
  throw usageError(lines.join("\n  "));
}

const placeOf = ({ path, unknownKey }: Problem): PropertyKey[] => (unknownKey ? [...path, unknownKey] : path);

function describe(problem: Problem, file: ConfigFile): string {
  const { path, message } = problem;
  const name = path[0] === "exemptions" && valueAt(file.values, [...path.slice(0, 2), "name"]);
  const isNamed = typeof name === "string";
  const where = `${file.path}, line ${file.lineOf(placeOf(problem))}`;
  const key = path.slice(isNamed ? 2 : 0).join(".");
  return [isNamed ? `${where}, the exemption for ${quote(name)}` : where, key, message].filter(Boolean).join(": ");
}
