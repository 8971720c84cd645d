import { spawn } from "node:child_process";

interface QuietStep {
  /** What the person who waits is told. */
  title: string;
  cwd?: string;
  output?: Pick<NodeJS.WriteStream, "write" | "isTTY">;
}

/** Runs a long set-up step behind one line of progress. Its log is shown only if it fails. */
export async function runQuietly(
  command: string,
  args: string[],
  { title, cwd, output = process.stderr }: QuietStep,
): Promise<void> {
  const startedAt = Date.now();
  // A terminal redraws the line. Anywhere else it is written once and finished at the end.
  const redraw = output.isTTY ? `\r${title}… ` : "";
  const show = (status: string): boolean => output.write(`${redraw}${status}`);
  const seconds = (): string => `${Math.round((Date.now() - startedAt) / 1000)} s`;
  output.write(`${title}… `);
  const ticker = output.isTTY ? setInterval(() => show(seconds()), 1000) : undefined;

  let log = "";
  const child = spawn(command, args, { cwd, stdio: ["ignore", "pipe", "pipe"] });
  for (const stream of [child.stdout, child.stderr])
    stream.setEncoding("utf8").on("data", (text: string) => (log += text));
  child.on("error", (error) => (log += error.message));
  const code = await new Promise((resolve) => child.on("close", resolve));

  clearInterval(ticker);
  show(`${code === 0 ? "done" : "failed"} after ${seconds()}\n`);
  if (code !== 0) throw new Error(`${log.trimEnd()}\n${command} ${args.join(" ")} failed. Its log is above.`);
}
