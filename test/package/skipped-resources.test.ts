// What the engine makes of our resources when it skips them, after a failure or outside --target.
// CLIs and SDKs differ in how they report that, and users pair any with any.
import { pathWithNewestPulumi } from "../../scripts/tools/pulumi";
import { ENDS, pathWith } from "../../scripts/tools/runtimes";
import { company, day, person, told } from "../support/office";
import { projectAt } from "../support/package";
import { accountOf } from "../support/resources";
import { AFTER_A_FAILURE, BREAKABLE, JAVASCRIPT_PROJECT, LIST_TYPE, namesIn, Stack } from "../support/stack";

const KEEP_GOING = "up --yes --skip-preview --continue-on-error";

/** While the variable BREAK is set, `dependsOn` holds a new resource that cannot be created. */
const UNCREATABLE = `
  const create = async () => { throw new Error("It broke"); };
  const dependsOn = process.env.BREAK ? [new pulumi.dynamic.Resource({ create }, "first", {})] : [];`;

describe.each([
  ["usual", "oldest"],
  ["usual", "newest"],
  ["newest", "oldest"],
  ["newest", "newest"],
])("with the %s CLI and the %s SDK", (cli, end) => {
  async function stackOf(program, env = {}) {
    const stack = new Stack(await projectAt(end, JAVASCRIPT_PROJECT));
    const path = pathWith(ENDS[end].node, stack.env.PATH);
    Object.assign(stack.env, env, { PATH: cli === "newest" ? pathWithNewestPulumi(path) : path });
    await stack.pulumi("stack init test");
    return stack.write(program);
  }

  test("a list that a failure skips claims no newcomers, and no dependant comes or goes", async () => {
    const iam = await accountOf("old");
    const stack = await stackOf(AFTER_A_FAILURE, iam.env);
    const welcomed = async () => namesIn(await stack.resources("test:index:Welcome"));
    await stack.up();
    iam.users.push({ name: "recent" });
    await stack.up();
    expect(await welcomed()).toEqual(["recent"]);

    stack.env.BREAK = "yes";
    stack.write(`${AFTER_A_FAILURE}
      list.names.apply((names) => new pulumi.ComponentResource("test:index:Unrelated", names.join()));`);
    expect(await stack.failing(KEEP_GOING)).toContain('UserList "list" was skipped');
    expect(await welcomed()).toEqual(["recent"]);
    expect(namesIn(await stack.resources("test:index:Unrelated"))).toEqual(["old,recent"]);

    iam.users.push({ name: "latest" });
    expect(await stack.failing(KEEP_GOING)).toContain('UserList "list" was skipped');
    expect(await welcomed()).toEqual(["recent"]);

    stack.env.BREAK = "";
    await stack.up();
    expect(await welcomed()).toEqual(["latest"]);
  });

  test("a list whose own update fails deletes no dependant", async () => {
    const iam = await accountOf("old");
    const stack = await stackOf(
      `const hook = new pulumi.ResourceHook("refuse", () => { throw new Error("It broke"); });
       const list = new iam.UserList("list", {}, { hooks: { beforeUpdate: [hook] } });
       list.added.apply((names) => names.forEach((name) => new pulumi.ComponentResource("test:index:Welcome", name)));`,
      iam.env,
    );
    await stack.up();
    iam.users.push({ name: "recent" });
    expect(await stack.failing(KEEP_GOING)).toContain("It broke");
    expect(namesIn(await stack.resources("test:index:Welcome"))).toEqual(["old"]);
  });

  test("a new list that the run leaves out has no newcomers, and new reminders have reached nobody", async () => {
    const { iam } = await company([person("old", 7)]);
    const stack = await stackOf('new pulumi.ComponentResource("test:index:Other", "other");', iam.env);
    await stack.up();
    stack.write(`
      new pulumi.ComponentResource("test:index:Other", "other");
      const { names, added } = new iam.UserList("new");
      const { PasswordReminders } = require("pulumi-otc-iam/reminders");
      const { unreached } = new PasswordReminders("reminders", { asOf: "${day(0)}" });
      pulumi.jsonStringify({ names, added, unreached: unreached[0].name }).apply(console.log);`);
    for (const command of ["up --target **::other", "refresh --run-program", "destroy --run-program"]) {
      expect(await stack.pulumi(`${command} --yes`)).toContain('{"names":["old"],"added":[],"unreached":"old"}');
    }
  });

  test("a dependency that cannot be created skips lists, and no dependant goes", async () => {
    const stack = await stackOf(
      `${UNCREATABLE}
       const list = new iam.UserList("list", {}, { dependsOn });
       if (process.env.BREAK) new iam.UserList("new", {}, { dependsOn });
       if (!process.env.UNUSED) list.names.apply((names) => names.forEach((name) => new pulumi.ComponentResource("test:index:Home", name)));`,
      (await accountOf("old")).env,
    );
    await stack.up();
    stack.env.BREAK = "yes";
    expect(await stack.failing(KEEP_GOING)).toContain('UserList "list" was skipped');
    expect(namesIn(await stack.resources("test:index:Home"))).toEqual(["old"]);

    stack.env.UNUSED = "yes";
    const output = await stack.failing(KEEP_GOING);
    expect(output).toContain("It broke");
    expect(output).not.toMatch(/TypeError|Cannot|was skipped/);
    expect((await stack.resources(LIST_TYPE)).map(({ outputs }) => Object.keys(outputs.users).length)).toEqual([1]);
  });

  // The usual CLI ends the update as soon as it skips a component, so a list in this program might never be reached.
  test("a dependency that cannot be created skips new reminders, which send and record nothing", async () => {
    const { iam, smtpUrl, arrivals } = await company([person("amy", 7)]);
    const args = { asOf: day(0), mail: { smtpUrl, from: "iam@example.com" } };
    const stack = await stackOf(
      `${UNCREATABLE}
       const { PasswordReminders } = require("pulumi-otc-iam/reminders");
       new PasswordReminders("reminders", ${JSON.stringify(args)}, { dependsOn });`,
      { ...iam.env, BREAK: "yes" },
    );
    const output = await stack.failing(KEEP_GOING);
    expect(output).toContain("It broke");
    expect(output).not.toMatch(/TypeError|Cannot/);
    expect(arrivals()).toEqual(told());
    expect(await stack.resources("pulumi-nodejs:dynamic/otc-iam:ReminderRecord")).toEqual([]);
  });

  // An argument, unlike `dependsOn`, makes the engine skip the record alone, so every CLI goes on.
  test("reminders that a failure skips call nobody unreached, and no dependant goes", async () => {
    const { iam, smtpUrl, arrivals } = await company([person("amy", 7)]);
    const args = { asOf: day(0), mail: { smtpUrl, from: "iam@example.com" } };
    const stack = await stackOf(
      `${BREAKABLE}
       const create = async () => { throw new Error("It broke"); };
       const source = process.env.NEW ? new pulumi.dynamic.Resource({ create }, "second", {}).id : first.urn;
       const { PasswordReminders } = require("pulumi-otc-iam/reminders");
       const reminders = new PasswordReminders("reminders", { ...${JSON.stringify(args)}, exclude: [source] });
       const make = (type) => (users) => users.forEach(({ name }) => new pulumi.ComponentResource(type, name));
       reminders.due.apply(make("test:index:Ticket"));
       if (process.env.UNREACHED) reminders.unreached.apply(make("test:index:Call"));`,
      iam.env,
    );
    const tickets = async () => namesIn(await stack.resources("test:index:Ticket"));
    await stack.up();
    expect(arrivals()).toEqual({ chat: [], mail: told("amy 7 days").mail });

    stack.env.BREAK = "yes";
    expect(await stack.failing(KEEP_GOING)).not.toMatch(/got no mail|was skipped/);
    expect(await tickets()).toEqual(["amy"]);

    stack.env.UNREACHED = "yes";
    expect(await stack.failing(KEEP_GOING)).toContain('PasswordReminders "reminders" was skipped');
    expect(await stack.resources("test:index:Call")).toEqual([]);

    Object.assign(stack.env, { BREAK: "", UNREACHED: "", NEW: "yes" });
    expect(await stack.failing(KEEP_GOING)).toContain('PasswordReminders "reminders" was skipped');
    expect(await tickets()).toEqual(["amy"]);
    expect(arrivals()).toEqual(told());
  });

  test("excluding a new dependency makes neither a list nor the reminders forget anything", async () => {
    const { iam, smtpUrl, webhookUrl, arrivals } = await company([person("amy", 7)]);
    const args = { asOf: day(0), mail: { smtpUrl, from: "iam@example.com" }, chat: { webhookUrl } };
    const stack = await stackOf(
      `const create = async () => ({ id: "x" });
       const dependsOn = process.env.LATER ? [new pulumi.dynamic.Resource({ create }, "first", {})] : [];
       const list = new iam.UserList("list", {}, { dependsOn: process.env.LATER === "list" ? dependsOn : [] });
       list.added.apply((names) => names.forEach((name) => new pulumi.ComponentResource("test:index:Welcome", name)));
       const { PasswordReminders } = require("pulumi-otc-iam/reminders");
       const exclude = process.env.LATER === "reminders" ? dependsOn.map(({ id }) => id) : [];
       new PasswordReminders("reminders", { ...${JSON.stringify(args)}, exclude });`,
      iam.env,
    );
    await stack.up();
    iam.users.push(person("bea", 90));
    await stack.up();
    expect(arrivals()).toEqual(told("amy 7 days"));

    for (const LATER of ["list", "reminders"]) {
      stack.env.LATER = LATER;
      expect(await stack.failing("up --yes --skip-preview --exclude **::first")).toContain("users were not read");
      stack.env.LATER = "";
      await stack.up();
      expect(namesIn(await stack.resources("test:index:Welcome"))).toEqual(["bea"]);
      expect(arrivals()).toEqual(told());
    }
  });

  test("reminders that are skipped send nothing, and the next update sends each once", async () => {
    const { iam, smtpUrl, webhookUrl, arrivals } = await company([person("amy", 7)]);
    const args = {
      connection: iam.connection,
      asOf: day(0),
      mail: { smtpUrl, from: "iam@example.com" },
      chat: { webhookUrl },
    };
    const stack = await stackOf(`${BREAKABLE}
      const { PasswordReminders } = require("pulumi-otc-iam/reminders");
      exports.unreached = new PasswordReminders("reminders", ${JSON.stringify(args)}, { dependsOn: first }).unreached;`);
    await stack.pulumi("up --yes --skip-preview --target **::first");
    expect(arrivals()).toEqual(told());
    await stack.up();
    expect(arrivals()).toEqual(told("amy 7 days"));

    iam.users.push(person("bea", 7));
    await stack.pulumi("refresh --yes --skip-preview --run-program");
    stack.env.BREAK = "yes";
    expect(await stack.failing(KEEP_GOING)).not.toContain("TypeError");
    expect(arrivals()).toEqual(told());
    stack.env.BREAK = "";
    await stack.up();
    expect(arrivals()).toEqual(told("bea 7 days"));
  });
});
