// `pulumi-otc-iam/provider`. The text in stored-provider.ts calls these functions with Pulumi's arguments and then the
// stack's config, so this module's path and their names and parameters are fixed for good.
import type { dynamic } from "@pulumi/pulumi";
import { type Inputs, UserListProvider } from "./provider";
import type { State } from "./state";

export function check(
  olds: Partial<State>,
  news: Inputs,
  config: dynamic.Config,
): Promise<dynamic.CheckResult<Inputs>> {
  return new UserListProvider(config).check(olds, news);
}

export function diff(id: string, olds: State, news: Inputs, config: dynamic.Config): Promise<dynamic.DiffResult> {
  return new UserListProvider(config).diff(id, olds, news);
}

export function create(inputs: Inputs, config: dynamic.Config): Promise<dynamic.CreateResult<State>> {
  return new UserListProvider(config).create(inputs);
}

export function update(
  id: string,
  olds: State,
  news: Inputs,
  config: dynamic.Config,
): Promise<dynamic.UpdateResult<State>> {
  return new UserListProvider(config).update(id, olds, news);
}

export function read(id: string, state: State, config: dynamic.Config): Promise<dynamic.ReadResult<State>> {
  return new UserListProvider(config).read(id, state);
}
