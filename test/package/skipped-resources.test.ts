// What the engine makes of our resources when it skips them, after a failure or outside --target.
import { fakeIam } from "../support/resources";
import { AFTER_A_FAILURE, LIST_TYPE, namesIn, Stack } from "../support/stack";

const accountOf = (...names) => fakeIam({ users: names.map((name) => ({ name })) });

test("a list that the engine skips claims no newcomers, and no dependant comes or goes", async () => {
  const iam = await accountOf("old");
  const stack = await Stack.installed(AFTER_A_FAILURE, iam.env);
  const welcomed = async () => namesIn(await stack.resources("test:index:Welcome"));
  await stack.up();
  iam.users.push({ name: "recent" });
  await stack.up();
  expect(await welcomed()).toEqual(["recent"]);

  stack.env.BREAK = "yes";
  stack.write(`${AFTER_A_FAILURE}
    list.names.apply((names) => new pulumi.ComponentResource("test:index:Unrelated", names.join()));`);
  expect(await stack.failing("up --yes --skip-preview --continue-on-error")).toContain('UserList "list" was skipped');
  expect(await welcomed()).toEqual(["recent"]);
  expect(namesIn(await stack.resources("test:index:Unrelated"))).toEqual(["old,recent"]);

  stack.write('new iam.UserList("new").added.apply((names) => console.log("added:", JSON.stringify(names)));');
  expect(await stack.pulumi("up --yes --skip-preview --target **::recent")).toContain("added: []");
});

test("a dependency that cannot be created skips lists and reminders, and no dependant goes", async () => {
  const stack = await Stack.installed(
    `const create = async () => { throw new Error("It broke"); };
     const dependsOn = process.env.BREAK ? [new pulumi.dynamic.Resource({ create }, "first", {})] : [];
     const list = new iam.UserList("list", {}, { dependsOn });
     if (process.env.BREAK) new iam.UserList("new", {}, { dependsOn });
     if (process.env.BREAK) new (require("pulumi-otc-iam/reminders").PasswordReminders)("reminders", {}, { dependsOn });
     if (!process.env.UNUSED) list.names.apply((names) => names.forEach((name) => new pulumi.ComponentResource("test:index:Home", name)));`,
    (await accountOf("old")).env,
  );
  const update = "up --yes --skip-preview --continue-on-error";
  await stack.up();
  stack.env.BREAK = "yes";
  expect(await stack.failing(update)).toContain('UserList "list" was skipped');
  expect(namesIn(await stack.resources("test:index:Home"))).toEqual(["old"]);

  stack.env.UNUSED = "yes";
  const output = await stack.failing(update);
  expect(output).toContain("It broke");
  expect(output).not.toMatch(/TypeError|Cannot|was skipped/);
  expect((await stack.resources(LIST_TYPE)).map(({ outputs }) => Object.keys(outputs.users).length)).toEqual([1]);
});
