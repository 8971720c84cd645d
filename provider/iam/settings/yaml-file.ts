import { isAlias, isMap, isNode, isScalar, isSeq, LineCounter, type Pair, parseDocument, visit } from "yaml";
import { IamError } from "../errors";
import { readTextFile } from "./files";

/** Parses a YAML or JSON file with every scalar as text, so that a password like `0012345` stays itself. */
export const readYamlFile = (path: string): unknown => readYamlWithLines(path).value;

/** `lineOf` gives the line of a value, or that of the nearest one around it which the file spells out. */
export function readYamlWithLines(
  path: string,
  { uniqueKeys = false } = {},
): { value: unknown; lineOf(place: PropertyKey[]): number } {
  const lineCounter = new LineCounter();
  const document = parseDocument(readTextFile(path, path), {
    schema: "failsafe",
    customTags: ["null"],
    merge: true,
    uniqueKeys,
    logLevel: "error",
    lineCounter,
  });
  // The parser's own messages quote the line, which may hold the password.
  const broken = (offset: number, kind: string): IamError =>
    new IamError(
      "INVALID_SETTINGS",
      `${path} is not valid YAML at line ${lineCounter.linePos(offset).line} (${kind}). ` +
        (kind === "duplicate key"
          ? "Give each key once."
          : "Check the indentation, and put quotes around values with special characters."),
    );

  const problem = document.errors[0] ?? document.warnings.find(({ code }) => code === "TAG_RESOLVE_FAILED");
  if (problem) throw broken(problem.pos[0], problem.code.toLowerCase().replaceAll("_", " "));
  visit(document, (_, node) => {
    if (isAlias(node) && !node.resolve(document)) throw broken(node.range?.[0] ?? 0, "an alias without an anchor");
  });
  visit(document, { Map: (_, map) => void (map.items = lastMergeFirst(map.items)) });
  const lineOf = (place: PropertyKey[]): number => lineCounter.linePos(offsetOf(document.contents, place) ?? 0).line;
  try {
    return { value: document.toJS({ maxAliasCount: 10_000 }), lineOf };
  } catch {
    throw new IamError(
      "INVALID_SETTINGS",
      `${path} has too many aliases, or merges something that is no mapping. Check its anchors.`,
    );
  }
}

function offsetOf(node: unknown, [step, ...rest]: PropertyKey[]): number | undefined {
  const pair = isMap(node) ? node.items.find(({ key }) => isScalar(key) && key.value === step) : undefined;
  const start = isSeq(node) ? node.items[step as number] : pair?.key;
  return isNode(start) ? (offsetOf(pair ? pair.value : start, rest) ?? start.range?.[0]) : undefined;
}

/** Of two `<<` keys in one mapping, openstacksdk lets the later one win, and our parser the one that it meets first. */
function lastMergeFirst(pairs: Pair[]): Pair[] {
  const isMerge = ({ key }: Pair): boolean => isScalar(key) && key.source === "<<";
  const merges = pairs.filter(isMerge);
  return pairs.map((pair) => (isMerge(pair) ? merges.pop()! : pair));
}
