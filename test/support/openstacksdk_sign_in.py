"""Prints what openstacksdk sends to sign in under each environment in the JSON file given. Nothing leaves the process."""

import json
import os
import socket
import sys
import warnings
from pathlib import Path

import requests
from keystoneauth1 import loading, session
from openstack.config import OpenStackConfig


class Recorder(requests.Session):
    """Plays a Keystone that accepts everyone."""

    def __init__(self) -> None:
        super().__init__()
        self.sign_ins = []

    def send(self, request: requests.PreparedRequest, **_) -> requests.Response:
        if request.method == "POST":
            self.sign_ins.append({"url": request.url, **json.loads(request.body)["auth"]})
        version = {"id": "v3.14", "status": "stable", "links": [{"rel": "self", "href": request.url}]}
        response = requests.Response()
        response.status_code, response.url, response.request = 200, request.url, request
        response.headers["X-Subject-Token"] = "issued"
        response._content = json.dumps({"version": version, "token": {"methods": []}}).encode()
        return response


def sign_in(environment: dict[str, str]) -> dict:
    os.environ.clear()
    os.environ.update(environment)
    recorder = Recorder()
    # openstacksdk would take this variable of the Go clients for a setting.
    vendor_files = [os.environ.pop("OS_CLIENT_VENDOR_FILE")]
    try:
        cloud = OpenStackConfig(config_files=[], secure_files=[], vendor_files=vendor_files).get_one()
        auth = cloud.get_auth()
        token = auth.get_token(session.Session(session=recorder))
    except Exception as error:
        return {"error": f"{type(error).__name__}: {error}"}
    if not recorder.sign_ins:
        recorder.sign_ins.append({"url": auth.endpoint, "identity": {"methods": ["token"], "token": {"id": token}}})
    return {"signIns": recorder.sign_ins, "readsFrom": cloud.get_endpoint("identity")}


def options_of(auth_type: str) -> list[str]:
    options = loading.get_plugin_loader(auth_type).get_options()
    return [spelling.name.replace("-", "_") for option in options for spelling in [option, *option.deprecated]]


# Some of openstacksdk's profiles are fetched from their vendor.
socket.getaddrinfo = None
warnings.simplefilter("ignore")
job = json.loads(Path(sys.argv[1]).read_text())
auth_types = {name: options_of(name) for name in loading.get_available_plugin_names()}
json.dump({"authTypes": auth_types, "outcomes": [sign_in(environment) for environment in job]}, sys.stdout)
