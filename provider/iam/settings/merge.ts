import { CONNECTION_KEYS, type Connection, type ConnectionKey, NETWORK_KEYS } from "../schema/connection";
import { endpointOf, regionEndpoint } from "./endpoint";
import { hasAny, isForeign, type Method, methodOf, missingFor, PROOFS } from "./methods";
import type { Source } from "./source";

const ROUTE: ConnectionKey[] = ["authUrl", "identityEndpoint", "region", ...NETWORK_KEYS];
/** What can be added to a whole sign-in without changing whose users are read. */
const HARMLESS: ConnectionKey[] = ["passcode", "securityToken", ...NETWORK_KEYS];
const SCOPE: ConnectionKey[] = ["domainName", "domainId", "projectName", "projectId", "systemScope", "trustId"];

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
    const isNeeded = this.needs(source);
    const hasRivalProof = !isNeeded && hasAny(source.settings, PROOFS);
    const otherIdentity = IDENTITIES.find((keys) => this.differs(source, keys))?.[0];
    // Credentials that came with a region go there, rather than to the URL of someone else's credentials.
    const [ours, theirs] = [hasRivalProof ? this.endpoint : this.namedEndpoint, endpointOf(source)];

    if (ours && theirs && ours !== theirs) this.leaveOut(source, "endpoint");
    else if (otherIdentity && isNeeded) this.leaveOut(source, otherIdentity);
    else if (otherIdentity || hasRivalProof) this.take(source, ROUTE);
    else this.take(source, isNeeded || !this.isWhole ? CONNECTION_KEYS : HARMLESS);
  }

  /** Takes defaults, once every source has been offered. */
  assume(source: Source): void {
    this.take(source, CONNECTION_KEYS);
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
    const awaitsPassword = this.method?.name === "password" && ours.userId && !ours.password;
    if (awaitsPassword && (chosen || ours.passcode || theirs.passcode)) return false;
    // Otherwise a name cannot be compared with an id, and another user's password would count towards a lockout.
    return keys.includes("userId") && hasAny(ours, keys) && hasAny(theirs, keys) && theirs.password !== undefined;
  }

  /** An entry that was chosen by name is never stray, however much is known already. */
  private needs(source: Source): boolean {
    return !this.hasCredentials || source.chosen === true;
  }

  private leaveOut(source: Source, clash: string): void {
    this.outcomes.push({ source, taken: [], clash });
  }

  private take(source: Source, allowed: ConnectionKey[]): void {
    const taken = allowed.filter((key) => source.settings[key] !== undefined && this.isOpen(key, source));
    this.outcomes.push({ source, taken, isConsulted: this.needs(source) });
    Object.assign(this.settings, Object.fromEntries(taken.map((key) => [key, source.settings[key]])));
    this.method ??= methodOf(this.settings, source.authType?.means);
    this.namedEndpoint ??= endpointOf(source);
  }

  private isOpen(key: ConnectionKey, source: Source): boolean {
    const alternatives = ALTERNATIVES.find((group) => group.includes(key)) ?? [key];
    if (hasAny(this.settings, alternatives) || isForeign(key, this.method)) return false;
    // A security token belongs to the key pair that it came with, and an override to its credentials or its URL.
    if (key === "securityToken") return !(this.settings.secretKey && source.settings.secretKey);
    if (key === "identityEndpoint") return this.needs(source) || (!this.namedEndpoint && !!source.settings.authUrl);
    return true;
  }
}
