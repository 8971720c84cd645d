#!/usr/bin/env node
// The `otc-iam` command. It calls the same functions as a Pulumi program, and loads nothing of Pulumi.
import { stderrLog } from "../provider/iam/context";
import { IamError } from "../provider/iam/errors";
import { nearest } from "../provider/iam/schema/validate";
import { readArguments } from "./arguments";
import { type Outcome, usageError } from "./command";
import { COMMANDS } from "./commands";
import { commandHelp, overview } from "./help";
import { VERSION } from "./version";

const ERROR = 2;
const isHelp = (word: string): boolean => word === "--help" || word === "-h";

async function run([name = "", ...words]: string[]): Promise<Outcome> {
  if (name === "--version") return { output: `${VERSION}\n`, exitCode: 0 };
  if (name === "help" && words[0]) return run([words[0], "--help"]);
  if (name === "help" || isHelp(name)) return { output: overview(COMMANDS), exitCode: 0 };
  if (!Object.hasOwn(COMMANDS, name)) {
    const guess = nearest(name, Object.keys(COMMANDS));
    throw usageError(
      guess ? `Unknown command; did you mean ${guess}?` : `Start with a command.\n\n${overview(COMMANDS).trimEnd()}`,
    );
  }
  const command = COMMANDS[name]!;
  if (words.some(isHelp)) return { output: commandHelp(name, command), exitCode: 0 };
  return command.run(readArguments(words, command.schema, command.files !== undefined), { log: stderrLog });
}

function fail(error: unknown): void {
  process.exitCode = ERROR;
  console.error("otc-iam:", error instanceof IamError ? error.message : error);
}

// A reader that has seen enough, such as `head`, is no failure. A full disk is.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") fail(usageError(`The output could not be written (${error.code}). Check where it goes.`));
});
// Node's own exit code for a crash is 1, which here means findings.
process.on("uncaughtException", (error) => {
  fail(error);
  process.exit();
});
process.exitCode = ERROR;
run(process.argv.slice(2)).then(({ output, exitCode }) => {
  process.exitCode = exitCode;
  process.stdout.write(output);
}, fail);
