"""`FOLDER crowd|company` sets up Keystone in the folder, fills it, and serves it on loopback until stdin closes."""

import grp
import importlib
import json
import os
import pwd
import secrets
import socketserver
import subprocess
import sys
import threading
from contextlib import ExitStack
from pathlib import Path
from urllib.parse import parse_qsl
from wsgiref import simple_server

from database import Database

folder = Path(sys.argv.pop(1))
population = importlib.import_module(sys.argv.pop(1))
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


class Server(socketserver.ThreadingMixIn, simple_server.WSGIServer):
    daemon_threads = True
    request_queue_size = 128


def with_token_mint(keystone):
    """Adds /mint?user_id=…&SCOPE, at which Keystone issues a token without a sign-in, which federated users cannot make here."""

    def application(environ, start_response):
        if environ["PATH_INFO"] != "/mint":
            return keystone(environ, start_response)
        from keystone.common.provider_api import ProviderAPIs
        from keystone.exception import Unauthorized

        try:
            token = ProviderAPIs.token_provider_api.issue_token(method_names=["password"], **dict(parse_qsl(environ["QUERY_STRING"]))).id
        except Unauthorized:
            token = ""
        start_response("200 OK", [])
        return [token.encode()]

    return application


def main(running: ExitStack) -> None:
    password = secrets.token_hex(12)
    server = Server(("127.0.0.1", 0), simple_server.WSGIRequestHandler)
    set_up(password, server.server_port)
    config.write_text(config.read_text() + population.configure(folder, running))
    db = Database(folder / "keystone.db")
    db.sql.execute("BEGIN")
    (folder / "users.json").write_text(json.dumps(population.fill(db)))
    db.sql.execute("COMMIT")
    db.sql.close()

    os.environ["OS_KEYSTONE_CONFIG_FILES"] = str(config)
    from keystone.server import wsgi

    server.set_app(with_token_mint(wsgi.initialize_public_application()))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    print(json.dumps({"port": server.server_port, "password": password}), flush=True)
    sys.stdin.read()


with ExitStack() as stack:
    main(stack)
