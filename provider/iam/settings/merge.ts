import { CONNECTION_KEYS, type Connection, type ConnectionKey } from "../schema/connection";
import { endpointOf, regionEndpoint } from "./endpoint";
import { hasAny, type Method, methodOf, METHODS, missingFor } from "./methods";
import type { Source } from "./source";

const NETWORK: ConnectionKey[] = ["cacertFile", "cert", "key", "insecure", "timeoutSeconds", "maxRetries"];
const PLACE: ConnectionKey[] = ["authUrl", "region", ...NETWORK];
const SCOPE: ConnectionKey[] = ["domainName", "domainId", "projectName", "projectId", "systemScope"];
const PROOFS = METHODS.flatMap(({ proof }) => proof);

/** Ways to name one thing. The first source that names it supplies them all. */
const IDENTITIES: ConnectionKey[][] = [
  ["userName", "userId"],
  ["domainName", "domainId"],
  ["userDomainName", "userDomainId"],
  ["accessKey"],
  ["applicationCredentialId", "applicationCredentialName"],
];
const ALTERNATIVES: ConnectionKey[][] = [
  ...IDENTITIES,
  ["projectName", "projectId", "systemScope"],
  ["projectDomainName", "projectDomainId"],
  ["idToken", "idTokenFile"],
];

/** Gathers one account's settings from sources offered in order of rank, and keeps other accounts' out. */
export class Account {
  readonly settings: Connection = {};
  /** What each source gave, or why it gave nothing, for the error about missing settings. */
  readonly findings: string[] = [];
  /** Settings that were passed over although the user probably meant them. */
  readonly surprises: string[] = [];
  /** Where the proof came from. */
  origin?: string;
  method?: Method;
  private namedEndpoint?: string;

  get endpoint(): string | undefined {
    return this.namedEndpoint ?? regionEndpoint(this.settings.region);
  }

  get hasCredentials(): boolean {
    return this.method !== undefined && missingFor(this.method, this.settings).length === 0;
  }

  offer(source: Source): void {
    const present = CONNECTION_KEYS.filter((key) => source.settings[key] !== undefined);
    if (present.length === 0) return;
    const clash = this.clashWith(source);
    if (clash) {
      this.findings.push(`${present.join(", ")} in ${source.name}, left out because it names another ${clash}`);
      this.noteOverruled(source, present);
      return;
    }

    const wanted = this.wantedFrom(source);
    const taken = present.filter((key) => {
      const alternatives = ALTERNATIVES.find((group) => group.includes(key)) ?? [key];
      return wanted.includes(key) && !hasAny(this.settings, alternatives);
    });
    this.namedEndpoint ??= endpointOf(source);
    Object.assign(this.settings, Object.fromEntries(taken.map((key) => [key, source.settings[key]])));
    this.method ??= methodOf(this.settings, source.authType);
    const proof = this.method?.proof.find((key) => taken.includes(key));
    if (proof) this.origin = `the ${proof} in ${source.name}`;

    const left = present.filter((key) => !taken.includes(key));
    this.findings.push(
      `${present.join(", ")} in ${source.name}${left.length ? ` (not used: ${left.join(", ")})` : ""}`,
    );
    this.noteOverruled(source, left);
  }

  private noteOverruled({ name, settings, chosen }: Source, unused: ConnectionKey[]): void {
    const ownProofs = PROOFS.filter((key) => settings[key] !== undefined);
    if (
      chosen &&
      ownProofs.length > 0 &&
      ownProofs.every((key) => unused.includes(key) && settings[key] !== this.settings[key])
    ) {
      this.surprises.push(
        `The credentials in ${name} are not used, because other settings come first. Unset those to use it.`,
      );
    }
    if (unused.includes("agencyName") && !this.settings.agencyName && ownProofs.length === 0) {
      this.surprises.push(
        `The agency in ${name} is not assumed: the credentials are complete without it. Set it beside them.`,
      );
    }
  }

  private clashWith(source: Source): string | undefined {
    const isSettled = this.hasCredentials && !source.chosen;
    // Credentials that came with a region go there, rather than to the URL of someone else's credentials.
    const own = isSettled && hasAny(source.settings, PROOFS) ? this.endpoint : this.namedEndpoint;
    const endpoint = endpointOf(source);
    if (own && endpoint && endpoint !== own) return "endpoint";
    // Whole credentials may still borrow the endpoint of another user's settings.
    if (isSettled) return undefined;

    const [mine, theirs] = [this.settings, source.settings];
    const differs = (keys: ConnectionKey[]): boolean => {
      const shared = keys.filter((key) => mine[key] !== undefined && theirs[key] !== undefined);
      if (shared.length > 0) return shared.some((key) => mine[key] !== theirs[key]);
      // A name cannot be compared with an id, and another user's password would count towards a lockout.
      return keys.includes("userId") && hasAny(mine, keys) && hasAny(theirs, keys) && theirs.password !== undefined;
    };
    return IDENTITIES.find(differs)?.[0];
  }

  private wantedFrom({ settings, chosen }: Source): ConnectionKey[] {
    if (!this.method) return CONNECTION_KEYS;
    const { marks, name } = this.method;
    const otherMethods = METHODS.filter((method) => method.name !== name && method.name !== "password");
    const foreign = [...PROOFS, ...otherMethods.flatMap((method) => method.marks)].filter(
      (key) => !marks.includes(key),
    );
    // A security token belongs to the key pair that it came with.
    if (this.settings.secretKey && settings.secretKey) foreign.push("securityToken");
    const compatible = CONNECTION_KEYS.filter((key) => !foreign.includes(key));
    if (!this.hasCredentials || chosen) return compatible;

    // From here on nothing may change whose users are read.
    const namesAnother = IDENTITIES.flat().some(
      (key) => settings[key] && settings[key] !== (this.settings[key] ?? settings[key]),
    );
    if (hasAny(settings, PROOFS) || namesAnother) return PLACE;
    const lacksScope = name === "password" && !hasAny(this.settings, SCOPE);
    return !this.namedEndpoint || lacksScope ? compatible : [...NETWORK, "passcode", "securityToken"];
  }
}
