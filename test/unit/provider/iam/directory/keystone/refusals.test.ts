// Refusals that the real Keystone of the other tests cannot be made to give at the right moment.
import { auditUsers } from "../../../../../../provider/iam/audit";
import { getUsers } from "../../../../../../provider/iam/users";
import { failureOf, recordingContext } from "../../../../../support/helpers";
import { rawServer } from "../../../../../support/resources";

const TOKEN = { audit_ids: ["a"], project: { id: "p", domain: { id: "home" } } };

/** Two domains with a user each. `statusOf` may refuse the list of one. */
async function keystone(statusOf) {
  const { connection } = await rawServer(({ request, response, query }) => {
    if (request.url.startsWith("/v3/domains"))
      return { domains: query.marker ? [] : ["home", "other"].map((id) => ({ id, name: id })) };
    const domain = query.domain_id ?? "home";
    if (statusOf(domain)) return void response.writeHead(statusOf(domain)).end("{}");
    const isEmpty = query.marker || query.password_expires_at__exact;
    return {
      users: isEmpty ? [] : [{ id: domain, name: domain, domain_id: domain, password_expires_at: "2099-01-01" }],
    };
  }, TOKEN);
  return connection;
}

test.each(["home", "other"])("a token that expires before the list of the domain %s is an error", async (late) => {
  const connection = await keystone((domain) => domain === late && 401);
  expect((await failureOf(getUsers({ connection }, recordingContext()))).code).toBe("UNAUTHORIZED");
});

test.each([
  [403, "may not list them"],
  [404, "answers 404"],
])("a domain that answers %i is a warning and a blind spot", async (status, words) => {
  const connection = await keystone((domain) => domain === "other" && status);
  const context = recordingContext();
  const { users, scope } = await auditUsers({ rules: { passwordExpired: true }, connection }, context);
  expect(users.map(({ name }) => name)).toEqual(["home"]);
  expect(scope.blindSpots).toEqual([expect.stringMatching(`users of the domain "other" may be left out.*${words}`)]);
  expect(context.lines.warn).toEqual(scope.blindSpots);
});

test("Keystone 27.0.0's failures on its own replies hide no administrator", async () => {
  const grant = { role: { id: "r" }, group: { id: "g" }, scope: { system: { all: true } } };
  const group = { id: "g", name: "admins", domain_id: "home" };
  const replies = {
    "/v3/domains": { domains: [{ id: "home", name: "home" }] },
    "/v3/users": { users: ["al", "bea"].map((id) => ({ id, name: id, domain_id: "home" })) },
    "/v3/groups": { groups: [group] },
    "/v3/groups/g/users": 500,
    "/v3/users/al/groups": { groups: [group] },
    "/v3/users/bea/groups": { groups: [] },
    "/v3/role_assignments": { role_assignments: [grant] },
    "/v3/role_inferences": { role_inferences: [] },
    "/v3/roles/r": { role: { id: "r", name: "admin" } },
    "/v3/projects": { projects: [] },
    "/v3/OS-FEDERATION/identity_providers": { identity_providers: [] },
  };
  const { connection } = await rawServer(({ request, response, query }) => {
    const reply = query.include_names ? 400 : replies[request.url.split("?")[0]];
    return typeof reply === "number" ? void response.writeHead(reply).end("{}") : reply;
  }, TOKEN);
  const { names } = await getUsers({ isAdmin: true, connection: { ...connection, maxRetries: 0 } }, recordingContext());
  expect(names).toEqual(["al"]);
});
