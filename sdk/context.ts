import { type Context, stderrLog } from "../provider/iam/context";
import { IamError } from "../provider/iam/errors";
import { SECRET_KEYS } from "../provider/iam/schema/connection";
import { unknownWord } from "../provider/iam/schema/validate";
import { NAMESPACES } from "../provider/iam/settings/stack-config";
import { pulumiSdk } from "./lazy";
import type { CallOptions } from "./options";

function isPulumiInUse(): boolean {
  if (process.env.PULUMI_CONFIG) return true;
  try {
    return require.resolve("@pulumi/pulumi/runtime/config") in require.cache;
  } catch {
    return false;
  }
}

export function checkOptions(opts: object, known: string[]): void {
  const [stray] = Object.entries(opts).find(([key, value]) => value !== undefined && !known.includes(key)) ?? [];
  if (stray === undefined) return;
  const advice =
    stray === "provider"
      ? "provider is not supported; choose the account with the argument connection"
      : unknownWord("option", stray, known);
  throw new IamError("INVALID_ARGUMENT", `Invalid options: ${advice}`);
}

export function contextFor(opts: CallOptions = {}): Context {
  checkOptions(opts, ["parent"]);
  if (!isPulumiInUse()) return { config: {}, log: stderrLog };
  const { runtime, log } = pulumiSdk();
  const config = runtime.allConfig();
  if (!runtime.hasEngine()) return { config, log: stderrLog };

  const context: Context = {
    config,
    log: {
      debug: (message) => (stderrLog.debug(message), void log.debug(`otc-iam: ${message}`, opts.parent)),
      info: (message) => void log.info(message, opts.parent),
      warn: (message) => void log.warn(message, opts.parent),
    },
  };
  warnOfPlainCredentials(context);
  return context;
}

const warned = new Set<string>();

/** Pulumi copies the stack's whole config into the state of any stack that has a dynamic resource. */
function warnOfPlainCredentials({ config, log }: Context): void {
  const { isConfigSecret } = pulumiSdk().runtime as { isConfigSecret?(key: string): boolean };
  for (const key of NAMESPACES.flatMap((namespace) => SECRET_KEYS.map((name) => `${namespace}:${name}`))) {
    const isPath = key.endsWith(":key") && !config[key]?.includes("-----BEGIN");
    if (!config[key] || isPath || warned.has(key) || isConfigSecret?.(key) !== false) continue;
    warned.add(key);
    log.warn(
      `${key} is not a secret, so it is readable in the stack's config and state. Run \`pulumi config set --secret ${key}\`.`,
    );
  }
}
