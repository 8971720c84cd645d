// The commands that take saved results, and need no server: diff and report.
import { z } from "zod";
import { type DetailedComparison, withoutDetails } from "../provider/iam/compare";
import type { SourcedResult } from "../provider/iam/compare/comparable";
import type { Log } from "../provider/iam/context";
import type { AnyResult } from "../provider/iam/schema/any-result";
import { oneOf, parseArguments, text } from "../provider/iam/schema/validate";
import { renderMarkdown } from "../provider/report/markdown";
import { changesOutlineOf } from "../provider/report/outline";
import { reportOf } from "../provider/report/report";
import { type Command, FORMAT_HELP, type Outcome, title, usageError } from "./command";
import { REPORT_SINCE } from "./hints";
import { print } from "./print";
import { readSaved } from "./saved";
import { renderJson, renderTable } from "./terminal";

const files = z.array(text);

const diffSchema = z.object({
  format: oneOf(["table", "json", "markdown"]).optional().describe(FORMAT_HELP),
  failOn: oneOf(["change", "gain"])
    .optional()
    .describe(
      "With gain, exit with 1 only for a gain of access. Both files must then come from audit --include-all. All changes are still shown.",
    ),
});

export const diff: Command = {
  summary: "Shows what changed between two saved results, and exits with 1 if they differ.",
  files: "OLD NEW",
  schema: diffSchema,
  async run(args, { log }) {
    if (args.format === "html" || args.format === "csv")
      throw usageError(`diff prints a table, JSON or Markdown. Run: ${REPORT_SINCE} --format ${args.format}`);
    const { format = "table", failOn, files: paths } = parseArguments(diffSchema.extend({ files }), args);
    if (paths.length !== 2) throw usageError("Give two files, the earlier one first: otc-iam diff OLD NEW");
    const before = await readSaved(paths[0]!);
    const after = await readSaved(paths[1]!);
    warnIfSwapped(before, after, log);
    const report = reportOf(after, { since: before, isSaved: true });
    const comparison = report.parts[0]!.comparison!;
    if (failOn === "gain" && !comparison.hasAccess) throw cannotSeeGains([before, after]);
    const output = {
      table: () => renderTable(changesOutlineOf(report)),
      markdown: () => renderMarkdown(changesOutlineOf(report)),
      json: () =>
        renderJson({
          evidence: { before: before.evidence, after: after.evidence },
          ...withoutDetails(comparison),
        }),
    }[format]();
    if (failOn === "gain") return { output, exitCode: exitCodeForGains(comparison, log) };
    return { output, exitCode: comparison.changes.length > 0 ? 1 : 0 };
  },
};

function exitCodeForGains({ changes, blindSpots }: DetailedComparison, log: Log): Outcome["exitCode"] {
  if (changes.some(({ isGain }) => isGain)) return 1;
  if (blindSpots.length === 0) return 0;
  log.warn(
    "A gain could go unseen in what was not compared. Check those facts yourself, and then save the account anew.",
  );
  return 2;
}

/** A gate that cannot see every gain must not pass. */
function cannotSeeGains(results: SourcedResult[]): Error {
  const lacking = results.filter(({ access }) => !access).map(({ source }) => source);
  const problem =
    lacking.length > 0
      ? `${lacking.join(" and ")} ${lacking.length > 1 ? "were" : "was"} read without it, so a gain could go unseen.`
      : "A later release wrote one of them, so upgrade the package.";
  return usageError(`--fail-on gain needs two results of otc-iam audit --include-all. ${problem}`);
}

const reportSchema = z.object({
  format: oneOf(["table", "csv", "markdown", "html"]).optional().describe(FORMAT_HELP),
  title,
  since: text.optional().describe("The file of an earlier result. The report then says what changed."),
});

export const report: Command = {
  summary: "Renders saved results as one report.",
  files: "FILE…",
  schema: reportSchema,
  async run(args, { log }) {
    const { format = "table", title, ...paths } = parseArguments(reportSchema.extend({ files }), args);
    if (paths.files.length === 0) throw usageError("Give the file of a saved result: otc-iam report FILE…");
    const results: AnyResult[] = [];
    for (const path of paths.files) results.push(await readSaved(path));
    const since = paths.since === undefined ? undefined : await readSaved(paths.since);
    const report = reportOf(results.length > 1 ? results : results[0]!, { title, since, isSaved: true });
    for (const part of report.parts) if (since && part.comparison) warnIfSwapped(since, part, log);
    return { output: print(report, format, log), exitCode: 0 };
  },
};

/** In the wrong order, every gain of access reads as a loss. */
function warnIfSwapped(before: AnyResult, after: AnyResult, log: Log): void {
  if (before.evidence && after.evidence && before.evidence.readAt > after.evidence.readAt)
    log.warn("The result that was given as the earlier one was read later. Check the order of the files.");
}
