import { createHash, createHmac } from "node:crypto";
import { encode, encodeQuery, type Headers } from "../http/request";

const ALGORITHM = "SDK-HMAC-SHA256";

export interface Signable {
  method: string;
  url: URL;
  /** The headers to sign, with lower-case names. `x-sdk-date` is among them. */
  headers: Headers;
  body: string;
}

const sha256 = (data: string): string => createHash("sha256").update(data).digest("hex");
const hmac = (key: string | Buffer, data: string): Buffer => createHmac("sha256", key).update(data).digest();

function canonicalRequest({ method, url, headers, body }: Signable): string {
  const path = url.pathname.split("/").map((segment) => encode(decodeURIComponent(segment)));
  const names = Object.keys(headers).sort();
  return [
    method,
    path.join("/").replace(/\/?$/, "/"),
    encodeQuery(Object.fromEntries(url.searchParams)),
    names.map((name) => `${name}:${headers[name]?.trim()}\n`).join(""),
    names.join(";"),
    sha256(body),
  ].join("\n");
}

/** With no `scope` this is the plain variant, which published vectors and Huawei's SDK can check. */
export function signature(request: Signable, secretKey: string, scope?: string): string {
  const key = scope?.split("/").reduce<string | Buffer>(hmac, `SDK${secretKey}`) ?? secretKey;
  const lines = [
    ALGORITHM,
    request.headers["x-sdk-date"],
    ...(scope ? [scope] : []),
    sha256(canonicalRequest(request)),
  ];
  return hmac(key, lines.join("\n")).toString("hex");
}

/** The headers that sign a request, in the variant that the Terraform provider uses: scoped, with no region or service. */
export function sign(request: Signable, accessKey: string, secretKey: string): Headers {
  const time = new Date().toISOString().replace(/[-:]|\.\d+/g, "");
  const scope = `${time.slice(0, 8)}///sdk_request`;
  const headers = { ...request.headers, host: request.url.host, "x-sdk-date": time };
  const signed = Object.keys(headers).sort().join(";");
  const proof = signature({ ...request, headers }, secretKey, scope);
  return {
    ...headers,
    authorization: `${ALGORITHM} Credential=${accessKey}/${scope}, SignedHeaders=${signed}, Signature=${proof}`,
  };
}
