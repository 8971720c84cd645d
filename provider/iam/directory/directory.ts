// What the rest of the package knows of a server. otc/ and keystone/ each implement it.
import type { QueryString } from "../http/request";
import type { Delegation, DelegationKind } from "../schema/delegation";
import type { AccountPolicy, PolicyPart } from "../schema/policy";
import type { Operator } from "../schema/query";
import type { Role, User } from "../schema/user";
import type { Access, Grant, StoredRole } from "./access";
import type { Domain } from "./domain-errors";
import type { UserRow } from "./user-rows";

export type Bound = [operator: Operator, time: number];

export type SideField = "passwordChangeRequired" | "passwordStrength";

/** Which users are wanted. A server is sent the part that it is known to answer with everyone who matches. */
export interface Selection {
  domainId?: string;
  name?: string;
  enabled?: boolean;
  expiry: Bound[];
  /** The final word on each user. `expiry` keeps the fraction of a second that the user's field leaves out. */
  matches(user: User, expiry: number | null): boolean;
  /** Side fields that a filter or rule depends on. An odd value is an error in these, and left out in the others. */
  reliesOn: SideField[];
}

export interface Group {
  id: string;
  name: string;
  domainId?: string;
}

export interface Groups {
  list(filter?: { name?: string; domainId?: string }): Promise<Group[]>;
  /** The ids of the members, of whom only `users` matter. Undefined if the group was deleted meanwhile. */
  membersOf(group: Group, users: User[]): Promise<Set<string> | undefined>;
  /** Each user's groups, by the user's id. */
  groupsOf(users: User[]): Promise<Map<string, Group[]>>;
}

export interface Assignment {
  role: Role;
  /** Set if it makes an administrator: a sentence that says why, or empty if the name says enough. */
  makesAdmin?: string;
  /** It gives no rights of its own and is in no token. It only implies other roles. */
  isAlias?: boolean;
}

export const anyMakesAdmin = (assignments: Assignment[]): boolean =>
  assignments.some(({ makesAdmin }) => makesAdmin !== undefined);

export interface Rights {
  assignments: Assignment[];
  /** A group whose members are administrators whatever its roles are, if the user is in one. */
  adminGroup?: string;
  /** What an identity provider hands out, and to whom. */
  reasons?: Reason[];
  /** The user's identity providers that can make an administrator. Nothing records whether they did. */
  adminProviders?: AdminProvider[];
}

export interface UserRights extends Rights {
  /** The grants as they are stored, of which the assignments are our reading. */
  grants: Grant[];
}

export interface Reason {
  /** Such as who gets which group. */
  sentence: string;
  /** The same as data. Approvals store its digest, so it must stay the same from release to release. */
  terms: unknown[];
  makesAdmin: boolean;
  /** The group that it gives, if it gives one. */
  group?: string;
}

export interface AdminProvider {
  id: string;
  /** Sentences on who gets what. */
  reasons: string[];
}

export interface Roles {
  /** In the order of `users`. Rights that cannot all be read are an error. */
  rightsOf(users: User[]): Promise<UserRights[]>;
  /** Every name and display name. */
  names(): Promise<string[]>;
  /** The account's own policies, granted or not. Absent if the server has no such thing. */
  customPolicies?(): Promise<CustomPolicies>;
}

export interface CustomPolicies {
  listed: StoredRole[];
  /** How many more the server counts. */
  missing: number;
}

/**
 * What may take a look-up beyond the list. `accessMode` and `owner` are parts of `lastLogin`.
 * Among `accessKeys`, a last use that the server does not give is undefined.
 */
export type Fact = "mfa" | "accessKeys" | "lastLogin" | "accessMode" | "owner" | "email" | "passwordStrength";

/**
 * Sets a fact's fields on each of the users. It returns those who would read the same if they had been deleted since
 * they were listed, as a user with no groups, no MFA or no keys does.
 */
export type FactSource = (users: User[]) => Promise<User[]>;

export interface DelegationRecord extends Omit<Delegation, "mapping" | "roles" | "isAdmin" | "adminReasons"> {
  /** What a token that comes of it has whenever it works. */
  rights: Rights;
  /** What the server stores about it. That can take more requests and permissions, so only an audit asks. */
  access(): Promise<Access>;
}

/**
 * All of one kind, working or not, or an error. The caller marks those whose `expiresAt` has passed.
 * For a trial, a kind that takes a request for each user is read for the `sample` alone.
 */
export type DelegationSource = (sample?: User[]) => Promise<DelegationRecord[]>;

/** What an audit has looked at, beyond the list of users. */
export type Topic = "expiry" | "mfa" | "groups" | "roles" | "delegations";

/** It names nobody. */
export interface Answer {
  text: string;
  isProblem?: boolean;
}

/** What it takes to find out how a server really behaves. */
export interface Probe {
  /** One list of users under exactly these filters, as the server sends it. */
  list(filters: QueryString): Promise<UserRow[]>;
  /** Those rows of the plain list by which a filter can be judged, if not all. */
  filterable?(rows: UserRow[]): Promise<UserRow[]>;
  /** The filters that this server is trusted to answer with everyone who matches. */
  trustedFilters: string[];
  /** How many users the account has, by a source other than the list. */
  userCount?(): Promise<number>;
  /** What only this kind of server leaves open, by subject. */
  questions?: Record<string, (sample: User[]) => Promise<Answer>>;
}

/** One reading of the users, and what follows from the way in which it went. */
export interface Listing {
  /** Everyone who matches, in any order. */
  users: User[];
  /** Those who match and whom `users` lacks, although this group names them or, with `roles`, a grant does. */
  unlisted(namedBy: { group?: Group; roles: boolean }): Promise<User[]>;
  /** Reads again as much as it takes to tell which of these listed users are still there. It may return others too. */
  again(some: User[]): Promise<User[]>;
  /** A sentence for each thing that this call's reads could not see and that bears on the topics, with the way to see it. */
  blindSpots(users: User[], topics: Topic[]): Promise<string[]>;
}

/** One call's view of one server. */
export type Directory = Lister & Features;

/** What a plain list needs. */
export interface Lister {
  /** For messages. */
  readonly serverName: string;
  /** With `userId`, that user alone. A `domainId` that is nobody's is an error. */
  list(selection: Selection, userId?: string): Promise<Listing>;
  domainIdOf(name: string): Promise<string>;
  /** The one account that is read under this filter. Undefined if there are several, or the server does not say. */
  account(domainId?: string): Promise<Domain | undefined>;
}

export interface Features {
  /** Those of these users whose passwords another system keeps, so that a null expiry means unknown. */
  withUnknownExpiry(users: User[]): Promise<User[]>;
  readonly groups: Groups;
  readonly roles: Roles;
  readonly probe: Probe;
  /** Only those that the server has. */
  readonly facts: Partial<Record<Fact, FactSource>>;
  /** Only the kinds that the server has. */
  readonly delegations: Partial<Record<DelegationKind, DelegationSource>>;
  /** Asks only for these parts. What the server does not say is absent, with no key whose value is undefined. */
  policy(parts: PolicyPart[]): Promise<AccountPolicy>;
}
