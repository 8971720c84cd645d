// The same cases run against the fake and against Keystone. Each pairs arguments with a plain reading of them.
import { DAY } from "./helpers";

export function filterCases(now, someExpiry, someName, someDomain) {
  const at = (days) => new Date(now + days * DAY);
  const expiry = (user) => (user.passwordExpiresAt ? new Date(user.passwordExpiresAt).getTime() : NaN);
  const pivot = Date.parse(someExpiry);
  return {
    "no filter": [{}, () => true],
    enabled: [{ enabled: true }, (user) => user.enabled],
    disabled: [{ enabled: false }, (user) => !user.enabled],
    name: [{ name: someName }, (user) => user.name === someName],
    domain: [{ domainId: someDomain }, (user) => user.domainId === someDomain],
    lt: [{ passwordExpiresAt: `lt:${someExpiry}` }, (user) => expiry(user) < pivot],
    lte: [{ passwordExpiresAt: `lte:${someExpiry}` }, (user) => expiry(user) <= pivot],
    gt: [{ passwordExpiresAt: `gt:${someExpiry}` }, (user) => expiry(user) > pivot],
    gte: [{ passwordExpiresAt: `gte:${someExpiry}` }, (user) => expiry(user) >= pivot],
    eq: [{ passwordExpiresAt: `eq:${someExpiry}` }, (user) => expiry(user) === pivot],
    neq: [{ passwordExpiresAt: `neq:${someExpiry}` }, (user) => expiry(user) < pivot || expiry(user) > pivot],
    "a millisecond either side": [
      { passwordExpiresAt: { gt: new Date(pivot - 1), lt: new Date(pivot + 1) } },
      (user) => expiry(user) === pivot,
    ],
    "most of the account": [{ passwordExpiresAt: { lt: at(350) } }, (user) => expiry(user) < +at(350)],
    within: [{ passwordExpiresWithinDays: 14 }, (user) => expiry(user) > now && expiry(user) <= +at(14)],
    "within, or past due": [{ passwordExpiresWithinDays: 14, includeExpired: true }, (user) => expiry(user) <= +at(14)],
    expired: [{ passwordExpired: true }, (user) => expiry(user) <= now],
    "not expired": [{ passwordExpired: false }, (user) => !(expiry(user) <= now)],
    never: [{ passwordNeverExpires: true }, (user) => !user.passwordExpiresAt],
    "some day": [{ passwordNeverExpires: false }, (user) => !!user.passwordExpiresAt],
    "regex, less one": [
      { nameRegex: "^user-00[01]", excludeNames: ["user-0011"] },
      (user) => /^user-00[01]/.test(user.name) && user.name !== "user-0011",
    ],
    group: [{ groupName: "operators" }, (user) => user.groups.includes("operators")],
    "a large group, expired and disabled": [
      { groupName: "everyone", passwordExpired: true, enabled: false },
      (user) => user.groups.includes("everyone") && expiry(user) <= now && !user.enabled,
    ],
  };
}
