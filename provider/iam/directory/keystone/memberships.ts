// A token's roles come from the user's own groups. A group's list of members says the same in far fewer requests, so it
// is used unless its reply gives cause for doubt.
import { mapConcurrently, mapWithProgress } from "../../client/concurrency";
import { errorWithRemedy, hasCode, IamError } from "../../errors";
import type { User } from "../../schema/user";
import { quote } from "../../text";
import type { Group } from "../directory";
import { GROUP_ROWS } from "../group-rows";
import { USER_ROWS, type UserRow } from "../user-rows";
import { type Api, faultAsRefusal, isRefusal, type Refusal, resource, segment } from "./api";
import type { Domains } from "./domains";
import type { Federation } from "./federation";
import type { Users } from "./users";

/** Why the lists of members do not settle whether these users are in these groups. */
interface Doubt {
  users: User[];
  groups: Group[];
  why: string;
}

export class Memberships {
  private readonly ownGroups = new Map<string, Group[] | Refusal>();

  constructor(
    private readonly api: Api,
    private readonly domains: Domains,
    private readonly users: Users,
    private readonly federation: Federation,
  ) {}

  /** The rows of those whom the groups list as members. */
  async listedMembers(groups: Group[]): Promise<UserRow[]> {
    return (await this.membersOfEach(groups)).flatMap((rows) => (isRefusal(rows) ? [] : rows));
  }

  /** Which of `groups` each user is in, by the user's id. */
  async among(users: User[], groups: Group[]): Promise<Map<string, Group[]>> {
    if (users.length < groups.length) await this.askEach(users, "There are more groups than users.");
    const unsettled = users.filter((user) => !this.answerFor(user));
    const found = unsettled.length > 0 && groups.length > 0 ? await this.fromLists(unsettled, groups) : undefined;
    const wanted = new Set(groups.map(({ id }) => id));
    return new Map(
      users.map((user) => [
        user.id,
        this.answerFor(user)?.filter(({ id }) => wanted.has(id)) ?? found?.get(user.id) ?? [],
      ]),
    );
  }

  /** The ids of those of `users` who are in the group. */
  async membersOf(group: Group, users: User[]): Promise<Set<string>> {
    const found = await this.among(users, [group]);
    return new Set([...found].flatMap(([id, groups]) => (groups.length > 0 ? id : [])));
  }

  /** All groups of each user, by the user's id. One user's own answer spares the lists of groups. */
  async all(users: User[], everyGroup: () => Promise<Group[] | undefined>): Promise<Map<string, Group[]>> {
    if (users.length === 1) await this.askEach(users);
    const groups = users.every((user) => this.answerFor(user)) ? [] : await everyGroup();
    const why = "Keystone does not list all its groups, so each user is asked.";
    if (!groups) await this.askEach(users, why);
    const listed = await this.among(users, groups ?? []);
    for (const user of groups ? [] : users) if (!this.answerFor(user)) await this.assertGone(user, why);
    return new Map(users.map((user) => [user.id, this.answerFor(user) ?? listed.get(user.id)!]));
  }

  /** Asks for these users' own groups. Where the server answers, `among` goes by that from now on. */
  async askEach(users: User[], why?: string): Promise<void> {
    const unasked = users.filter(({ id }) => !this.ownGroups.has(id));
    const progress = { log: this.api.client.log, what: "the groups of", of: "users", why };
    await mapWithProgress(unasked, progress, async (user) => this.ownGroups.set(user.id, await this.fetchGroups(user)));
  }

  /** Whether Keystone does not know the user when it is asked for the groups, which it never caches. */
  async findsNo(id: string): Promise<boolean> {
    return hasCode(await this.fetchGroups({ id }), "NOT_FOUND");
  }

  private answerFor({ id }: User): Group[] | undefined {
    const groups = this.ownGroups.get(id);
    return isRefusal(groups) ? undefined : groups;
  }

