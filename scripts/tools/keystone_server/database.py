"""Writes and reads Keystone's tables. The API can set neither an expiry nor a last sign-in, and is what is under test."""

import hashlib
import json
import random
import sqlite3
import time
from pathlib import Path

DAY = 86400
BRANCH = "b" * 32
CORP = "c" * 32
INACTIVE_DAYS = 90


def mapped_id(domain: str, kind: str, local_id: str) -> str:
    """The id that Keystone gives to a user or group from LDAP or from an identity provider."""
    return hashlib.sha256((domain + kind + local_id).encode()).hexdigest()


class Database:
    """One transaction, in a `with` block."""

    def __init__(self, path: Path):
        self.sql = sqlite3.connect(path, isolation_level=None)
        self.sql.execute("PRAGMA journal_mode = WAL")
        self.chance = random.Random(30)
        self.now = int(time.time())

    def __enter__(self) -> "Database":
        self.sql.execute("BEGIN")
        return self

    def __exit__(self, failure, *_) -> None:
        self.sql.execute("ROLLBACK" if failure else "COMMIT")
        self.sql.close()

    def snapshot(self) -> dict[str, list]:
        tables = [name for (name,) in self.sql.execute("SELECT name FROM sqlite_master WHERE type = 'table'")]
        return {table: self.sql.execute(f'SELECT * FROM "{table}"').fetchall() for table in tables}

    def restore(self, snapshot: dict[str, list]) -> None:
        for table, rows in snapshot.items():
            self.sql.execute(f'DELETE FROM "{table}"')
            for row in rows:
                self.sql.execute(f'INSERT INTO "{table}" VALUES ({", ".join("?" * len(row))})', row)

    def new_id(self) -> str:
        return f"{self.chance.getrandbits(128):032x}"

    def moment(self, days: float) -> str:
        return time.strftime("%Y-%m-%d %H:%M:%S.000000", time.gmtime(self.now + days * DAY))

    def insert(self, table: str, **row: object) -> int:
        columns = ", ".join(f'"{column}"' for column in row)
        marks = ", ".join("?" * len(row))
        return self.sql.execute(f'INSERT INTO "{table}" ({columns}) VALUES ({marks})', list(row.values())).lastrowid

    def add_domain(self, id: str, name: str) -> None:
        self.insert("project", id=id, name=name, extra="{}", enabled=1, domain_id="<<keystone.domain.root>>", is_domain=1)

    def add_user(self, id: str, domain: str, enabled: bool = True, idle_days: int = 1, extra: dict | None = None) -> None:
        """Only the row that local, federated and shadow users all have."""
        self.insert(
            "user",
            id=id,
            domain_id=domain,
            enabled=enabled,
            extra=json.dumps(extra or {}),
            created_at=self.moment(-400),
            last_active_at=self.moment(-idle_days)[:10],
        )

    def add_password(self, local_id: int, age_days: int, expires_in_days: float | None, password_hash: str | None = None) -> None:
        never = expires_in_days is None
        self.insert(
            "password",
            local_user_id=local_id,
            self_service=1,
            password_hash=password_hash,
            created_at=self.moment(-age_days),
            created_at_int=(self.now - age_days * DAY) * 1_000_000,
            expires_at=None if never else self.moment(expires_in_days),
            expires_at_int=None if never else int(self.now + expires_in_days * DAY) * 1_000_000,
        )

    def add_provider(self, id: str, domain: str, rules: list, ttl: int | None = None, enabled: bool = True, version: str = "1.0") -> None:
        """With the protocol `mapped`, under which a request's headers are the claims."""
        self.insert("identity_provider", id=id, enabled=enabled, domain_id=domain, authorization_ttl=ttl)
        # Keystone stores the rules as JSON within JSON.
        self.insert("mapping", id=id, rules=json.dumps(json.dumps(rules)), schema_version=version)
        self.insert("federation_protocol", id="mapped", idp_id=id, mapping_id=id)

    def users(self) -> list[dict]:
        """The local and federated users, as a correct client reports them."""
        rows = self.sql.execute(f"""
            SELECT user.id, coalesce(name, display_name), user.domain_id,
              enabled AND coalesce(last_active_at > date('now', '-{INACTIVE_DAYS} days'), 1),
              (SELECT strftime('%Y-%m-%dT%H:%M:%SZ', expires_at_int / 1000000, 'unixepoch') FROM password
               WHERE local_user_id = local_user.id ORDER BY created_at_int DESC LIMIT 1),
              (SELECT json_group_array(name) FROM "group" WHERE id IN (
                 SELECT group_id FROM user_group_membership WHERE user_id = user.id UNION
                 SELECT group_id FROM expiring_user_group_membership
                 WHERE user_id = user.id AND last_verified > datetime('now', '-1 day')))
            FROM user
            LEFT JOIN local_user ON local_user.user_id = user.id
            LEFT JOIN federated_user ON federated_user.user_id = user.id
            WHERE coalesce(name, display_name) IS NOT NULL""")
        return [
            {"id": id, "name": name, "domainId": domain, "enabled": bool(enabled), "passwordExpiresAt": expiry, "groups": sorted(json.loads(groups))}
            for id, name, domain, enabled, expiry, groups in rows
        ]
