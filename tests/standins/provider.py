"""A real OpenID Connect provider on loopback, Debian's Glewlwyd, and its fictional people."""

import json
import shutil
import sqlite3
import subprocess
import tempfile
from contextlib import closing, contextmanager
from functools import cache
from pathlib import Path

import httpx
from joserfc.jwk import RSAKey

from tests.servers import accepts, free_port, program, until

PASSWORD = "password"
"""Of the administrator in a new database, and here of everyone."""
_SCHEMA = Path("/usr/share/dbconfig-common/data/glewlwyd/install/sqlite3")
_SHARED = Path("/usr/share/glewlwyd")
_CLAIMS = ("email_verified", "xms_edov")
_CONFIGURATION = """
port = {port}
bind_address = "127.0.0.1"
external_url = "http://localhost:{port}"
api_prefix = "api"
login_url = "login.html"
static_files_path = "{pages}/"
static_files_mime_types = (
  {{extension = ".html" mime_type = "text/html"}},
  {{extension = ".css" mime_type = "text/css"}},
  {{extension = ".js" mime_type = "application/javascript"}},
  {{extension = ".json" mime_type = "application/json"}}
)
log_mode = "console"
log_level = "ERROR"
cookie_secure = 0
admin_scope = "g_admin"
profile_scope = "g_profile"
user_module_path = "/usr/lib/glewlwyd/user"
client_module_path = "/usr/lib/glewlwyd/client"
user_auth_scheme_module_path = "/usr/lib/glewlwyd/scheme"
plugin_module_path = "/usr/lib/glewlwyd/plugin"
hash_algorithm = "SHA512"
database = {{type = "sqlite3" path = "{database}"}}
"""


class Provider:
    def __init__(self, process, port, site):
        self._process, self._people = process, set()
        self.address = f"http://localhost:{port}"
        self.issuer = f"{self.address}/api/oidc"
        self.settings = {
            "oidc_issuer": self.issuer,
            "oidc_client_id": "citewire",
            "oidc_client_secret": "a-fictional-secret",
            "oidc_name": "Fictional University",
        }
        self._admin = self._signed_in("admin")
        scope = {"name": "email", "password_required": True, "password_max_age": 0}
        plugin = {"module": "oidc", "name": "oidc", "parameters": _parameters(self.issuer)}
        client = {
            "client_id": "citewire",
            "name": "Citewire",
            "confidential": True,
            "password": self.settings["oidc_client_secret"],
            "redirect_uri": [f"{site}/oidc/callback"],
            "authorization_type": ["code"],
            "token_endpoint_auth_method": ["client_secret_basic"],
            "scope": [],
        }
        for path, content in {"scope": scope, "mod/plugin": plugin, "client": client}.items():
            self._ask("POST", f"{path}/", self._admin, json=content)

    def describe(self, username, email, **claims):
        """Adds a person, or changes their address. They keep their subject."""
        user = {"username": username, "email": email, "scope": ["openid", "email", "g_profile"]}
        user |= {name: str(int(value)) for name, value in claims.items()}
        if username in self._people:
            unset = dict.fromkeys(_CLAIMS, "")
            self._ask("PUT", f"user/{username}", self._admin, json=unset | user)
        else:
            self._ask("POST", "user/", self._admin, json=user | {"password": PASSWORD})
        self._people.add(username)

    def authorize(self, visitor, username):
        """Follows the site's link, does what the provider's page would, and gives the way back."""
        self.asked = httpx.URL(
            visitor.client.get("/oidc", follow_redirects=False).headers["Location"]
        )
        return self._ask("GET", f"{self.asked}&g_continue", self.grant(username)).headers[
            "Location"
        ]

    def grant(self, username):
        """Has the person allow the site to know their address, and gives their cookie."""
        cookie = self._signed_in(username)
        self._ask("PUT", "auth/grant/citewire", cookie, json={"scope": "openid email"})
        return cookie

    def sign_in(self, visitor, username):
        return visitor.open(self.authorize(visitor, username))

    def stop(self):
        self._process.kill()
        self._process.wait()

    def _signed_in(self, username):
        reply = self._ask("POST", "auth/", "", json={"username": username, "password": PASSWORD})
        return reply.headers["Set-Cookie"].partition(";")[0]

    def _ask(self, method, path, cookie, **content):
        url = httpx.URL(f"{self.address}/api/").join(path)
        options = {"headers": {"Cookie": cookie}, "trust_env": False, "verify": False}
        reply = httpx.request(method, url, timeout=60, **options, **content)
        assert not reply.is_error, reply.text
        return reply


@contextmanager
def running_provider(site="http://127.0.0.1:8000", *, with_pages=False):
    """Its one client is the site with this address. Only a browser needs its pages."""
    executable, port = program("glewlwyd"), free_port()
    with tempfile.TemporaryDirectory() as folder:
        database, configuration = Path(folder, "glewlwyd.db"), Path(folder, "glewlwyd.conf")
        _create(database)
        (pages := Path(folder, "pages")).mkdir()
        if with_pages:
            _copy_pages(pages, port)
        configuration.write_text(_CONFIGURATION.format(port=port, database=database, pages=pages))
        with subprocess.Popen([executable, f"--config-file={configuration}"]) as process:
            try:
                until(lambda: accepts(port) or process.poll() is not None)
                yield Provider(process, port, site)
            finally:
                process.kill()


def _copy_pages(folder, port):
    without_settings = shutil.ignore_patterns("config.json")
    shutil.copytree(_SHARED / "webapp", folder, ignore=without_settings, dirs_exist_ok=True)
    settings = json.loads((_SHARED / "templates" / "config.json").read_text())
    settings["GlewlwydUrl"] = f"http://localhost:{port}/"
    (folder / "config.json").write_text(json.dumps(settings))


def _create(file):
    """Its people can have the claims as properties, and their passwords are quick to check."""
    properties = {name: {"multiple": False, "read": True, "write": True} for name in _CLAIMS}
    quick = {"pbkdf2-iterations": 1}
    with closing(sqlite3.connect(file)) as database:
        database.executescript(f"BEGIN; {_SCHEMA.read_text()}")
        for table, column, more in [
            ("g_user_module_instance", "gumi_parameters", quick | {"data-format": properties}),
            ("g_client_module_instance", "gcmi_parameters", quick),
        ]:
            change = f"UPDATE {table} SET {column} = json_patch({column}, ?)"
            database.execute(change, [json.dumps(more)])
        database.commit()


@cache
def _key():
    return RSAKey.generate_key(2048)


def _parameters(issuer):
    as_boolean = {"type": "boolean", "boolean-value-true": "1", "boolean-value-false": "0"}
    return {
        "iss": issuer,
        "jwks-private": json.dumps({"keys": [_key().as_dict(private=True, alg="RS256", kid="1")]}),
        "default-kid": "1",
        "access-token-duration": 3600,
        "refresh-token-duration": 3600,
        "code-duration": 600,
        "jwks-show": True,
        "auth-type-code-enabled": True,
        "allowed-scope": ["openid", "email"],
        "subject-type": "public",
        "pkce-allowed": True,
        "pkce-required": True,
        "email-claim": "mandatory",
        "claims": [
            {"name": name, "user-property": name, "mandatory": True, **as_boolean}
            for name in _CLAIMS
        ],
    }
