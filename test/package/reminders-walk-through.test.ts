// The docs' commands as a reader types them, with the packed package. This reaches the npm registry and PyPI.
import { join } from "node:path";
import { installPython, startKeystone } from "../../scripts/tools/keystone";
import { throwawayBackend } from "../../scripts/tools/pulumi";
import { inDays } from "../support/helpers";
import { adminOf, BRANCH, openrcOf } from "../support/keystone";
import { company, mailbox, person } from "../support/office";
import { copyOfExample, packed } from "../support/package";
import { remindersDue } from "../support/reminders";
import { blocksOf, read, typed } from "../support/pages";
import { run, succeed, tempFolder } from "../support/resources";

const PAGE = read("docs/password-reminders.md");
const [CLOUD] = /^### On Open Telekom Cloud[^]*?(?=^### )/m.exec(PAGE);

test("the walk-through leads from an empty folder to a test mail, real reminders and a daily job, on Keystone", async () => {
  const client = installPython("openstackclient-10.5.0", ["python-openstackclient==10.5.0"]);
  const [keystone, { tarball }, { url, mails }] = await Promise.all([startKeystone(), packed(), mailbox()]);
  try {
    const due = keystone.users.filter((user) => remindersDue([user]).length > 0);
    const chosen = ["default", BRANCH].map((id) =>
      due.find(({ name, domainId }) => domainId === id && /^user/.test(name)),
    );
    const { api } = await adminOf(keystone);
    for (const { id, name } of chosen) await api("PATCH", `/users/${id}`, { user: { email: `${name}@example.com` } });

    const home = tempFolder();
    const folder = join(home, "reminders");
    const values = {
      "~/reminders": folder,
      "/path/to/pulumi-otc-iam-1.3.0.tgz": tarball,
      "https://keystone.example.com/v3": keystone.authUrl,
    };
    // The page sets these two itself.
    const offline = { ...throwawayBackend(home), PULUMI_BACKEND_URL: undefined, PULUMI_CONFIG_PASSPHRASE: undefined };
    const env = {
      ...offline,
      ...openrcOf(keystone),
      PATH: `${offline.PATH}:${client}`,
      npm_config_prefer_offline: "true",
      npm_config_audit: "false",
    };
    // Only the install may go through the machine's proxy.
    const [install, rest] = typed(blocksOf(PAGE.replace(CLOUD, "")), values, { smtpUrl: url }).split(
      /(?<=^npm install.*\n)/m,
    );
    await succeed("bash", ["-ec", install], { cwd: home, env: { ...globalThis.MACHINE_ENVIRONMENT, ...env } });
    const { output } = await succeed("bash", ["-ec", rest], { cwd: folder, env });

    expect(output).toMatch(/Expiry +\d+ of \d+ users have a password that expires[^]*nobody else is told/);
    expect(output).toMatch(/To mail \(.*user-\d+ in [^]*"reason": ?"noAddress"/);
    const [samples, real] = [mails.slice(0, 5), mails.slice(5)];
    expect(samples.map(({ recipients, subject }) => `${recipients} ${subject.slice(0, 6)}`)).toEqual(
      Array(5).fill("you@example.com [Test]"),
    );
    expect(samples[3].text).toMatch(/has expired[^]*neither can programs/);
    const digest = real.pop();
    expect(real.map(({ recipients, text }) => `${recipients} ${/Account: (\w+)/.exec(text)[1]}`).sort()).toEqual(
      chosen.map(({ name, domainId }) => `${name}@example.com ${domainId === "default" ? "Default" : "Branch"}`).sort(),
    );
    expect(digest).toMatchObject({ recipients: ["it@example.com"], subject: "Password reminders for 127.0.0.1" });
    expect(digest.text.match(/^- .* in (Default|Branch): .*Europe\/Berlin/gm)).toHaveLength(due.length);

    // Cron gives a job next to no environment, and mails what it prints.
    const [, job] = /^0 6 \* \* \* (.*)/m.exec(typed(blocksOf(PAGE, "crontab"), values));
    const { PULUMI_HOME, PULUMI_SKIP_UPDATE_CHECK, PULUMI_DISABLE_AUTOMATIC_PLUGIN_ACQUISITION } = offline;
    const cron = { HOME: home, PULUMI_HOME, PULUMI_SKIP_UPDATE_CHECK, PULUMI_DISABLE_AUTOMATIC_PLUGIN_ACQUISITION };
    await succeed("mv", ["node_modules/nodemailer", home], { cwd: folder });
    expect(await run("/bin/sh", ["-c", job], { cwd: home, env: cron })).toMatchObject({
      code: 1,
      output: expect.stringContaining("Run `npm install nodemailer`"),
    });
  } finally {
    await keystone.stop();
  }
});

test("the commands of the example's README run as written, with the walk-through's access key", async () => {
  const { iam, arrivals, smtpUrl, webhookUrl } = await company([person("amy", 0, { passwordExpiresAt: inDays(7.5) })]);
  const values = {
    "OS_REGION_NAME=eu-de": `OS_AUTH_URL=${iam.env.OS_AUTH_URL}`,
    "your-access-key": iam.credentials.accessKey,
    "your-secret-key": iam.credentials.secretKey,
  };
  const readme = blocksOf(read("examples/password-reminders/README.md"));
  const commands = typed(`${blocksOf(CLOUD)}. ./job.env\n${readme}`, values, { smtpUrl, webhookUrl });
  const env = { ...throwawayBackend(tempFolder()), PULUMI_NODEJS_TRANSPILE_ONLY: "true" };
  await succeed("bash", ["-ec", commands], { cwd: await copyOfExample("password-reminders"), env });
  expect(arrivals()).toEqual({ chat: [["amy 7 days"]], mail: ["amy 7 days"] });
});
