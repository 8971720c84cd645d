import { debuglog } from "node:util";

export interface Log {
  debug(message: string): void;
  info(message: string): void;
  warn(message: string): void;
}

/** By full key, such as `otc-iam:region`. */
export type StackConfig = Record<string, string | undefined>;

/** What the host (a Pulumi program, a provider process or a plain script) lends to one call. */
export interface Context {
  /** Absent where no stack's config can be seen. */
  config?: StackConfig;
  log: Log;
}

/** Writes to stderr: stdout belongs to a script's result or to a plugin's handshake. */
export const stderrLog: Log = {
  debug: (message) => debuglog("otc-iam")("%s", message),
  info: (message) => console.error("otc-iam: %s", message),
  warn: (message) => console.error("otc-iam: warning: %s", message),
};
