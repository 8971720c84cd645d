// The keys with which a provider may sign. Fingerprints are made from what this file returns, so that never changes.
import { canonicalJson, isObject, jsonIn } from "../../canonical";
import { digest, quote } from "../../text";
import type { Term } from "../access";

const withoutSpace = (text: string): string => text.replace(/\s|&#(9|1[03]|32|x0*(9|a|d|20));/gi, "");

function keyTerm(content: string, name?: unknown): Term {
  const id = digest(content).slice(0, 32);
  const called = typeof name === "string" ? ` ${quote(name)}` : "";
  return { field: "signingKeys", id, label: `the signing key${called} with the digest ${id.slice(0, 8)}` };
}

/** `text` is a set of JSON Web Keys. Any other text counts as one key. */
export function oidcKeys(text: string): Term[] {
  const set = jsonIn(text);
  if (!isObject(set) || !Array.isArray(set.keys)) return [keyTerm(withoutSpace(text))];
  return set.keys.map((key: unknown) => keyTerm(canonicalJson(key), isObject(key) && key.kid));
}

const DESCRIPTOR = /<(?:[\w.-]+:)?KeyDescriptor\b([^<>]*)>(.*?)<\/(?:[\w.-]+:)?KeyDescriptor\s*>/gs;
const CERTIFICATE = /<(?:[\w.-]+:)?X509Certificate\b[^<>]*>(.*?)<\//gs;

/**
 * The keys alone, since each export of the metadata has a new date and signature. The docs do not say where the cloud
 * looks for a key, so a certificate outside the descriptors counts too. Metadata without either counts as one key.
 */
export function samlKeys(metadata: string): Term[] {
  const xml = metadata.replace(/<!--.*?-->/gs, "").replace(/<!\[CDATA\[|]]>/g, "");
  const textOf = (content: string): string => withoutSpace(content.replace(/<[^<>]*>/g, ""));
  const keys = [
    ...[...xml.matchAll(DESCRIPTOR)].map(([, attributes, content]) => {
      const use = /\buse\s*=\s*["']encryption["']/.test(attributes!) ? "encryption" : "signing";
      return `${use} ${textOf(content!)}`;
    }),
    ...[...xml.replace(DESCRIPTOR, "").matchAll(CERTIFICATE)].map(([, content]) => `other ${textOf(content!)}`),
  ];
  return (keys.length > 0 ? keys : [withoutSpace(xml)]).map((key) => keyTerm(key));
}
