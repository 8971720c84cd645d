import { closeSync, openSync, readSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { IamError } from "../errors";
import { quote } from "../text";

const MAX_FILE_BYTES = 4 * 1024 * 1024;

const withHome = (path: string): string => path.replace(/^~(?=[/\\])/, homedir);

export function isFile(path: string): boolean {
  try {
    return statSync(withHome(path)).isFile();
  } catch {
    return false;
  }
}

/** Reads a settings file however an editor saved it. `label` names the file in errors. */
export function readTextFile(path: string, label: string): string {
  const fail = (problem: string): IamError => new IamError("INVALID_SETTINGS", `${label} ${problem}`);
  let bytes: Buffer;
  try {
    bytes = readAtMost(withHome(path), MAX_FILE_BYTES + 1);
  } catch (error) {
    throw fail(`cannot be read (${(error as NodeJS.ErrnoException).code}). Check the path and its permissions.`);
  }
  if (bytes.length > MAX_FILE_BYTES) throw fail("is larger than 4 MiB. Check that it is the right file.");
  try {
    return new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes).replace(/\r\n?/g, "\n");
  } catch {
    // A guess at the code page could send a wrong password, which counts towards a lockout.
    const line = bytes.toString().split("\ufffd")[0]!.split("\n").length;
    throw fail(`is neither UTF-8 nor UTF-16 (line ${line}). Save it as UTF-8.`);
  }
}

// The size is not asked for first, because a pipe such as `<(get-token)` has none.
function readAtMost(path: string, limit: number): Buffer {
  const file = openSync(path, "r");
  try {
    const buffer = Buffer.allocUnsafe(limit);
    let length = 0;
    for (let read = 1; read > 0 && length < limit; length += read)
      read = readSync(file, buffer, length, limit - length, null);
    return buffer.subarray(0, length);
  } finally {
    closeSync(file);
  }
}

function encodingOf([first, second]: Buffer): string {
  if (first === 0xfe || first === 0) return "utf-16be";
  return first === 0xff || second === 0 ? "utf-16le" : "utf-8";
}

const isPem = (text: string): boolean => text.includes("-----BEGIN");

export function readPem(key: string, value: string | undefined): string | undefined {
  if (value === undefined || isPem(value)) return value;
  // What was meant as a private key is not quoted, even when it is taken for a path.
  const label = key === "key" ? "The file that key names" : `The ${key} ${quote(value)}`;
  const pem = readTextFile(value, label);
  if (!isPem(pem)) throw new IamError("INVALID_SETTINGS", `${label} is not in PEM format. Convert it with openssl.`);
  return pem;
}

/** The key for a `cert` that came without one. PEM text may not hold it, since only `key` is kept secret. */
export function keyInCertFile(cert: string, pem: string): string {
  if (!isPem(cert) && /-----BEGIN [A-Z ]*PRIVATE KEY-----/.test(pem)) return pem;
  throw new IamError(
    "MISSING_SETTINGS",
    "Cannot sign in to IAM. Missing: key (OS_KEY), for the client certificate. Set it, or let cert name a file that holds both.",
  );
}

export function readIdToken(path: string): string {
  const label = path.startsWith("eyJ")
    ? "idTokenFile, which looks like a token meant for idToken,"
    : `The idTokenFile ${quote(path)}`;
  const token = readTextFile(path, label).trim();
  if (token === "") throw new IamError("INVALID_SETTINGS", `${label} is empty. Write the ID token to it first.`);
  return token;
}
