"""A Keystone with the domain corp in OpenLDAP. A POST to /load replaces all that it holds: see keystone-account.ts."""

import json
from contextlib import ExitStack
from pathlib import Path

from database import CORP, Database, mapped_id
from openldap import OpenLdap

OPTION_IDS = {"multi_factor_auth_rules": "MFAR", "multi_factor_auth_enabled": "MFAE", "ignore_password_expiry": "1001"}
directory: OpenLdap
empty: dict[str, list]
faults: dict = {}


def configure(folder: Path, running: ExitStack) -> str:
    global directory
    directory = OpenLdap(folder, running)
    return directory.as_domain(folder, "corp")


def fill(db: Database) -> list[dict]:
    global empty
    db.add_domain(CORP, "corp")
    empty = db.snapshot()
    return []


def load(folder: Path, account: dict) -> None:
    ldap = account.get("ldap", {})
    directory.load(ldap.get("people", []), ldap.get("groups", {}))
    with Database(folder / "keystone.db") as db:
        db.restore(empty)
        add_targets(db, account)
        add_users(db, account)
        add_grants(db, account)
        if not account.get("isPurged"):
            for kind, names in (("user", ldap.get("people", [])), ("group", ldap.get("groups", {}))):
                for name in names:
                    db.insert("id_mapping", public_id=mapped_id(CORP, kind, name), domain_id=CORP, local_id=name, entity_type=kind)
    set_list_limit(account.get("listLimit"))
    set_faults(account.get("faults", {}))


def add_targets(db: Database, account: dict) -> None:
    for id in account.get("domains", []):
        db.add_domain(id, account.get("domainNames", {}).get(id, id))
    for project in account.get("projects", []):
        id, domain = project["id"], project["domain"]
        db.insert("project", id=id, name=project.get("name", id), extra="{}", enabled=1, domain_id=domain, parent_id=project.get("parent", domain), is_domain=0)


def add_users(db: Database, account: dict) -> None:
    # Everyone has the admin's password.
    (password_hash,) = db.sql.execute("SELECT password_hash FROM password").fetchone()
    for user in account.get("users", []):
        id = user["id"]
        db.add_user(id, user["domain"], user.get("enabled", True))
        local_id = db.insert("local_user", user_id=id, domain_id=user["domain"], name=user.get("name", id))
        for age in user.get("changedDaysAgo", []):
            db.add_password(local_id, age + 1, -age)
        db.add_password(local_id, 1, user.get("expiresInDays"), password_hash)
        for option, value in user.get("options", {}).items():
            db.insert("user_option", user_id=id, option_id=OPTION_IDS[option], option_value=json.dumps(value))
    for group in account.get("groups", []):
        db.insert("group", id=group["id"], domain_id=group["domain"], name=group.get("name", group["id"]), extra="{}")
        for member in group["members"]:
            db.insert("user_group_membership", user_id=member, group_id=group["id"])
    for provider in account.get("providers", []):
        settings = (provider.get("ttl"), provider.get("enabled", True), provider.get("schemaVersion", "1.0"))
        db.add_provider(provider["id"], provider["domain"], provider["rules"], *settings)


def id_of(role: dict) -> str:
    return role.get("id", role["name"])


def add_grants(db: Database, account: dict) -> None:
    roles = dict(db.sql.execute("SELECT name, id FROM role"))
    for role in account.get("roles", []):
        roles[id_of(role)] = id_of(role)
        db.insert("role", id=id_of(role), name=role["name"], domain_id=role.get("domain", "<<null>>"), extra="{}")
    for role in account.get("roles", []):
        for implied in role.get("implies", []):
            db.insert("implied_role", prior_role_id=id_of(role), implied_role_id=roles[implied])
    for grant in account.get("grants", []):
        actor = "user" if "user" in grant else "group"
        kind = next((kind for kind in ("project", "domain") if kind in grant), "system")
        db.insert(
            "system_assignment" if kind == "system" else "assignment",
            type=actor.title() + kind.title(),
            actor_id=grant[actor],
            target_id=grant.get(kind, "system"),
            role_id=roles.get(grant["role"], grant["role"]),
            inherited=grant.get("inherited", False),
        )


def set_list_limit(limit: int | None) -> None:
    from keystone.common.provider_api import ProviderAPIs
    from keystone.conf import CONF

    for conf in (CONF, *(domain["cfg"] for domain in ProviderAPIs.identity_api.domain_configs.values())):
        conf.set_override("list_limit", limit)


def set_faults(wanted: dict) -> None:
    """Brings back two faults of earlier releases in the LDAP driver, neither of which changes a token."""
    from keystone.identity.backends.ldap.core import Identity

    if not faults:
        members, users = Identity.list_users_in_group, Identity.list_users
        Identity.list_users_in_group = lambda self, id, hints: [] if id in faults["emptyGroups"] else members(self, id, hints)
        Identity.list_users = lambda self, hints: [user for user in users(self, hints) if user["id"] not in faults["unlistedPeople"]]
    faults.update({"emptyGroups": [], "unlistedPeople": []} | wanted)


def run_sql(folder: Path, statement: list) -> None:
    with Database(folder / "keystone.db") as db:
        db.sql.execute(statement[0], statement[1:])


CONTROLS = {"/load": load, "/sql": run_sql}
