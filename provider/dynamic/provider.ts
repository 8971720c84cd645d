import { isDeepStrictEqual } from "node:util";
import type { dynamic } from "@pulumi/pulumi";
import { stderrLog } from "../iam/context";
import { refuseUnread, UNKNOWN, withoutFrames } from "../iam/engine";
import { IamError } from "../iam/errors";
import { changeAtRefresh, changeAtUpdate } from "./changes";
import { FORMAT_VERSION, type State, STATE_KEYS } from "./state";
import { summarize } from "./summary";

/** The program has read the users by the time that it registers the resource, or has failed to. */
export type Inputs = Omit<State, "users"> & { users?: State["users"] | typeof UNKNOWN; failure?: string };

/** The life of a UserList. It has no `delete`, because nothing in the cloud stands for a list. */
export class UserListProvider implements dynamic.ResourceProvider<Inputs, State> {
  constructor(private readonly config: dynamic.Config) {}

  /** Adds `added` and `removed` to the inputs, which a preview hands to dependants as the outputs. */
  async check(olds: Partial<Inputs>, news: Inputs): Promise<dynamic.CheckResult<Inputs>> {
    // Only a preview has unknowns, and it saves nothing.
    const saved = olds as Partial<State>;
    assertReadable(saved);
    // No property is named, because the engine would print its value.
    if (news.failure && news.failure !== UNKNOWN) return { failures: [{ property: "", reason: news.failure }] };
    // A dependency was not created. After its failure the engine skips the list, so this is no place to refuse.
    if (news.users === undefined) return { inputs: stateOf(news) };
    if (news.users === UNKNOWN) return { inputs: stateOf({ ...news, __change: UNKNOWN }) };
    const inputs = stateOf({ ...news, __change: changeAtUpdate(saved, news.users) });
    print(summarize(saved, inputs));
    return { inputs };
  }

  /** A pending change counts, since Pulumi rewrites the outputs that hold it only in an update. */
  async diff(_id: string, olds: State, news: Inputs): Promise<dynamic.DiffResult> {
    return { changes: STATE_KEYS.some((key) => !isDeepStrictEqual(olds[key], news[key])) };
  }

  async create(inputs: Inputs): Promise<dynamic.CreateResult<State>> {
    if (!inputs.users) refuseUnread();
    return { id: "users", outs: stateOf(inputs) };
  }

  async update(_id: string, _olds: State, news: Inputs): Promise<dynamic.UpdateResult<State>> {
    if (!news.users) refuseUnread();
    return { outs: stateOf(news) };
  }

  /** A refresh. It is the one step that goes to the server from the provider's process. */
  async read(id: string, props?: State): Promise<dynamic.ReadResult<State>> {
    // Only an import comes without a state, and UserList refuses to be imported.
    const state = props!;
    assertReadable(state);
    if (state.connection === "withheld")
      return keep(id, state, "its inline connection holds a credential or a path, which the state does not keep");
    const { refreshUsers } = require("./snapshot") as typeof import("./snapshot");
    const users = await refreshUsers(state, state.connection, this.config).catch(throwWithoutFrames);
    if (!users)
      return keep(id, state, "its settings are in the stack's config, which an explicit provider does not get");
    const current = { ...state, users, __change: changeAtRefresh(state, users) };
    print(summarize(state, current));
    return { id, props: stateOf(current), inputs: stateOf(current) };
  }
}

function keep(id: string, state: State, why: string): dynamic.ReadResult<State> {
  stderrLog.warn(`This UserList was not refreshed: ${why}. \`pulumi preview\` and \`pulumi up\` read today's users.`);
  return { id, props: stateOf(state) };
}

function stateOf(props: object): State {
  const kept: string[] = [...STATE_KEYS, "__label", "__hasOwnProvider"];
  return Object.fromEntries(Object.entries(props).filter(([key]) => kept.includes(key))) as State;
}

/** Pulumi shows what a provider prints under "Diagnostics". */
function print(lines: string[]): void {
  if (lines.length > 0) console.error("%s", lines.join("\n"));
}

function throwWithoutFrames(error: unknown): never {
  throw error instanceof IamError ? withoutFrames(error, error.code) : error;
}

function assertReadable({ formatVersion = FORMAT_VERSION }: Partial<State>): void {
  if (formatVersion <= FORMAT_VERSION) return;
  const problem = `This UserList was saved in format ${formatVersion}, and this pulumi-otc-iam reads up to ${FORMAT_VERSION}.`;
  throwWithoutFrames(new IamError("NEWER_STATE", `${problem} Upgrade the package.`));
}
