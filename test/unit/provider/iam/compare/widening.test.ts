// Holds gains and approvals against a plain model of who can do what, which shares no code with the package.
import fc from "fast-check";
import { approve } from "../../../../support/approvals";
import { fakeIam } from "../../../../support/resources";

const SEEDED = { seed: 23, numRuns: Number(process.env.RUNS ?? 12), unbiased: true, endOnFailure: true };
const OWN = "OTC-FAKE-ACCOUNT";
const [MANAGE, ASSUME] = ["iam:users:createUser", "iam:tokens:assume"];
const ACTIONS = [MANAGE, ASSUME, "ecs:servers:get", "ecs:servers:delete", "kms:keys:get"];
const PATTERNS = [...ACTIONS, "*:*:*", "ecs:*:*", "iam:users:*"];
const [GROUPS, POLICIES, TEAMS] = [
  ["admin", "ops", "staff"],
  ["P", "Q", "R"],
  ["red", "green", "blue"],
];
const PLACES = { account: {}, a: { scopeName: "a" }, b: { scopeName: "b" }, all: { scope: "allProjects" } };

const oneOf = (values) => fc.constantFrom(...values);
const few = (values, maxLength = 2) => fc.subarray(values, { maxLength });
const SLOTS = ["amy", "bea", "ops", "staff", "door"].flatMap((holder) => [`${holder} 1`, `${holder} 2`]);
const condition = fc.option(fc.subarray(TEAMS, { minLength: 1 }), { freq: 3 });

/** An account is flat, so that one change is a new value for one key. */
const PARTS = {
  ...Object.fromEntries([
    ...POLICIES.flatMap((name) => [
      [`allows ${name}`, few(PATTERNS)],
      [`denies ${name}`, few([MANAGE, "ecs:*:*"], 1)],
    ]),
    ...["amy", "bea"].map((name) => [`groups ${name}`, few(GROUPS)]),
    ...SLOTS.flatMap((slot) => [
      [`role ${slot}`, fc.option(oneOf([...POLICIES, "te_admin", "te_agency"]), { freq: 3 })],
      [`place ${slot}`, oneOf(Object.keys(PLACES))],
    ]),
  ]),
  trusted: oneOf(["PARTNER", "STRANGER", OWN]),
  issuer: oneOf(["https://a.example.com", "https://b.example.com"]),
  audience: oneOf(["cloud", "wiki"]),
  keys: fc.subarray(["k1", "k2", "k3"], { minLength: 1 }),
  whoSignsIn: condition,
  rules: fc.array(fc.record({ teams: condition, group: oneOf([...GROUPS, "{0}"]) }), { maxLength: 2 }),
};

const grantsOf = (account, holder) =>
  SLOTS.filter((slot) => slot.startsWith(holder) && account[`role ${slot}`]).map((slot) => ({
    role: account[`role ${slot}`],
    place: account[`place ${slot}`],
  }));

/** With `isRespelt`, every set is in the other order, and what is not case-sensitive is in capitals. */
function asFake(account, isRespelt = false) {
  const set = (items) => (isRespelt ? items.toReversed() : items);
  const spelt = (action) => (isRespelt ? action.replace(/:.*/, (end) => end.toUpperCase()) : action);
  const statements = (Effect, actions) =>
    isRespelt ? actions.map((action) => ({ Action: [spelt(action)], Effect })) : [{ Effect, Action: actions }];
  const rolesOf = (holder) =>
    set(grantsOf(account, holder)).map(({ role, place }) => ({
      name: role,
      ...PLACES[place],
      statements: set([
        ...statements("Allow", account[`allows ${role}`] ?? []),
        ...statements("Deny", account[`denies ${role}`] ?? []),
      ]),
    }));
  const remote = (teams) => [
    { type: "claim" },
    ...(teams ? [{ type: "team", any_one_of: set(teams), ...(isRespelt && { regex: false }) }] : []),
  ];
  const keys = set(account.keys).map((n) => (isRespelt ? { n, kty: "RSA" } : { kty: "RSA", n }));
  return {
    users: set(["amy", "bea"]).map((name) => ({
      name,
      id: name,
      groups: set(account[`groups ${name}`]),
      roles: rolesOf(name),
    })),
    groups: set(GROUPS),
    groupRoles: Object.fromEntries(set(["ops", "staff"]).map((name) => [name, rolesOf(name)])),
    agencies: [{ name: "door", trustedAccount: account.trusted, roles: rolesOf("door") }],
    identityProviders: [
      {
        id: "sso",
        issuer: account.issuer,
        audience: account.audience,
        signingKey: JSON.stringify({ keys }, null, isRespelt ? 2 : 0),
        rules: [
          { local: [{ user: { name: "{0}" } }], remote: remote(account.whoSignsIn) },
          ...account.rules.map(({ teams, group }) => ({ local: [{ group: { name: group } }], remote: remote(teams) })),
        ],
      },
    ],
  };
}

const matching = (patterns) =>
  ACTIONS.filter((action) => patterns.some((one) => new RegExp(`^${one.replaceAll("*", ".*")}$`).test(action)));