  private async fromLists(users: User[], groups: Group[]): Promise<Map<string, Group[]>> {
    const [lists, federated] = await Promise.all([this.membersOfEach(groups), this.federation.providersOf(users)]);
    const found = new Map(users.map(({ id }) => [id, new Set<Group>()]));
    lists.forEach((rows, index) => isRefusal(rows) || rows.forEach(({ id }) => found.get(id)?.add(groups[index]!)));

    const doubts = await mapConcurrently([...groups.keys()], (at) => this.doubtAbout(groups[at]!, lists[at]!, users));
    const why = "A group does not list the members that an identity provider gave it.";
    for (const doubt of [...doubts.flat(), { users: users.filter(({ id }) => federated.has(id)), groups, why }]) {
      await this.askEach(doubt.users, doubt.why);
      await mapConcurrently(
        doubt.users.filter((user) => !this.answerFor(user)),
        async (user) => (await this.askByName(user, doubt)).forEach((group) => found.get(user.id)!.add(group)),
      );
    }
    return new Map([...found].map(([id, own]) => [id, [...own]]));
  }

  /** LDAP's list is a 404 if a member is a group, and empty under some releases' `group_ad_nesting`. */
  private async doubtAbout(group: Group, list: UserRow[] | Refusal, users: User[]): Promise<Doubt[]> {
    if (!isRefusal(list) && list.length > 0) return [];
    const { domainId } = group;
    const isInLdap = domainId !== undefined && (await this.domains.isInLdap(domainId));
    if (!isRefusal(list) && domainId !== undefined && !isInLdap) return [];
    const fault = !isRefusal(list) ? "is empty" : list.status ? `is answered with ${list.status}` : "is cut short";
    return [
      {
        // A group in LDAP has members from that directory alone.
        users: isInLdap ? users.filter((user) => user.domainId === domainId) : users,
        groups: [group],
        why: `The list of members of the group ${quote(group.name)} ${fault}, so each user is asked.`,
      },
    ];
  }

  /** The last way, for a user whose own groups were refused: under `list_limit`, a list of one name is short enough. */
  private async askByName(user: User, { groups, why }: Doubt): Promise<Group[]> {
    const refusal = this.ownGroups.get(user.id) as Refusal;
    const canNarrow =
      hasCode(refusal, "INCOMPLETE_LIST", "SERVER_ERROR") && groups.every(({ domainId }) => domainId !== undefined);
    const lists = canNarrow ? await mapConcurrently(groups, ({ name }) => this.fetchGroups(user, name)) : [refusal];
    if (!lists.some(isRefusal))
      return groups.filter((group) => (lists as Group[][]).flat().some(({ id }) => id === group.id));
    await this.assertGone(user, why);
    return [];
  }

  /** A 404 alone does not show that the user was deleted. */
  private async assertGone(user: User, why: string): Promise<void> {
    if (await this.users.isGone(user)) return;
    const refusal = this.ownGroups.get(user.id) as Refusal;
    const problem = `The groups of the user ${quote(user.name)} cannot be told. ${why}`;
    if (refusal.code !== "NOT_FOUND") throw new IamError(refusal.code, `${problem} ${refusal.message}`, refusal);
    const remedy =
      "Keystone answers 404 for this user's groups. Correct the user's entry, or put the name in excludeNames.";
    throw errorWithRemedy("INCOMPLETE_LIST", problem, remedy, refusal);
  }

  private membersOfEach(groups: Group[]): Promise<(UserRow[] | Refusal)[]> {
    const progress = { log: this.api.client.log, what: "the members of", of: "groups" };
    return mapWithProgress(groups, progress, ({ id }) => {
      const members = resource(`/v3/groups/${segment(id)}/users`, "list_users_in_group");
      return this.api.tryList(members, USER_ROWS).catch(faultAsRefusal);
    });
  }

  private fetchGroups({ id }: { id: string }, name?: string): Promise<Group[] | Refusal> {
    return this.api
      .tryList(resource(`/v3/users/${segment(id)}/groups`, "list_groups_for_user", { name }), GROUP_ROWS)
      .catch(faultAsRefusal);
  }
}
