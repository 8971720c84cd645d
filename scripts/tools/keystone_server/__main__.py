"""`FOLDER TEMPLATE POPULATION SETTINGS` copies an empty Keystone into the folder, fills it, and serves it on loopback until stdin closes."""

import functools
import gc
import importlib
import json
import os
import shutil
import socketserver
import sys
import threading
import traceback
from contextlib import ExitStack
from pathlib import Path
from urllib.parse import parse_qsl
from wsgiref import simple_server

import template
from database import Database
from dogpile.cache.backends.memory import MemoryPickleBackend

folder = Path(sys.argv.pop(1))
template_folder = Path(sys.argv.pop(1))
population = importlib.import_module(sys.argv.pop(1))
more_settings = sys.argv.pop(1)


class Server(socketserver.ThreadingMixIn, simple_server.WSGIServer):
    daemon_threads = True
    request_queue_size = 128


class QuietHandler(simple_server.WSGIRequestHandler):
    def log_message(self, *_):
        pass


def mint(environ) -> str:
    """/mint?user_id=…&SCOPE issues a token without a sign-in, for users who have no password."""
    from keystone.common.provider_api import ProviderAPIs
    from keystone.exception import Unauthorized

    try:
        return ProviderAPIs.token_provider_api.issue_token(method_names=["password"], **dict(parse_qsl(environ["QUERY_STRING"]))).id
    except Unauthorized:
        return ""


def mapping_schemas(_) -> str:
    """The JSON schemas by which this release checks a mapping, by their versions."""
    from keystone.federation.utils import IDP_ATTRIBUTE_MAPPING_SCHEMAS

    return json.dumps({version: entry["schema"] for version, entry in IDP_ATTRIBUTE_MAPPING_SCHEMAS.items()})


def with_controls(keystone):
    """Adds the paths through which a test does what the API cannot."""

    caches = [backend._cache for backend in gc.get_objects() if type(backend) is MemoryPickleBackend]

    def posted(action):
        def control(environ) -> str:
            action(folder, json.loads(environ["wsgi.input"].read(int(environ["CONTENT_LENGTH"]))))
            # Keystone has not seen this change.
            for cache in caches:
                cache.clear()
            return ""

        return control

    controls = {"/mint": mint, "/mapping-schemas": mapping_schemas} | {path: posted(action) for path, action in getattr(population, "CONTROLS", {}).items()}

    def application(environ, start_response):
        control = controls.get(environ["PATH_INFO"])
        if not control:
            return keystone(environ, start_response)
        try:
            status, text = "200 OK", control(environ)
        except Exception:
            status, text = "500 Failed", traceback.format_exc()
        start_response(status, [])
        return [text.encode()]

    return application


def in_turns(application):
    """Threads only slow Python and SQLite down."""
    turn = threading.Lock()

    def one_at_a_time(environ, start_response):
        with turn:
            return list(application(environ, start_response))

    return one_at_a_time


def keep_roles_in_tokens() -> None:
    """Keystone works a token's roles out four times for each request, which takes most of its time under system scope."""
    from keystone.models.token_model import TokenModel

    TokenModel.roles = functools.cached_property(TokenModel.roles.fget)
    TokenModel.roles.__set_name__(TokenModel, "roles")


def main(running: ExitStack) -> None:
    server = Server(("127.0.0.1", 0), QuietHandler)
    shutil.copytree(template.ensure(template_folder), folder, dirs_exist_ok=True)
    config = folder / "keystone.conf"
    config.write_text(template.settings(folder) + more_settings + population.configure(folder, running))
    with Database(folder / "keystone.db") as db:
        db.sql.execute("UPDATE endpoint SET url = ?", [f"http://127.0.0.1:{server.server_port}/v3"])
        (folder / "users.json").write_text(json.dumps(population.fill(db)))

    os.environ["OS_KEYSTONE_CONFIG_FILES"] = str(config)
    from keystone.server import wsgi

    server.set_app(in_turns(with_controls(wsgi.initialize_public_application())))
    # The collector would otherwise walk all of Keystone again and again.
    gc.freeze()
    keep_roles_in_tokens()
    threading.Thread(target=server.serve_forever, daemon=True).start()
    print(json.dumps({"port": server.server_port, "password": (folder / "password").read_text()}), flush=True)
    sys.stdin.read()


with ExitStack() as stack:
    main(stack)
