import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { DAY_MS } from "../provider/iam/time";
import { ROOT } from "../scripts/tools/machine";
import { startMailbox } from "../scripts/tools/mailbox";
import { installPulumi, throwawayBackend } from "../scripts/tools/pulumi";
import { startFakeIam } from "../sdk/testing";
import { median, output, ratioRow, type Row } from "./measure";

const ROUNDS = 5;

interface Figures {
  firstRun: number;
  quietRun: number;
  stateBytes: number;
}

function writeProject(cwd: string, smtpUrl: string): void {
  const args = { mail: { smtpUrl, from: "iam@example.com", passwordUrl: "https://console.example.com" } };
  const program = `new (require("pulumi-otc-iam/reminders").PasswordReminders)("reminders", ${JSON.stringify(args)});`;
  writeFileSync(join(cwd, "Pulumi.yaml"), "name: bench\nruntime: { name: nodejs, options: { typescript: false } }\n");
  writeFileSync(join(cwd, "package.json"), "{}");
  writeFileSync(join(cwd, "index.js"), program);
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(ROOT, join(cwd, "node_modules", "pulumi-otc-iam"));
  symlinkSync(join(ROOT, "node_modules", "@pulumi"), join(cwd, "node_modules", "@pulumi"));
}

/** Each round makes a new stack, mails everyone, and updates it once more. */
async function measure(people: number): Promise<Figures> {
  const users = Array.from({ length: people }, (_, index) => ({
    name: `user-${index}`,
    email: `user-${index}@example.com`,
    passwordExpiresAt: new Date(Date.now() + ((index % 20) - 5.5) * DAY_MS + index * 1000),
  }));
  const [iam, mailbox] = await Promise.all([startFakeIam({ users }), startMailbox()]);
  const cwd = mkdtempSync(join(tmpdir(), "otc-iam-bench-"));
  const pulumi = (...args: string[]): Promise<string> =>
    output(["pulumi", ...args], { ...throwawayBackend(cwd), ...iam.env }, cwd);
  async function timeUp(expectedMails: number): Promise<number> {
    const started = performance.now();
    await pulumi("up", "--yes", "--skip-preview");
    const mails = mailbox.mails.splice(0).length;
    if (mails !== expectedMails) throw new Error(`The run sent ${mails} mails, and not ${expectedMails}.`);
    return performance.now() - started;
  }

  try {
    writeProject(cwd, mailbox.url);
    const [first, quiet]: [number[], number[]] = [[], []];
    for (let round = 0; round < ROUNDS; round++) {
      await pulumi("stack", "init", `round-${round}`);
      first.push(await timeUp(people));
      quiet.push(await timeUp(0));
    }
    const stateBytes = Buffer.byteLength(await pulumi("stack", "export"));
    return { firstRun: median(first), quietRun: median(quiet), stateBytes };
  } finally {
    await Promise.all([iam.close(), mailbox.close()]);
    rmSync(cwd, { recursive: true, force: true });
  }
}

export async function reminders(): Promise<Row[]> {
  await installPulumi();
  const [few, many] = [await measure(150), await measure(2000)];
  const kilobytes = (bytes: number): string => `${(bytes / 1000).toFixed(0)} KB`;
  const linear = 2000 / 150;
  return [
    ratioRow("A first run for 150 people", few.firstRun, ["nothing to send", few.quietRun], 3),
    ratioRow("A first run for 2,000 people", many.firstRun, ["nothing to send", many.quietRun]),
    ratioRow("The same", many.firstRun, ["150 people", few.firstRun], Math.ceil(linear)),
    ratioRow("The state of 150 people", few.stateBytes, ["2 KB each", 150 * 2000], 1, kilobytes),
    ratioRow("The state of 2,000 people", many.stateBytes, ["2 KB each", 2000 * 2000], 1, kilobytes),
  ];
}
