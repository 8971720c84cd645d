// Which stack a call belongs to. Every copy of Pulumi's SDK, bundled or not, keeps its state on `globalThis`
// (runtime/state.js), so the stack is found without loading the SDK.
import type { AsyncLocalStorage } from "node:async_hooks";

/** The SDK's state for one run of one stack. */
export interface Store {
  settings?: { options?: { engineAddr?: string; monitorAddr?: string } };
  config?: { PULUMI_CONFIG?: string };
}

interface SdkState {
  /** Has a store for each inline program. */
  asyncLocalStorage?: Partial<AsyncLocalStorage<Store>>;
  globalStore?: Store;
  /** The root of the stack that started last. */
  stackResource?: unknown;
}

const sdkState = globalThis as SdkState;

/** Undefined in a program that has not loaded Pulumi. */
export function currentStore(): Store | undefined {
  // Another library may have a global of that name.
  return [sdkState.asyncLocalStorage?.getStore?.(), sdkState.globalStore].find((store) => store?.settings?.options);
}

/** Whether this is a program that the Automation API runs in its own process. */
export const isInlineProgram = (): boolean => hasEngine() && currentStore() !== sdkState.globalStore;

/** False under mocks too. The SDK's `hasEngine` is false in an inline program. */
export const hasEngine = (): boolean => Boolean(currentStore()?.settings?.options?.engineAddr);

/**
 * Whether the call is made for a stack whose config it cannot see. A dynamic provider has a process of its own, and
 * Pulumi calls the hooks and transforms of an inline program outside that program's store.
 */
export function isBesideStack(): boolean {
  const { settings, config } = currentStore() ?? {};
  if (settings?.options?.monitorAddr || (config?.PULUMI_CONFIG || "{}") !== "{}") return false;
  const isDynamicProvider = /[\\/]cmd[\\/]dynamic-provider([\\/]|$)/.test(process.argv[1] ?? "");
  return isDynamicProvider || sdkState.stackResource !== undefined;
}
