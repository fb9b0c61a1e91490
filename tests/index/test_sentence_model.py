"""The libraries that run the sentence model, and the files that they download."""

import hashlib
import os
import subprocess
import sys
import threading
import tomllib
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from huggingface_hub import constants
from packaging.requirements import Requirement

from citewire.index import sentence_model
from tests.source_code import ROOT, imports_of, python_files

LIBRARIES = {"onnxruntime", "huggingface_hub", "tokenizers"}
WEIGHTS = b"fictional weights " * 100
# It stops at the first of the libraries, so none is loaded and nothing can be sent.
WATCH_IMPORTS = """
import os, sys

def watch(event, details):
    if event == "import" and details[0] in ("onnxruntime", "huggingface_hub"):
        names = ("ORT_DISABLE_TELEMETRY", "HF_HUB_DISABLE_TELEMETRY", "HF_HUB_DISABLE_XET")
        print(*map(os.environ.get, names), flush=True)
        os._exit(0)

sys.addaudithook(watch)
from citewire.index import sentence_model
sentence_model.load("fictional/model", True)
"""


def test_reports_are_turned_off_before_the_libraries_are_imported():
    environment = {"PATH": os.environ["PATH"], "ORT_DISABLE_TELEMETRY": "0"}
    said = subprocess.check_output([sys.executable, "-c", WATCH_IMPORTS], env=environment)
    assert said == b"1 1 1\n"


def test_no_other_module_imports_those_libraries():
    users = [
        file.name
        for file in python_files("citewire", "daemon", "workers", "benchmarks")
        if LIBRARIES & {name.split(".")[0] for name in imports_of(file)}
    ]
    assert users == ["sentence_model.py"]


@pytest.mark.parametrize(
    ("system", "machine", "expected"),
    [
        ("linux", "x86_64", LIBRARIES),
        ("linux", "aarch64", LIBRARIES),
        ("darwin", "arm64", LIBRARIES),
        ("darwin", "x86_64", set()),
        ("linux", "ppc64le", set()),
        ("freebsd14", "amd64", set()),
    ],
)
def test_they_are_required_only_where_onnxruntime_has_a_wheel(system, machine, expected):
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    platform = {"sys_platform": system, "platform_machine": machine}
    needed = [r for r in map(Requirement, listed) if not r.marker or r.marker.evaluate(platform)]
    assert LIBRARIES & {r.name.replace("-", "_") for r in needed} == expected


@pytest.fixture
def hub(monkeypatch, tmp_path):
    """A stand-in for Hugging Face that has one file. Gives the list of its downloads."""
    downloads = []

    class Handler(BaseHTTPRequestHandler):
        def do_HEAD(self):
            self.send_response(200)
            self.send_header("X-Repo-Commit", "0" * 40)
            self.send_header("ETag", hashlib.sha256(WEIGHTS).hexdigest())
            self.send_header("Content-Length", str(len(WEIGHTS)))
            self.end_headers()

        def do_GET(self):
            downloads.append(self.path)
            self.do_HEAD()
            self.wfile.write(WEIGHTS)

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        url = f"http://127.0.0.1:{server.server_port}"
        monkeypatch.setattr(constants, "ENDPOINT", url)
        monkeypatch.setattr(constants, "HUGGINGFACE_CO_URL_TEMPLATE", url + "/{filename}")
        monkeypatch.setattr(constants, "HF_HUB_CACHE", str(tmp_path / "hub"))
        monkeypatch.setattr(constants, "HF_HUB_DISABLE_TELEMETRY", True)
        monkeypatch.setattr(constants, "HF_HUB_OFFLINE", False)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield downloads
        server.shutdown()


def weights(offline=False):
    return Path(sentence_model._file("fictional/model", ["model.onnx"], offline))


@pytest.mark.parametrize("left", [bytes(8) + WEIGHTS[8:], WEIGHTS[:9], None], ids=range(3))
def test_a_damaged_or_deleted_model_is_not_used_and_is_downloaded_again(hub, left):
    blob = weights().resolve()
    assert (weights().read_bytes(), len(hub)) == (WEIGHTS, 1)
    blob.write_bytes(left) if left else blob.unlink()
    with pytest.raises(FileNotFoundError):
        weights(offline=True)
    assert (weights().read_bytes(), len(hub)) == (WEIGHTS, 2)
