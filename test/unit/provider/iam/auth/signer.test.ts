import { AKSKSigner } from "@huaweicloud/huaweicloud-sdk-core/auth/AKSKSigner";
import fc from "fast-check";
import { sign, signature } from "../../../../../provider/iam/auth/signer";
import { encodeQuery } from "../../../../../provider/iam/http/request";

// The first two vectors are from the signer tests of Huawei's Go SDK.
test.each([
  ["GET", "/path?limit=1", "", "5a2ce64c865e0e6046321c6f3d5a77ba8413eeaf355c3166c03d58d02ac79624"],
  [
    "POST",
    "/path?key=value",
    '{"Name":"test","Id":1}\n',
    "cecc2af119b18ab70b4d094c0750f3b42c02f254903179a0fc2cc72fc9db4f59",
  ],
])("the published vector for %s", (method, path, body, expected) => {
  const request = {
    method,
    url: new URL(path, "https://example.com"),
    headers: { "x-sdk-date": "20060102T150405Z" },
    body,
  };
  expect(signature(request, "SecretKey")).toBe(expected);
});

test.each([
  {
    publisher: "opentelekomcloud/oms",
    url: "https://iam.eu-de.otc.t-systems.com/v3/projects?name=eu-de_test_dmd",
    headers: {
      accept: "application/json",
      "content-type": "application/json",
      "user-agent": "OpenTelekomCloud JS/v1.0",
    },
    now: "2020-10-21T11:54:11Z",
    keys: ["AKIDEXAMPLE", "BYBYIiF3WUZGlorXmcTEDtNjB40JTibEXAMPLE"],
    expected:
      "Credential=AKIDEXAMPLE/20201021///sdk_request, SignedHeaders=accept;content-type;host;user-agent;x-sdk-date, " +
      "Signature=cb8397a6b119b38e8a4879f342e498896eb6f80f4c3cdebfd400cb2298d8a555",
  },
  {
    publisher: "Ademund/Ademund.OTC.Utils",
    url: "http://example.com",
    headers: { "x-project-id": "project" },
    now: "1970-01-01T00:00:01Z",
    keys: ["ak", "sk"],
    expected:
      "Credential=ak/19700101///sdk_request, SignedHeaders=host;x-project-id;x-sdk-date, " +
      "Signature=ec385090522c25504a5b574c7195ac56bf37081d90f74fc093a2676f906cb057",
  },
])("the scoped vector that $publisher publishes", ({ url, headers, now, keys, expected }) => {
  jest.useFakeTimers({ now: new Date(now) });
  const { authorization } = sign({ method: "GET", url: new URL(url), headers, body: "" }, ...keys);
  jest.useRealTimers();
  expect(authorization).toBe(`SDK-HMAC-SHA256 ${expected}`);
});

test("a list of users, plain and scoped", () => {
  const url = new URL(
    "https://iam.eu-de.otc.t-systems.com:443/v3/users?password_expires_at=lt:2026-12-08T22:02:00Z&name=Jo Doe&enabled=false",
  );
  const headers = { "x-domain-id": "0123456789abcdef0123456789abcdef" };
  const request = { method: "GET", url, headers, body: "" };
  const dated = { ...headers, host: url.host, "x-sdk-date": "20260102T030405Z" };
  expect(signature({ ...request, headers: dated }, "SecretKey")).toBe(
    "70b6405bc14012b2e05c3d2cdd822e40cac71d078ee607ef443a6ade1edf2158",
  );

  jest.useFakeTimers({ now: new Date("2026-01-02T03:04:05.678Z") });
  const { authorization } = sign(request, "AccessKey", "SecretKey");
  jest.useRealTimers();
  expect(authorization).toBe(
    "SDK-HMAC-SHA256 Credential=AccessKey/20260102///sdk_request, SignedHeaders=host;x-domain-id;x-sdk-date, " +
      "Signature=53e876936a69ccd5ebf2ff098e465693b790a1d88801c57579c75c2e192739bf",
  );
});

test("Huawei's SDK signs odd names the same way", () => {
  const names = fc.string({ unit: fc.constantFrom(..."aZ0 *~()[]{}éß字😀!'+&=%/:-_."), minLength: 1 });
  fc.assert(
    fc.property(names, (name) => {
      const endpoint = "https://iam.example.com/v3/users";
      const queryParams = { name, enabled: "true" };
      const theirs = AKSKSigner.sign(
        { endpoint, method: "GET", queryParams, headers: { "X-Sdk-Date": "20260102T030405Z" } },
        { getAk: () => "AccessKey", getSk: () => "SecretKey" },
      );
      const url = new URL(`${endpoint}?${encodeQuery(queryParams)}`);
      const ours = signature(
        { method: "GET", url, headers: { host: url.host, "x-sdk-date": "20260102T030405Z" }, body: "" },
        "SecretKey",
      );
      expect(theirs.Authorization).toBe(
        `SDK-HMAC-SHA256 Access=AccessKey, SignedHeaders=host;x-sdk-date, Signature=${ours}`,
      );
    }),
    { numRuns: 300 },
  );
});
