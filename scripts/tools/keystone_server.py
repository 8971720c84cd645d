"""Sets up Keystone in the folder given, fills it with users, and serves it on loopback until stdin closes."""

import grp
import json
import os
import pwd
import random
import secrets
import socketserver
import sqlite3
import subprocess
import sys
import threading
import time
from pathlib import Path
from wsgiref import simple_server

DAY = 86400
USERS = 2510
BRANCH = "b" * 32
folder = Path(sys.argv.pop(1))
config = folder / "keystone.conf"


def set_up(password: str, port: int) -> None:
    config.write_text(f"""
[DEFAULT]
log_file = {folder}/keystone.log
[database]
connection = sqlite:///{folder}/keystone.db
[auth]
methods = password,token,totp,application_credential
[identity]
password_hash_rounds = 4
[fernet_tokens]
key_repository = {folder}/fernet
[fernet_receipts]
key_repository = {folder}/fernet
[credential]
key_repository = {folder}/credential
""")
    owner = ["--keystone-user", pwd.getpwuid(os.getuid()).pw_name, "--keystone-group", grp.getgrgid(os.getgid()).gr_name]
    manage = [Path(sys.executable).with_name("keystone-manage"), "--config-file", config]
    bootstrap = ["bootstrap", "--bootstrap-password", password, "--bootstrap-public-url", f"http://127.0.0.1:{port}/v3"]
    for step in (["db_sync"], ["fernet_setup", *owner], ["credential_setup", *owner], bootstrap):
        subprocess.run([*manage, *step], check=True, stdout=sys.stderr)


def fill(db: sqlite3.Connection) -> None:
    """Writes rows, because the API can set neither an expiry nor an earlier password."""
    chance = random.Random(30)
    now = int(time.time())

    def add_password(local_id: int, created: int, expiry: int | None) -> None:
        db.execute(
            "INSERT INTO password (local_user_id, self_service, created_at, created_at_int, expires_at, expires_at_int)"
            " VALUES (?1, 1, datetime(?2, 'unixepoch') || '.000000', ?2 * 1000000, datetime(?3, 'unixepoch') || '.000000', ?3 * 1000000)",
            (local_id, created, expiry),
        )

    db.execute("INSERT INTO project (id, name, extra, enabled, domain_id, is_domain) VALUES (?, 'Branch', '{}', 1, '<<keystone.domain.root>>', 1)", (BRANCH,))
    groups = {"everyone": 1, "operators": 7, "empty": None}
    for name in groups:
        db.execute("""INSERT INTO "group" (id, domain_id, name, extra) VALUES (?1, 'default', ?1, '{}')""", (name,))

    for index in range(USERS):
        user_id = f"{chance.getrandbits(128):032x}"
        domain = BRANCH if index % 50 == 1 else "default"
        name = {0: "twin", 1: "twin", 2: "Zoë (ops) *~&=+"}.get(index, f"user-{index:04}")
        db.execute("INSERT INTO user (id, extra, enabled, domain_id) VALUES (?, '{}', ?, ?)", (user_id, index % 9 != 4, domain))
        local_id = db.execute("INSERT INTO local_user (user_id, domain_id, name) VALUES (?, ?, ?)", (user_id, domain, name)).lastrowid
        if index % 10 == 0:
            for age in (3, 2):
                add_password(local_id, now - age * 100 * DAY, now - age * DAY)
        # Half a day off, so that no expiry crosses a whole-day bound while the tests run.
        expiry = now + chance.randrange(-60, 400) * DAY + DAY // 2
        add_password(local_id, now - DAY, None if index % 13 == 0 else expiry)
        for group, step in groups.items():
            if step and index % step == 0:
                db.execute("INSERT INTO user_group_membership (user_id, group_id) VALUES (?, ?)", (user_id, group))
    db.commit()


def stored_users(db: sqlite3.Connection) -> list[dict]:
    rows = db.execute("""
        SELECT user.id, name, user.domain_id, enabled,
          (SELECT strftime('%Y-%m-%dT%H:%M:%SZ', expires_at_int / 1000000, 'unixepoch') FROM password
           WHERE local_user_id = local_user.id ORDER BY created_at_int DESC LIMIT 1),
          (SELECT json_group_array(group_id) FROM user_group_membership WHERE user_id = user.id)
        FROM user JOIN local_user ON local_user.user_id = user.id""")
    return [
        {"id": id, "name": name, "domainId": domain, "enabled": bool(enabled), "passwordExpiresAt": expiry, "groups": sorted(json.loads(groups))}
        for id, name, domain, enabled, expiry, groups in rows
    ]


class Server(socketserver.ThreadingMixIn, simple_server.WSGIServer):
    daemon_threads = True
    request_queue_size = 128


def main() -> None:
    password = secrets.token_hex(12)
    server = Server(("127.0.0.1", 0), simple_server.WSGIRequestHandler)
    set_up(password, server.server_port)
    db = sqlite3.connect(folder / "keystone.db")
    db.execute("PRAGMA journal_mode = WAL")
    fill(db)
    (folder / "users.json").write_text(json.dumps(stored_users(db)))
    db.close()

    os.environ["OS_KEYSTONE_CONFIG_FILES"] = str(config)
    from keystone.server import wsgi

    server.set_app(wsgi.initialize_public_application())
    threading.Thread(target=server.serve_forever, daemon=True).start()
    print(json.dumps({"port": server.server_port, "password": password}), flush=True)
    sys.stdin.read()


main()
