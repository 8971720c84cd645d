// Modules that a plain listing does not need. Pulumi's SDK alone takes longer to load than a list takes to read.
export const pulumiSdk = (): typeof import("@pulumi/pulumi") => require("@pulumi/pulumi");
export const outputs = (): typeof import("./outputs") => require("./outputs");
export const userList = (): typeof import("./userList") => require("./userList");
export const audit = (): typeof import("../provider/iam/audit") => require("../provider/iam/audit");
export const reports = (): typeof import("../provider/report") => require("../provider/report");
