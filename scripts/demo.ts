// `npm start`: the root stack against the fake IAM, on a backend that is thrown away afterwards.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import { parse, stringify } from "yaml";
import { DAY_MS } from "../provider/iam/time";
import { getUsers } from "../sdk";
import { type FakeIam, startFakeIam } from "../sdk/testing";
import { isolatedEnvironment, ROOT, runMain } from "./tools/machine";
import { installPulumi, throwawayBackend } from "./tools/pulumi";

const heading = (text: string): void => console.log(`\n=== ${text}\n`);

async function deploy(iam: FakeIam, folder: string): Promise<void> {
  // The project file is copied so that the stack's own config file lands outside the checkout.
  const project = parse(readFileSync(join(ROOT, "Pulumi.yaml"), "utf8")) as { main: string };
  writeFileSync(
    join(folder, "Pulumi.yaml"),
    stringify({ ...project, main: relative(folder, join(ROOT, project.main)) }),
  );
  const env = { ...throwawayBackend(folder), ...iam.env };
  const pulumi = async (...args: string[]): Promise<void> => {
    const [code] = await once(
      spawn("pulumi", [...args, "--non-interactive"], { cwd: folder, env, stdio: "inherit" }),
      "close",
    );
    if (code !== 0) throw new Error(`pulumi ${args.join(" ")} failed.`);
  };

  heading("pulumi up: one reminder for each of them");
  await pulumi("stack", "init", "demo");
  await pulumi("up", "--yes", "--skip-preview");

  heading("dba changes the password, and the next pulumi up drops that reminder");
  iam.users.find(({ name }) => name === "dba")!.passwordExpiresAt = new Date(Date.now() + 90 * DAY_MS);
  await pulumi("up", "--yes", "--skip-preview");
}

runMain(async () => {
  process.env = isolatedEnvironment();
  const iam = await startFakeIam();
  const folder = mkdtempSync(join(tmpdir(), "otc-iam-demo-"));
  try {
    console.log("This demo uses a fake IAM server on this machine. Its users are made up.");
    heading("Passwords that expire within 14 days");
    const { users } = await getUsers({ passwordExpiresWithinDays: 14, connection: iam.connection });
    for (const { name, passwordExpiresAt } of users) console.log(`  ${name.padEnd(14)}${passwordExpiresAt}`);
    installPulumi();
    await deploy(iam, folder);
    heading("Done. To run this stack on a real account, set credentials (docs/sign-in.md) and run `pulumi up` here.");
  } finally {
    await iam.close();
    rmSync(folder, { recursive: true, force: true });
  }
});
