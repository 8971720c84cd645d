// One process that lists users: `list.js ours|digest|floor|libraries [ROUNDS]`. It prints how many, or what the rounds cost.
const sdk = (): typeof import("../sdk") => require("../sdk");

const contenders = {
  async ours(): Promise<number> {
    return (await sdk().getUsers()).users.length;
  },
  async digest(): Promise<number> {
    const { id, users } = await sdk().getUsers();
    return id ? users.length : 0;
  },
  /** The least that any client must do: no sign-in, no validation, no order. */
  async floor(): Promise<number> {
    const { request } = require("undici") as typeof import("undici");
    const { body } = await request(`${process.env.OS_AUTH_URL}/users`);
    return (JSON.parse(await body.text()) as { users: unknown[] }).users.length;
  },
  /** The least that a new process with our libraries must do. */
  libraries(): Promise<number> {
    require("zod");
    return contenders.floor();
  },
};

async function main(name: keyof typeof contenders, rounds: number): Promise<void> {
  if (!rounds) return console.log(await contenders[name]());
  const { race } = require("./measure") as typeof import("./measure");
  const [time] = await race([contenders[name]], rounds, Math.ceil(rounds / 4));
  console.log(JSON.stringify({ time, megabytes: process.resourceUsage().maxRSS / 1024 }));
}

void main(process.argv[2] as keyof typeof contenders, Number(process.argv[3]));
