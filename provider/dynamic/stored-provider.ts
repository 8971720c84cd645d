/**
 * The `__provider` of every UserList. Pulumi keeps it in the state and runs the kept copy, so it must never change.
 * It finds the package from the program's folder, or else from Pulumi's own. It has no `delete` and loads nothing
 * until it is called, so a list can be destroyed even after the package was uninstalled.
 */
export const STORED_PROVIDER = [
  "exports.handler = () => {",
  'const name = "pulumi-otc-iam/provider", local = require("module").createRequire(process.cwd() + "/");',
  "const load = () => { try { local.resolve(name); } catch { return require.main.require(name); } return local(name); };",
  "let config; const provider = { configure(request) { config = request.config; } };",
  'for (const method of ["check", "diff", "create", "update", "read"]) provider[method] = (...args) => load()[method](...args, config);',
  "return provider; };",
].join(" ");
