import { oidcKeys, samlKeys } from "../../../../../../provider/iam/directory/otc/signing-keys";

const idsOf = (terms) => terms.map(({ id }) => id).sort();
const certificate = (text) =>
  `<ds:KeyInfo><ds:X509Data><ds:X509Certificate>${text}</ds:X509Certificate></ds:X509Data></ds:KeyInfo>`;
const key = (text, use = ' use="signing"') => `<md:KeyDescriptor${use}>${certificate(text)}</md:KeyDescriptor>`;
const metadata = (content, export_ = "1") =>
  idsOf(
    samlKeys(
      `<md:EntityDescriptor ID="${export_}"><ds:SignatureValue>${export_}</ds:SignatureValue>${content}</md:EntityDescriptor>`,
    ),
  );

test("a new export of SAML metadata with the same certificates has the same keys", () => {
  expect(metadata(key("\n BB\r\n BB ", "") + key("<![CDATA[AAAA]]>"), "2")).toEqual(
    metadata(key("AAAA") + key("BBBB")),
  );
});

test.each([
  ["a second certificate", key("AAAA"), key("AAAA") + key("BBBB")],
  ["a certificate that may now sign", key("AAAA", ' use="encryption"'), key("AAAA")],
  ["a certificate that was in a comment", `${key("AAAA")}<!-- ${key("BBBB")} -->`, key("AAAA") + key("BBBB")],
  ["a certificate outside the descriptors", key("AAAA"), key("AAAA") + certificate("BBBB")],
  ["a change in metadata without any descriptor", "<Key>A</Key>", "<Key>B</Key>"],
])("%s is a new key", (_, before, after) => {
  expect(metadata(after).filter((id) => !metadata(before).includes(id))).toHaveLength(1);
});

test("text that is no set of web keys counts as one key, without its white space", () => {
  expect(idsOf(oidcKeys("AA\nAA"))).toEqual(idsOf(oidcKeys("AAAA")));
  expect(idsOf(oidcKeys("AAAA"))).not.toEqual(idsOf(oidcKeys("AAAB")));
});
