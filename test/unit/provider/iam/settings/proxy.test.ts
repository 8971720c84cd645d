import { proxyFor } from "../../../../../provider/iam/settings/proxy";

test.each([
  ["iam.example.com", "iam.example.com", true],
  ["IAM.example.com", "other, .Example.com", true],
  ["iam.example.com", "*.example.com", true],
  ["iam.example.com", "other,*", true],
  ["iam.example.com", "ample.com,,.", false],
  ["iam.example.com", "example.com:443", true],
  ["iam.example.com:5000", "example.com:443", false],
  ["10.1.2.3", "10.0.0.0/8", true],
  ["11.1.2.3", "10.0.0.0/8 11.0.0.0/99 ::/0", false],
  ["[fd00::1]", "fd00::1", true],
  ["[fd00::1]:5000", "[fd00::1]:5000", true],
  ["[fd00::1]", "fd00::/8", true],
])("%s under NO_PROXY=%s is reached directly: %s", (host, NO_PROXY, isDirect) => {
  Object.assign(process.env, { HTTPS_PROXY: "proxy.example:3128", NO_PROXY });
  expect(proxyFor(`https://${host}`)).toBe(isDirect ? undefined : "http://proxy.example:3128");
});

test.each(["ftp://proxy.example", "http://me:100%@proxy.example", "socks5://", "http://a b"])(
  "the proxy %s is refused only where it would be used",
  (HTTPS_PROXY) => {
    Object.assign(process.env, { HTTPS_PROXY, NO_PROXY: "near.example" });
    expect(proxyFor("https://near.example")).toBeUndefined();
    expect(() => proxyFor("https://far.example")).toThrow(/^HTTPS_PROXY is no URL of an http, https or socks5 proxy/);
  },
);
