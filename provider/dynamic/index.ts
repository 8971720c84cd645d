// The dynamic provider behind UserList. Stacks load this module by the text in stored-provider.ts,
// so its path and the names and parameters of its functions are fixed for good.
import { isDeepStrictEqual } from "node:util";
import { stderrLog } from "../iam/context";
import { IamError } from "../iam/errors";
import { changeSince, FORMAT_VERSION, type State, STATE_KEYS } from "./state";

/** What Pulumi passes in place of a value that a preview does not know yet. */
const UNKNOWN = "04da6b54-80e4-46f7-96ec-b56ff0331ba9";

/** The program has read the users by the time that it registers the resource, or has failed to. */
type Inputs = Omit<State, "users"> & { users: State["users"] | typeof UNKNOWN; failure?: string };

function stateOf(props: object): State {
  return Object.fromEntries(STATE_KEYS.map((key) => [key, (props as State)[key]])) as unknown as State;
}

/** Adds `added` and `removed` to the inputs, which a preview hands to dependants as the outputs. */
export function check(olds: Partial<State>, news: Inputs): { inputs?: object; failures?: { reason: string }[] } {
  assertReadable(olds);
  // No property is named, because the engine would print its value.
  if (news.failure && news.failure !== UNKNOWN) return { failures: [{ reason: news.failure }] };
  return { inputs: { ...stateOf(news), __change: news.users === UNKNOWN ? UNKNOWN : changeSince(olds, news.users) } };
}

export function diff(_id: string, olds: State, news: Inputs): { changes: boolean } {
  return { changes: !isDeepStrictEqual(stateOf(olds), stateOf(news)) };
}

export function create(inputs: State): { id: string; outs: State } {
  return { id: "users", outs: stateOf(inputs) };
}

export function update(_id: string, _olds: State, news: State): { outs: State } {
  return { outs: stateOf(news) };
}

export async function read(
  id: string,
  state: State,
  config: { get(key: string): unknown },
): Promise<{ id: string; props: State; inputs?: State }> {
  assertReadable(state);
  if (state.connection === "withheld") {
    stderrLog.warn(
      "This UserList was not refreshed: its inline connection holds a credential or a path, which the state does not keep. " +
        "`pulumi preview` and `pulumi up` read today's users.",
    );
    return { id, props: stateOf(state) };
  }
  const { refreshUsers } = require("./snapshot") as typeof import("./snapshot");
  const users = await refreshUsers(state, state.connection, config).catch(throwWithoutFrames);
  const refreshed = { ...state, users, __change: changeSince(state, users) };
  return { id, props: stateOf(refreshed), inputs: stateOf(refreshed) };
}

/** Pulumi's host prints `${error}: ${error.stack}` before the engine reports the message itself. */
function throwWithoutFrames(error: unknown): never {
  if (error instanceof IamError) Object.assign(error, { stack: error.code, toString: () => "otc-iam" });
  throw error;
}

function assertReadable({ formatVersion = FORMAT_VERSION }: Partial<State>): void {
  if (formatVersion <= FORMAT_VERSION) return;
  const problem = `This UserList was saved in format ${formatVersion}, and this pulumi-otc-iam reads up to ${FORMAT_VERSION}.`;
  throwWithoutFrames(new IamError("NEWER_STATE", `${problem} Upgrade the package.`));
}
