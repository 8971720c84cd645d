export const VERSION = (require("pulumi-otc-iam/package.json") as { version: string }).version;
