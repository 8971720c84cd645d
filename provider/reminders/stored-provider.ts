/** The providers that index.ts exports. */
type ProviderName = "record" | "exampleList" | "exampleLeftover";

/**
 * The `__provider` of the reminders' resources. Pulumi keeps it in the state and runs the kept copy, so it must never
 * change. It finds the package from the program's folder, or else from Pulumi's own. It has no `read` and no `delete`,
 * and loads nothing until it is called, so a stack can be destroyed even after the package was uninstalled.
 */
export function storedProvider(provider: ProviderName): string {
  return [
    "exports.handler = () => {",
    'const name = "pulumi-otc-iam/reminders/provider", local = require("module").createRequire(process.cwd() + "/");',
    "const load = () => { try { local.resolve(name); } catch { return require.main.require(name); } return local(name); };",
    "const provider = {};",
    `for (const method of ["check", "diff", "create", "update"]) provider[method] = (...args) => load().${provider}[method](...args);`,
    "return provider; };",
  ].join(" ");
}
