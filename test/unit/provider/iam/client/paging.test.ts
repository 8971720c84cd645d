import fc from "fast-check";
import { getUsers } from "../../../../../sdk";
import { failureOf } from "../../../../support/helpers";
import { fakeIam, rawServer } from "../../../../support/resources";

const rows = (...ids) => ids.map((id) => ({ id: `${id}`, name: `${id}`, enabled: true }));
const idsFrom = async ({ connection }) => (await getUsers({ enabled: true, connection })).ids;

test("every user arrives under any page size and style of paging", async () => {
  let answer;
  const server = await rawServer((exchange) => answer(exchange));
  const styles = fc.constantFrom(
    "silent",
    "short pages",
    "truncated",
    "marker links",
    "page links",
    "whole",
    "refuses",
    "not found",
    "forbids",
  );
  await fc.assert(
    fc.asyncProperty(
      fc.uniqueArray(fc.nat(999).map(String), { maxLength: 30 }),
      fc.integer({ min: 1, max: 12 }),
      styles,
      async (unsorted, size, style) => {
        const ids = style === "page links" ? unsorted : unsorted.toSorted();
        answer = ({ query, response, count }) => {
          if (style === "refuses" && query.marker) return void response.writeHead(400).end();
          if (style === "not found" && query.marker) return void response.writeHead(404).end();
          if (style === "forbids" && query.marker) return void response.writeHead(403).end();
          if (["whole", "refuses", "not found", "forbids"].includes(style)) return { users: rows(...ids) };
          const rest =
            style === "page links"
              ? ids.slice(Number(query.page ?? 0) * size)
              : ids.filter((id) => id > (query.marker ?? ""));
          const page = rest.slice(0, style === "short pages" ? 1 + (count % size) : size);
          const more = page.length < rest.length;
          const next = {
            "marker links": `/v3/users?marker=${page.at(-1)}`,
            "page links": `?page=${Number(query.page ?? 0) + 1}`,
          }[style];
          return {
            users: rows(...page),
            truncated: style === "truncated" && more,
            links: { next: more ? next : null },
          };
        };
        // A token for each style, since a session remembers that its server pages.
        expect(await idsFrom({ connection: { ...server.connection, token: style } })).toEqual(unsorted.toSorted());
      },
    ),
    { numRuns: 300 },
  );
});

test.each([
  ["truncated, in no order", () => ({ users: rows(2, 1), truncated: true })],
  ["truncated and empty", () => ({ users: [], truncated: true })],
  ["truncated, with the marker ignored", () => ({ users: rows(1, 2), truncated: true })],
  [
    "truncated, with the marker refused",
    ({ query, response }) => (query.marker ? response.writeHead(400).end() : { users: rows(1), truncated: true }),
  ],
  [
    "truncated, with the marker forbidden",
    ({ query, response }) => (query.marker ? response.writeHead(403).end() : { users: rows(1), truncated: true }),
  ],
  ["a next link that repeats the page", ({ count }) => ({ users: rows(2, 1), links: { next: `?page=${count}` } })],
  [
    "a last page that repeats the first",
    ({ query }) => ({ users: rows(2, 1), links: { next: query.page ? null : "?page=2" } }),
  ],
  ["a next link without a query", () => ({ users: rows(2, 1), links: { next: "/v3/users/more" } })],
  ["an empty page that links to itself", () => ({ users: [], links: { next: "?page=2" } })],
  ["a marker that stops working", ({ query }) => ({ users: query.marker ? rows(3, 4) : rows(1, 2) })],
  [
    "a marker that is refused on the third page",
    ({ query, response }) =>
      query.marker === "2" ? response.writeHead(404).end() : { users: rows(query.marker ? 2 : 1) },
  ],
])("%s is an error", async (_, handler) => {
  const server = await rawServer(handler);
  expect(await failureOf(idsFrom(server))).toMatchObject({
    code: "INCOMPLETE_LIST",
    message: expect.stringMatching(/Ask the server's operator to raise or remove its limit/),
  });
});

test("a next link lends its query, keeps our filters, and draws no request to its host", async () => {
  const other = await rawServer(() => ({ users: rows(9) }));
  const server = await rawServer(({ query }) =>
    query.page ? { users: rows(3) } : { users: rows(2, 1), links: { next: `${other.authUrl}/x?page=2&enabled=false` } },
  );
  expect(await idsFrom(server)).toEqual(["1", "2", "3"]);
  expect(server.requests[1]).toMatchObject({ path: "/v3/users", query: { page: "2", enabled: "true" } });
  expect(other.requests).toEqual([]);
});

test("a user whom one page has twice is listed once", async () => {
  expect(await idsFrom(await rawServer(() => ({ users: rows(2, 1, 2) })))).toEqual(["1", "2"]);
});

test("a user deleted between two pages costs a restart", async () => {
  const iam = await fakeIam({ users: rows(1, 2, 3, 4, 5), pageSize: 2 });
  iam.intercept = ({ query }) => void (query.marker === "2" && (iam.users = rows(1, 3, 4, 5)));
  expect(await idsFrom(iam)).toEqual(["1", "3", "4", "5"]);
});

test("a 400 is not taken for a server without paging if it passes, or if that server has paged before", async () => {
  let faults = 1;
  const intercept = ({ query }) => (query.marker && faults-- > 0 ? { status: 400 } : undefined);
  const iam = await fakeIam({ users: rows(1, 2, 3), pageSize: 2, intercept });
  expect(await idsFrom(iam)).toEqual(["1", "2", "3"]);
  faults = Infinity;
  expect((await failureOf(idsFrom(iam))).code).toBe("INCOMPLETE_LIST");
});

test("a permission that is lost between two pages is not taken for a refused marker", async () => {
  const server = await rawServer(({ count, response }) =>
    count > 1 ? response.writeHead(403).end() : { users: rows(1, 2) },
  );
  expect((await failureOf(idsFrom(server))).code).toBe("FORBIDDEN");
});

test("a server that pages for ever is stopped", async () => {
  const server = await rawServer(({ count }) => ({ users: rows(count), links: { next: `?page=${count}` } }));
  expect((await failureOf(idsFrom(server))).code).toBe("LIMIT_EXCEEDED");
  expect(server.requests).toHaveLength(10_000);
});

test("150,000 users are within the limits", async () => {
  const users = Array.from({ length: 150_000 }, (_, id) => ({ id: `${id}`, name: `${id}` }));
  expect(await idsFrom(await rawServer(() => ({ users })))).toHaveLength(150_000);
});
