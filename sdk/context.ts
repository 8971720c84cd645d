import type * as pulumi from "@pulumi/pulumi";
import { type Context, stderrLog } from "../provider/iam/context";
import { withoutColours } from "../provider/iam/engine";
import { IamError } from "../provider/iam/errors";
import { SECRET_KEYS } from "../provider/iam/schema/connection";
import { unknownWord } from "../provider/iam/schema/validate";
import { NAMESPACES } from "../provider/iam/settings/stack-config";
import type { CallOptions } from "./options";
import { checkInheritedProviders, choosesAccount, providerOptionError } from "./providers";
import { currentStore, hasEngine, isBesideStack, isInlineProgram } from "./stack";

// Loaded only within a stack, since it takes longer to load than a list takes to read.
const pulumiSdk = (): typeof pulumi => require("@pulumi/pulumi");
const inline = (): typeof import("./inline") => require("./inline");

// A process that a stack's program has started inherits the config, and the SDK reads it from there.
const isPulumiInUse = (): boolean => currentStore() !== undefined || Boolean(process.env.PULUMI_CONFIG);

export function checkOptions(opts: object, known: string[]): void {
  const [stray] = Object.entries(opts).find(([key, value]) => value !== undefined && !known.includes(key)) ?? [];
  if (stray === undefined) return;
  if (stray === "provider") throw providerOptionError();
  throw new IamError("INVALID_ARGUMENT", `Invalid options: ${unknownWord("option", stray, known)}`);
}

/** Calls a function with what its host lends it, if its options can be honoured. */
export function callInContext<Result>(
  call: (args: unknown, context: Context) => Promise<Result>,
  args: unknown,
  opts: CallOptions = {},
): Promise<Result> {
  async function checkAndCall(): Promise<Result> {
    checkOptions(opts, ["parent"]);
    const context = hostContext(opts.parent);
    checkInheritedProviders(opts.parent, args, context.log);
    if (isBesideStack() && !choosesAccount(args)) warnOnce(context, CONFIG_UNSEEN);
    return call(args, context);
  }
  const result = checkAndCall().catch((error: unknown) => {
    // Pulumi prints the frames where an Output feeds a resource, and Node.js 20.20 takes 15 s to colour one of Pulumi's own.
    if (error instanceof IamError && isPulumiInUse()) error.stack = String(error);
    throw error;
  });
  if (isInlineProgram()) void inline().keepRunOpen(result);
  return result;
}

/** The stack's config and log, or what stands for them in a plain script. Messages are shown under `resource`. */
export function hostContext(resource?: pulumi.Resource): Context {
  if (!isPulumiInUse() || isBesideStack()) return { log: stderrLog };
  const { runtime, log } = pulumiSdk();
  const config = runtime.allConfig();
  if (!hasEngine()) return { config, log: stderrLog };

  const context: Context = {
    config,
    log: {
      debug: (message) => (stderrLog.debug(message), void log.debug(withoutColours(`otc-iam: ${message}`), resource)),
      info: (message) => void log.info(withoutColours(message), resource),
      warn: (message) => void log.warn(withoutColours(message), resource),
    },
  };
  warnOfPlainCredentials(context);
  return context;
}

const CONFIG_UNSEEN =
  "A stack's config cannot be seen in a dynamic provider, or in a hook or anywhere else outside an inline program. " +
  "So this call takes the account from the OS_* variables or clouds.yaml. Choose it with the argument connection.";

const warnings = new WeakMap<object, Set<string>>();

/** Once for each run of a stack, of which one process may have several. */
function warnOnce({ log }: Context, message: string): void {
  const run = currentStore() ?? globalThis;
  const given = warnings.get(run) ?? new Set();
  if (!given.has(message)) log.warn(message);
  warnings.set(run, given.add(message));
}

/** Pulumi copies the stack's whole config into the state of any stack that has a dynamic resource. */
function warnOfPlainCredentials(context: Context): void {
  const { isConfigSecret } = pulumiSdk().runtime as { isConfigSecret?(key: string): boolean };
  for (const key of NAMESPACES.flatMap((namespace) => SECRET_KEYS.map((name) => `${namespace}:${name}`))) {
    const value = context.config?.[key];
    const isPath = key.endsWith(":key") && !value?.includes("-----BEGIN");
    if (!value || isPath || isConfigSecret?.(key) !== false) continue;
    warnOnce(
      context,
      `${key} is not a secret, so it is readable in the stack's config and state. Run \`pulumi config set --secret ${key}\`.`,
    );
  }
}
