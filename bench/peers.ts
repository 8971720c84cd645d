import { join } from "node:path";
import { installPython, startKeystone } from "../scripts/tools/keystone";
import { cacheFolder, isolatedEnvironment, ROOT, runStep } from "../scripts/tools/machine";
import { listCommand } from "./listing";
import { type Command, type Environment, output, race, ratioRow, type Row, withReplayServer } from "./measure";

interface Client {
  name: string;
  count(env: Environment): Promise<number>;
  /** The most that our time may be, as a share of its time. */
  atMost?: number;
}

const printsCount =
  (command: Command): Client["count"] =>
  async (env) =>
    Number(await output(command, env));
const ours: Client = { name: "ours", count: printsCount(listCommand("ours")) };

/** Each lists users in its default way. */
function installPeers(): Client[] {
  const python = installPython("peers", ["openstacksdk==4.27.0", "python-openstackclient==10.5.0"]);
  const gophercloud = join(cacheFolder("peers"), "gophercloud");
  runStep("go", ["build", "-o", gophercloud, "."], { cwd: join(ROOT, "bench", "gophercloud") });
  const script = "import openstack; print(sum(1 for _ in openstack.connect(load_yaml_config=False).identity.users()))";
  const cli: Command = [join(python, "openstack"), "user", "list", "-f", "value", "-c", "ID"];
  return [
    { name: "openstacksdk 4.27", count: printsCount([join(python, "python"), "-c", script]), atMost: 0.2 },
    {
      name: "openstack CLI 10.5",
      count: async (env) => (await output(cli, env)).trim().split("\n").length,
      atMost: 0.2,
    },
    { name: "gophercloud 2.16", count: printsCount([gophercloud]) },
  ];
}

export function wholeProcess(): Promise<Row[]> {
  const others: Client[] = [...installPeers(), { name: "floor", count: printsCount(listCommand("floor")) }];
  return withReplayServer(10_000, async (env) => {
    const listAll =
      ({ name, count }: Client) =>
      async (): Promise<void> => {
        if ((await count({ ...env, OS_USER_DOMAIN_NAME: "bench" })) !== 10_000)
          throw new Error(`${name} did not list 10,000 users.`);
      };
    const [time, ...times] = await race([ours, ...others].map(listAll), 7);
    return others.map(({ name, atMost }, index) =>
      ratioRow("A whole process, 10,000 users", time!, [name, times[index]!], atMost),
    );
  });
}

export async function completeness(): Promise<Row[]> {
  const peers = installPeers();
  const keystone = await startKeystone();
  try {
    const { authUrl, userName, password, projectName } = keystone.admin;
    const domains = { OS_USER_DOMAIN_NAME: "Default", OS_PROJECT_DOMAIN_NAME: "Default" };
    const env = {
      ...isolatedEnvironment(),
      OS_AUTH_URL: authUrl,
      OS_USERNAME: userName,
      OS_PASSWORD: password,
      OS_PROJECT_NAME: projectName,
      ...domains,
    };
    const total = keystone.users.length;
    const found = await ours.count(env);
    const rows: Row[] = [];
    for (const { name, count } of peers) {
      rows.push([
        `Users found, of Keystone 30's ${total}`,
        String(found),
        `${name}: ${await count(env)}`,
        "",
        `all: ${found === total ? "met" : "missed"}`,
      ]);
    }
    return rows;
  } finally {
    await keystone.stop();
  }
}
