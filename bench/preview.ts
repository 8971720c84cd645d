import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ROOT } from "../scripts/tools/machine";
import { installPulumi, throwawayBackend } from "../scripts/tools/pulumi";
import { type Environment, output, race, ratioRow, type Row, withReplayServer } from "./measure";

/** Deploys a JavaScript program, and returns a function that previews it. */
async function deployed(folder: string, program: string, account: Environment): Promise<() => Promise<string>> {
  const cwd = mkdtempSync(join(folder, "stack-"));
  writeFileSync(join(cwd, "Pulumi.yaml"), "name: bench\nruntime: { name: nodejs, options: { typescript: false } }\n");
  writeFileSync(join(cwd, "package.json"), "{}");
  writeFileSync(join(cwd, "index.js"), `const pulumi = require("@pulumi/pulumi");\n${program}`);
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(ROOT, join(cwd, "node_modules", "pulumi-otc-iam"));
  symlinkSync(join(ROOT, "node_modules", "@pulumi"), join(cwd, "node_modules", "@pulumi"));
  const pulumi = (...args: string[]): Promise<string> =>
    output(["pulumi", ...args], { ...account, ...throwawayBackend(cwd) }, cwd);
  await pulumi("stack", "init", "bench");
  await pulumi("up", "--yes", "--skip-preview");
  return () => pulumi("preview", "--expect-no-changes");
}

function compare(measure: string, size: number, program: string, [name, baseline]: [string, string]): Promise<Row> {
  return withReplayServer(size, async (env) => {
    const folder = mkdtempSync(join(tmpdir(), "otc-iam-bench-"));
    try {
      const [ours, theirs] = await race(
        [await deployed(folder, program, env), await deployed(folder, baseline, env)],
        31,
      );
      return ratioRow(measure, ours!, [name, theirs!], 1.25);
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  });
}

export async function preview(): Promise<Row[]> {
  await installPulumi();
  const calling = 'exports.count = require("pulumi-otc-iam").getUsers().then(({ users }) => users.length);';
  const listing = 'new (require("pulumi-otc-iam").UserList)("list");';
  const idle = 'new pulumi.dynamic.Resource({ create: async () => ({ id: "idle" }) }, "idle", {});';
  return [
    await compare("`pulumi preview`, `getUsers` of 1,000", 1000, calling, ["an empty program", ""]),
    await compare("`pulumi preview`, `UserList` of 50", 50, listing, ["an idle dynamic resource", idle]),
  ];
}
