import { isAlias, isScalar, LineCounter, type Pair, parseDocument, visit } from "yaml";
import { IamError } from "../errors";
import { readTextFile } from "./files";

/** Parses a YAML or JSON file with every scalar as text, so that a password like `0012345` stays itself. */
export function readYamlFile(path: string, { uniqueKeys = false } = {}): unknown {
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
  try {
    return document.toJS({ maxAliasCount: 10_000 });
  } catch {
    throw new IamError(
      "INVALID_SETTINGS",
      `${path} has too many aliases, or merges something that is no mapping. Check its anchors.`,
    );
  }
}

/** Of two `<<` keys in one mapping, openstacksdk lets the later one win, and our parser the one that it meets first. */
function lastMergeFirst(pairs: Pair[]): Pair[] {
  const isMerge = ({ key }: Pair): boolean => isScalar(key) && key.source === "<<";
  const merges = pairs.filter(isMerge);
  return pairs.map((pair) => (isMerge(pair) ? merges.pop()! : pair));
}
