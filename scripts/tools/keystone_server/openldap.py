"""A real OpenLDAP that runs from a folder of its own and listens on a socket there."""

import shutil
import subprocess
import time
from contextlib import ExitStack
from pathlib import Path
from urllib.parse import quote

import ldap

SUFFIX = "dc=corp,dc=example"
PEOPLE = f"ou=people,{SUFFIX}"
GROUPS = f"ou=groups,{SUFFIX}"


class OpenLdap:
    def __init__(self, folder: Path, running: ExitStack, people: list[str], groups: dict[str, list[str]]):
        self.url = f"ldapi://{quote(str(folder / 'ldap.sock'), safe='')}"
        (folder / "ldap").mkdir()
        config = folder / "slapd.conf"
        schemas = "".join(f"include /etc/ldap/schema/{name}.schema\n" for name in ("core", "cosine", "inetorgperson"))
        config.write_text(f"{schemas}modulepath /usr/lib/ldap\nmoduleload back_mdb\ndatabase mdb\nsuffix {SUFFIX}\ndirectory {folder}/ldap\n")
        # AppArmor confines the installed program, by its path, to the system's own folders.
        slapd = shutil.copy("/usr/sbin/slapd", folder)
        subprocess.run([slapd, "-T", "add", "-f", config], input=ldif(people, groups), text=True, check=True)
        process = running.enter_context(subprocess.Popen([slapd, "-d", "0", "-f", config, "-h", self.url]))
        running.callback(process.terminate)
        while not (folder / "ldap.sock").exists():
            if process.poll() is not None:
                raise RuntimeError("slapd did not start")
            time.sleep(0.05)

    def search(self, base: str) -> list[tuple[str, dict[str, list[str]]]]:
        entries = ldap.initialize(self.url).search_s(base, ldap.SCOPE_ONELEVEL)
        return [(dn, {key: [value.decode() for value in values] for key, values in fields.items()}) for dn, fields in entries]


def ldif(people: list[str], groups: dict[str, list[str]]) -> str:
    entries = [f"dn: {SUFFIX}\nobjectClass: domain\ndc: corp"]
    entries += [f"dn: ou={name},{SUFFIX}\nobjectClass: organizationalUnit\nou: {name}" for name in ("people", "groups")]
    for name in people:
        fields = f"uid: {name}\ncn: {name}\nsn: {name}\nmail: {name}@corp.example\nuserPassword: {name}-password"
        entries.append(f"dn: uid={name},{PEOPLE}\nobjectClass: inetOrgPerson\n{fields}")
    for name, members in groups.items():
        fields = "".join(f"\nmember: uid={member},{PEOPLE}" for member in members)
        entries.append(f"dn: cn={name},{GROUPS}\nobjectClass: groupOfNames\ncn: {name}{fields}")
    return "\n\n".join(entries) + "\n"
