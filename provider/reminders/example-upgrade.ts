// Takes over what the example of 1.0.0, 1.1.0 or 1.2.0 has sent. A program cannot read the old state, but a resource
// that takes an old one's place gets its outputs. So one resource takes the place of the example's UserList, and
// learns whose reminders exist. For those users alone, idle resources take the places of the reminders. They go when
// the user is no longer due, so a run that is killed on the way loses nothing.
import { isDeepStrictEqual } from "node:util";
import * as pulumi from "@pulumi/pulumi";
import { isUnknown } from "../iam/engine";
import { defined } from "../iam/schema/defined";
import type { Plan } from "./plan";
import type { Entry, Person } from "./state";
import { storedProvider } from "./stored-provider";

interface Member {
  id: string;
  name: string;
}

/** A UserList has `users` in this shape too. */
interface List {
  users?: Record<string, Member>;
  /** A UserList's note of those whom a refresh has dropped or renamed since the last update. */
  __change?: { pending?: { left: Member[] } };
}

/** The outputs of an old `Reminder`. 1.0.0 saved only the expiry, and 1.1.0 no notes. */
interface OldReminder {
  expiresAt?: string;
  stage?: number;
  /** Why it has to be tried again. */
  failure?: string | null;
  /** For the chat, the digest's line. For a mail, a refusal, whose key is the user's id and the address. */
  notes?: { key: string }[];
}

/** Keeps the old list's users for as long as they are due. All of them stay while nobody knows who is. */
export const exampleList = {
  async check(olds: List, { due }: { due?: string[] }): Promise<pulumi.dynamic.CheckResult<List>> {
    const stillDue = due && !isUnknown(due) ? new Set(due) : undefined;
    // The later of two with one id wins, and that is the name by which the last update knew the user.
    const members = [...Object.values(olds.users ?? {}), ...(olds.__change?.pending?.left ?? [])];
    const kept = members.filter(({ id }) => stillDue?.has(id) ?? true);
    return { inputs: { users: Object.fromEntries(kept.map(({ id, name }) => [id, { id, name }])) } };
  },
  async diff(_id: string, olds: List, news: List): Promise<pulumi.dynamic.DiffResult> {
    return { changes: !isDeepStrictEqual(olds.users, news.users) };
  },
  create: async ({ users }: List): Promise<pulumi.dynamic.CreateResult> => ({ id: "users", outs: { users } }),
  update: async (_id: string, _olds: List, { users }: List): Promise<pulumi.dynamic.UpdateResult> => ({
    outs: { users },
  }),
};

/** It never changes, so it keeps the old outputs, and a preview knows them. One that had no forerunner has none. */
export const exampleLeftover = {
  check: async (): Promise<pulumi.dynamic.CheckResult> => ({ inputs: {} }),
  diff: async (): Promise<pulumi.dynamic.DiffResult> => ({ changes: false }),
  create: async (): Promise<pulumi.dynamic.CreateResult> => ({ id: "none", outs: {} }),
  update: async (_id: string, olds: object): Promise<pulumi.dynamic.UpdateResult> => ({ outs: olds }),
};

class Resource extends pulumi.CustomResource {}

/** The entries for the record. `plan` is undefined if the users could not be read. */
export function inheritFromExample(
  name: string,
  parent: pulumi.Resource,
  plan: pulumi.Output<Plan | undefined>,
): pulumi.Output<Entry[]> {
  const list = new Resource(
    "pulumi-nodejs:dynamic/otc-iam:ExampleList",
    name,
    {
      __provider: storedProvider("exampleList"),
      due: plan.apply((known) => known && Object.values(known.due).map(({ id }) => id)),
      users: undefined,
    },
    {
      parent,
      aliases: [{ type: "pulumi-nodejs:dynamic/otc-iam:UserList", name: "expiring", parent: pulumi.rootStackResource }],
    },
  ) as Resource & { users: pulumi.Output<List["users"]> };

  const leftovers = list.users.apply((users = {}) => readLeftovers(Object.values(users)));
  return pulumi.all([leftovers, plan]).apply(([{ posted, reminders }, known]) => {
    const postedKeys = new Set(posted);
    const byId = new Map(reminders.map((reminder) => [reminder.id, reminder]));
    return Object.values(known?.due ?? {}).flatMap((person) => {
      const old = byId.get(person.id);
      return old ? entryOf(person, old, postedKeys, known!.firstStage) : [];
    });
  });
}

interface OldReminders {
  id: string;
  chat: OldReminder;
  mail: OldReminder;
}

async function readLeftovers(members: Member[]): Promise<{ posted: string[]; reminders: OldReminders[] }> {
  if (members.length === 0) return { posted: [], reminders: [] };
  // Before 1.2.0 a reminder was named by the user's name and the start of the id. Only one resource may claim a name.
  const formerNames = members.map(({ id, name }) => `${name.replace(/[^\w.-]/g, "_")}-${id.slice(0, 8)}`);
  const reading = members.map(async ({ id }, index) => {
    const former = formerNames.indexOf(formerNames[index]!) === index ? [formerNames[index]!] : [];
    const [chat, mail] = ["", "-mail"].map((suffix) => {
      const aliases = former.map((name) => ({ name: name + suffix }));
      const keys: (keyof OldReminder)[] = ["expiresAt", "stage", "failure", "notes"];
      return outputsOf<OldReminder>("Reminder", encodeURIComponent(id) + suffix, keys, aliases);
    });
    return { id, chat: await chat!, mail: await mail! };
  });
  const reminders = await Promise.all(reading);
  // The old digest depends on the reminders. Under `--target`, Pulumi refuses one of them that comes after it.
  const { keys = [] } = await outputsOf<{ keys?: string[] }>("Digest", "digest", ["keys"]);
  return { posted: keys, reminders };
}

/** Registers a resource in the place of one of the example's, at the top of the stack. */
async function outputsOf<Old>(
  type: string,
  name: string,
  keys: (keyof Old)[],
  aliases: pulumi.Alias[] = [],
): Promise<Old> {
  const props = {
    __provider: storedProvider("exampleLeftover"),
    ...Object.fromEntries(keys.map((key) => [key, undefined])),
  };
  const resource = new Resource(`pulumi-nodejs:dynamic/example:${type}`, name, props, { aliases });
  // A preview takes an output that is absent for unknown, and would run no `apply`. Here absent means absent.
  const outputs = resource as unknown as Record<keyof Old, { promise(): Promise<unknown> }>;
  return Object.fromEntries(await Promise.all(keys.map(async (key) => [key, await outputs[key].promise()]))) as Old;
}

/**
 * A refused mail is tried again, because the example took a server's words for proof that a mailbox is gone.
 * 1.0.0 had one reminder, which counts as the first stage.
 */
function entryOf(
  { id, expiresAt }: Person,
  { chat, mail }: OldReminders,
  posted: Set<string>,
  firstStage: number,
): Entry {
  const isDone = (old: OldReminder): boolean => old.expiresAt === expiresAt && !old.failure;
  const isPosted = ({ key }: { key: string }): boolean => posted.has(key);
  return defined({
    id,
    expiresAt,
    mailed: isDone(mail) && !mail.notes?.length ? mail.stage : undefined,
    chat: {
      stage: isDone(chat) && (chat.notes ?? []).every(isPosted) ? (chat.stage ?? firstStage) : undefined,
      refused: mail.notes?.find(isPosted)?.key.slice(id.length + 1),
    },
  });
}
