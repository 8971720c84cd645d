import { CONNECTION_KEYS, type Connection, type ConnectionKey } from "../schema/connection";
import { endpointOf, regionEndpoint } from "./endpoint";
import { hasAny, isForeign, type Method, methodOf, missingFor, PROOFS } from "./methods";
import type { Source } from "./source";

const NETWORK: ConnectionKey[] = ["cacertFile", "cert", "key", "insecure", "timeoutSeconds", "maxRetries"];
const ROUTE: ConnectionKey[] = ["authUrl", "region", ...NETWORK];
/** What can be added to a whole sign-in without changing whose users are read. */
const HARMLESS: ConnectionKey[] = ["passcode", "securityToken", ...NETWORK];
const SCOPE: ConnectionKey[] = ["domainName", "domainId", "projectName", "projectId", "systemScope"];

const IDENTITIES: ConnectionKey[][] = [
  ["userName", "userId"],
  ["domainName", "domainId"],
  ["userDomainName", "userDomainId"],
  ["accessKey"],
  ["applicationCredentialId", "applicationCredentialName"],
];
/** Ways to name one thing. The first source that names it supplies them all. */
const ALTERNATIVES: ConnectionKey[][] = [
  ...IDENTITIES,
  ["projectName", "projectId", "systemScope"],
  ["projectDomainName", "projectDomainId"],
  ["idToken", "idTokenFile"],
];

/** What became of one source. */
export interface Outcome {
  source: Source;
  taken: ConnectionKey[];
  /** The credentials were sought in it, so its `authType` is about them. */
  isConsulted?: boolean;
  /** It gave nothing because it names another of these, such as another endpoint. */
  clash?: string;
}

/** Gathers one account's settings from sources offered in order of rank, and keeps other accounts' out. */
export class Account {
  readonly settings: Connection = {};
  readonly outcomes: Outcome[] = [];
  method?: Method;
  private namedEndpoint?: string;

  get endpoint(): string | undefined {
    return this.namedEndpoint ?? regionEndpoint(this.settings.region);
  }

  get hasCredentials(): boolean {
    return this.method !== undefined && missingFor(this.method, this.settings).length === 0;
  }

  offer(source: Source): void {
    // An entry that was chosen by name is never stray, however much is known already.
    const isNeeded = !this.hasCredentials || source.chosen === true;
    const hasRivalProof = !isNeeded && hasAny(source.settings, PROOFS);
    const otherIdentity = IDENTITIES.find((keys) => this.differs(source, keys))?.[0];
    // Credentials that came with a region go there, rather than to the URL of someone else's credentials.
    const [ours, theirs] = [hasRivalProof ? this.endpoint : this.namedEndpoint, endpointOf(source)];

    const record = (outcome: Omit<Outcome, "source">): void => void this.outcomes.push({ source, ...outcome });
    if (ours && theirs && ours !== theirs) record({ taken: [], clash: "endpoint" });
    else if (isNeeded && otherIdentity) record({ taken: [], clash: otherIdentity });
    else if (isNeeded) record({ taken: this.take(source, CONNECTION_KEYS), isConsulted: true });
    else if (otherIdentity || hasRivalProof) record({ taken: this.take(source, ROUTE) });
    else record({ taken: this.take(source, this.isWhole ? HARMLESS : CONNECTION_KEYS) });
  }

  /** Takes defaults, once every source has been offered. */
  assume(source: Source): void {
    this.outcomes.push({ source, taken: this.take(source, CONNECTION_KEYS) });
  }

  /** The sources that the credentials were sought in. */
  get consulted(): Source[] {
    return this.outcomes.filter(({ isConsulted }) => isConsulted).map(({ source }) => source);
  }

  sourceOf(key: ConnectionKey): Source | undefined {
    return this.outcomes.find(({ taken }) => taken.includes(key))?.source;
  }

  /** Of the credentials, only a password has no scope of its own. */
  private get isWhole(): boolean {
    const hasScope = this.method?.name !== "password" || hasAny(this.settings, SCOPE);
    return this.hasCredentials && hasScope && this.namedEndpoint !== undefined;
  }

  /** Whether a source may mean something else by `keys`, which are ways to name one thing. */
  private differs({ settings: theirs, chosen }: Source, keys: ConnectionKey[]): boolean {
    const ours = this.settings;
    const shared = keys.filter((key) => ours[key] !== undefined && theirs[key] !== undefined);
    if (shared.length > 0) return shared.some((key) => ours[key] !== theirs[key]);
    // Terraform's way to use MFA is to add the user's id to an entry or openrc that has the name.
    if (this.method?.name === "password" && ours.userId && (chosen || ours.passcode || theirs.passcode)) return false;
    // Otherwise a name cannot be compared with an id, and another user's password would count towards a lockout.
    return keys.includes("userId") && hasAny(ours, keys) && hasAny(theirs, keys) && theirs.password !== undefined;
  }

  private take(source: Source, allowed: ConnectionKey[]): ConnectionKey[] {
    const isOpen = (key: ConnectionKey): boolean => {
      // A security token belongs to the key pair that it came with.
      if (key === "securityToken" && this.settings.secretKey && source.settings.secretKey) return false;
      const alternatives = ALTERNATIVES.find((group) => group.includes(key)) ?? [key];
      return !hasAny(this.settings, alternatives) && !isForeign(key, this.method);
    };
    const taken = allowed.filter((key) => source.settings[key] !== undefined && isOpen(key));
    Object.assign(this.settings, Object.fromEntries(taken.map((key) => [key, source.settings[key]])));
    this.method ??= methodOf(this.settings, source.authType?.means);
    this.namedEndpoint ??= endpointOf(source);
    return taken;
  }
}
