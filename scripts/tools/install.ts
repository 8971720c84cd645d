// Installs what the tests need, before jest starts workers that would race to do it.
import { installKeystone, installLdapDriver, ldapObstacle, type Release, RELEASES } from "./keystone";
import { runMain } from "./machine";
import { installOpenstackSdk } from "./openstacksdk";
import { installNewestPulumi, installPulumi } from "./pulumi";
import { installRuntimes } from "./runtimes";

runMain(async () => {
  await installPulumi({ yaml: true });
  await installNewestPulumi();
  installOpenstackSdk();
  installRuntimes();
  for (const release of Object.keys(RELEASES) as Release[]) {
    installKeystone(release);
    if (!ldapObstacle()) installLdapDriver(release);
  }
});
