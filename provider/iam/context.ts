import { debuglog } from "node:util";

export interface Log {
  debug(message: string): void;
  info(message: string): void;
  warn(message: string): void;
}

/** What the host (a Pulumi program, a provider process or a plain script) lends to one call. */
export interface Context {
  /** Stack config by full key, such as `otc-iam:region`. */
  config: Record<string, string | undefined>;
  log: Log;
}

/** Writes to stderr: stdout belongs to a script's result or to a plugin's handshake. */
export const stderrLog: Log = {
  debug: (message) => debuglog("otc-iam")("%s", message),
  info: (message) => console.error("otc-iam: %s", message),
  warn: (message) => console.error("otc-iam: warning: %s", message),
};
