// Modules that a plain listing does not need.
export const outputs = (): typeof import("./outputs") => require("./outputs");
export const userList = (): typeof import("./userList") => require("./userList");
export const audit = (): typeof import("../provider/iam/audit") => require("../provider/iam/audit");
export const delegations = (): typeof import("../provider/iam/delegations") => require("../provider/iam/delegations");
export const comparison = (): typeof import("../provider/iam/compare") => require("../provider/iam/compare");
export const reports = (): typeof import("../provider/report") => require("../provider/report");