/** What the holder of these groups and direct grants can do, as "action@place". `onlyAdmin` keeps what bears on administering. */
function rightsOf(account, groups, direct, onlyAdmin = false) {
  const held = [
    ...direct,
    ...groups.flatMap((name) => (name === "admin" ? [{ role: "everything" }] : grantsOf(account, name))),
  ].map(({ role, place }) => {
    const system = { everything: ACTIONS, te_admin: ACTIONS.slice(2), te_agency: [ASSUME] }[role];
    const [allows, denies] = system
      ? [system, []]
      : [matching(account[`allows ${role}`]), matching(account[`denies ${role}`])];
    const places = place === "all" ? ["a", "b"] : place ? [place] : ["account", "a", "b"];
    return { allows, denies, places, administers: role === "te_admin" || allows.includes(MANAGE) };
  });
  if (onlyAdmin && !held.some(({ administers }) => administers)) return [];
  const counted = held.filter(({ administers, denies }) => !onlyAdmin || administers || denies.includes(MANAGE));
  const pairs = (key, some) =>
    some.flatMap((one) => one[key].flatMap((action) => one.places.map((place) => `${action}@${place}`)));
  const denied = pairs("denies", counted);
  return pairs(
    "allows",
    counted.filter(({ administers }) => !onlyAdmin || administers),
  ).filter((right) => !denied.includes(right));
}

/** For each subject: who can do what by way of it. */
function model(account, onlyAdmin, isLater) {
  const ofUser = (name, only) => rightsOf(account, account[`groups ${name}`], grantsOf(account, name), only);
  const each = (people, rights) => people.flatMap((who) => rights.map((right) => `${who} ${right}`));
  // Joining admin is the user's gain and not the agency's, since its members can do everything without the agency.
  const canAssume = (name) =>
    !(isLater && account[`groups ${name}`].includes("admin")) &&
    ofUser(name, false).some((right) => right.startsWith(ASSUME));
  const signIns = TEAMS.filter((team) => account.whoSignsIn?.includes(team) ?? true).flatMap((team) =>
    GROUPS.map((claim) => ({ team, claim })),
  );
  return {
    amy: ofUser("amy", onlyAdmin),
    bea: ofUser("bea", onlyAdmin),
    door: each(
      account.trusted === OWN ? ["amy", "bea"].filter(canAssume) : [account.trusted],
      rightsOf(account, [], grantsOf(account, "door"), onlyAdmin),
    ),
    sso: signIns.flatMap(({ team, claim }) => {
      const groups = account.rules
        .filter(({ teams }) => teams?.includes(team) ?? true)
        .map(({ group }) => (group === "{0}" ? claim : group));
      const people = account.keys.map((key) => [account.issuer, account.audience, key, team, claim].join());
      return each(people, rightsOf(account, groups, [], onlyAdmin));
    }),
  };
}

function widened(before, after, onlyAdmin) {
  const [old, now] = [model(before, onlyAdmin, false), model(after, onlyAdmin, true)];
  return Object.keys(now).filter((name) => now[name].some((right) => !old[name].includes(right)));
}

/** An account, and the same after a change to one of these keys. */
const changesOf = (keys) =>
  fc
    .tuple(
      fc.record(PARTS),
      oneOf(keys).chain((key) => fc.record({ [key]: PARTS[key] })),
    )
    .map(([before, changed]) => [before, { ...before, ...changed }]);

async function holdAgainstModel(cases) {
  const iam = await fakeIam();
  await fc.assert(
    fc.asyncProperty(cases, async ([before, after]) => {
      const again = await approve(Object.assign(iam, asFake(before)));
      Object.assign(iam, asFake(after));
      const { changes, unapproved } = await again();
      const gainers = changes.filter(({ isGain }) => isGain).map(({ name }) => name);
      expect(gainers).toEqual(expect.arrayContaining(widened(before, after, false)));
      expect(unapproved).toEqual(expect.arrayContaining(widened(before, after, true)));
      // A reviewer can always see why the gate is red.
      expect(changes.map(({ name }) => name)).toEqual(expect.arrayContaining(unapproved));
    }),
    SEEDED,
  );
}

// Few random changes widen anything, so the model picks those that do.
const widens = ([before, after]) => widened(before, after, false).length > 0;

test.each([...new Set(Object.keys(PARTS).map((key) => key.split(" ")[0]))])(
  "a change of %s that widens is a gain, and ends the approval of an administrator whom it concerns",
  (kind) => holdAgainstModel(changesOf(Object.keys(PARTS).filter((key) => key.startsWith(kind))).filter(widens)),
);

test("losing a grant, and with it a Deny, is a gain where that widens", () => {
  const losses = changesOf(SLOTS.map((slot) => `role ${slot}`)).filter(([before, after]) =>
    SLOTS.some((slot) => before[`role ${slot}`] && !after[`role ${slot}`]),
  );
  return holdAgainstModel(losses.filter(widens));
});

test("any change that ends an approval shows in the comparison", () => holdAgainstModel(changesOf(Object.keys(PARTS))));

test("respelling, and shuffling a set, change nothing", async () => {
  const iam = await fakeIam();
  await fc.assert(
    fc.asyncProperty(fc.record(PARTS), async (account) => {
      const again = await approve(Object.assign(iam, asFake(account)));
      Object.assign(iam, asFake(account, true));
      const { changes, unapproved, warnings } = await again();
      expect([changes, unapproved, warnings]).toEqual([[], [], []]);
    }),
    SEEDED,
  );
});
