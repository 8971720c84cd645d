import * as pulumi from "@pulumi/pulumi";
import { IamError } from "../provider/iam/errors";
import { lazily } from "../provider/iam/once";
import { isRecord } from "../provider/iam/schema/validate";
import { hasSettings } from "../provider/iam/settings/stack-config";
import { byNameThenId, quote } from "../provider/iam/text";
import { changeAtUpdate } from "../provider/dynamic/changes";
import { type Snapshot, takeSnapshot } from "../provider/dynamic/snapshot";
import { type Change, FORMAT_VERSION, type State } from "../provider/dynamic/state";
import { STORED_PROVIDER } from "../provider/dynamic/stored-provider";
import { hostContext } from "./context";
import type { InputsOf } from "./options";
import { resolveInputs, whenCreated } from "./outputs";
import { checkInheritedProviders, providerOptionError } from "./providers";
import { defineOnDemand, Skippable } from "./skipped";
import type { GetUsersArgs, User } from "./types";

/** The arguments of `getUsers`, as Inputs. */
export type UserListArgs = InputsOf<GetUsersArgs>;

const TYPE = "pulumi-nodejs:dynamic/otc-iam:UserList";
const OUTPUTS = ["users", "ids", "names", "added", "removed"];

/** A list of IAM users that the stack remembers. Each preview and update reads it afresh and shows who joined or left. */
export class UserList extends pulumi.CustomResource {
  /** The users, sorted by name and then id. */
  declare readonly users: pulumi.Output<User[]>;
  /** Their ids, in the same order. */
  declare readonly ids: pulumi.Output<string[]>;
  /** Their names, in the same order. */
  declare readonly names: pulumi.Output<string[]>;
  /** The names that joined since the last update, or at creation everyone. It holds still while nobody joins or leaves. */
  declare readonly added: pulumi.Output<string[]>;
  /** The names that left since the last update. It holds still in the same way. */
  declare readonly removed: pulumi.Output<string[]>;

  /**
   * @param name The resource's name in the stack.
   * @param args Which users to list. An inline credential is not saved.
   * @param opts Naming any output in `additionalSecretOutputs` encrypts them all.
   */
  constructor(name: string, args: UserListArgs = {}, opts: pulumi.CustomResourceOptions = {}) {
    if (opts.import !== undefined || opts.id !== undefined) {
      const problem = `UserList "${name}" cannot be imported, because nothing in the cloud stands for it.`;
      throw new IamError(
        "INVALID_ARGUMENT",
        `${problem} Drop the option, or call getUsers to read users without a resource.`,
      );
    }
    if (opts.provider && !runsDynamicResources(opts.provider)) throw providerOptionError();
    const inputs = inputsFor(
      args,
      opts,
      whenCreated(opts.dependsOn, (resource) => resource === this),
    );
    super(TYPE, name, { ...inputs, __label: name }, opts);

    // Pulumi has just set a property for each input, in the shape of the state.
    const saved = { ...this } as unknown as Saved;
    const list = new Skippable(this, `UserList ${quote(name)}`);
    const byName = lazily(() =>
      list.orInput(saved.users, inputs.users).apply((users) => users ?? inputs.failure.apply(rethrow)),
    );
    const users = lazily(() => byName().apply((all) => Object.values(all).sort(byNameThenId)));
    const change = lazily(() => changeOf(list, saved, byName()));
    defineOnDemand(this, {
      users,
      ids: lazily(() => users().apply((all) => all.map((user) => user.id))),
      names: lazily(() => users().apply((all) => all.map((user) => user.name))),
      added: () => change().added,
      removed: () => change().removed,
    });
  }
}

type Saved = { [Key in keyof State]: pulumi.Output<State[Key]> };

function changeOf(list: Skippable, saved: Saved, byName: Saved["users"]): pulumi.Output<Change> {
  return pulumi
    .all([list.orWithoutPast(saved.__change, { added: [], removed: [] }), byName])
    .apply(([known, users]): Change => known || list.onlyUnderMocks(() => changeAtUpdate({}, users)));
}

/** Pulumi's declarations leave `getPackage` out, though every supported version has it. */
function runsDynamicResources(provider: pulumi.ProviderResource): boolean {
  return (provider as unknown as { getPackage(): string }).getPackage() === "pulumi-nodejs";
}

function rethrow(failure: string | undefined): never {
  throw new pulumi.RunError(failure);
}

/**
 * Reads the users here, in the program, so that no credential reaches the engine. A failure travels as an input
 * for the provider's `check` to report: `destroy --run-program` and updates that target others then go on.
 */
function inputsFor(
  args: UserListArgs,
  opts: pulumi.CustomResourceOptions,
  dependencies: pulumi.Output<unknown>,
): pulumi.Inputs & { users: Saved["users"]; failure: pulumi.Output<string | undefined> } {
  const context = hostContext();
  async function read(plain: unknown): Promise<Partial<Snapshot> & { failure?: string }> {
    try {
      checkInheritedProviders(opts.parent, plain, context.log);
      return await takeSnapshot(plain, context);
    } catch (error) {
      if (error instanceof IamError) return { failure: error.message };
      throw error;
    }
  }
  const reading = pulumi.unsecret(pulumi.all([resolveInputs(args), dependencies]).apply(([plain]) => read(plain)));

  // A secret password says nothing about the users, so it does not hide them.
  const { connection, ...filters } = isRecord(args) ? args : { connection: args, args };
  const askedForSecret = OUTPUTS.some((output) => opts.additionalSecretOutputs?.includes(output));
  const secret = askedForSecret ? Promise.resolve(true) : pulumi.isSecret(resolveInputs(filters));
  const connectionIsSecret = pulumi.isSecret(resolveInputs(connection));
  const ownProvider = opts.provider ?? opts.parent?.getProvider(TYPE);
  return {
    __provider: STORED_PROVIDER,
    ...(ownProvider && hasSettings(context.config) && { __hasOwnProvider: true }),
    formatVersion: FORMAT_VERSION,
    users: secretIf(secret, reading.users) as Saved["users"],
    query: secretIf(secret, reading.query),
    connection: reading.connection?.apply((kept) => (kept === "withheld" ? kept : secretIf(connectionIsSecret, kept))),
    account: reading.account,
    secret,
    // The provider fills this in, and the engine keeps it as secret as it was given.
    __change: secretIf(secret, false),
    failure: reading.apply(({ failure }) => failure),
  };
}

function secretIf(condition: Promise<boolean>, value: unknown): pulumi.Output<unknown> {
  return pulumi.output(condition).apply((isSecret) => (isSecret ? pulumi.secret(value) : value));
}
