"""An OAuth token endpoint and an IMAP server on loopback, as far as Citewire uses them."""

import base64
import json
import re
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler
from socketserver import StreamRequestHandler, ThreadingTCPServer
from urllib.parse import parse_qsl

from aiosmtpd.smtp import AuthResult


class Account:
    """Like Microsoft's, it replaces the refresh token on each use."""

    user, password = "papers@example.org", "fictional"

    def __init__(self):
        self.grants, self.messages, self.commands = [], [], []
        self.access_token, self.refresh_token, self.validity = None, "refresh-0", 7

    def grant(self, form):
        self.grants.append(form)
        is_stale = form.get("refresh_token", self.refresh_token) != self.refresh_token
        if form.get("client_secret") != "secret" or is_stale:
            return 400, {"error": "invalid_grant", "error_description": "It has expired."}
        self.access_token, self.refresh_token = (
            f"{k}-{len(self.grants)}" for k in ("a", "refresh")
        )
        tokens = {"access_token": self.access_token, "refresh_token": self.refresh_token}
        return 200, {**tokens, "expires_in": 3600}

    def accepts(self, xoauth2):
        expected = f"user={self.user}\x01auth=Bearer {self.access_token}\x01\x01"
        return base64.b64decode(xoauth2) == expected.encode()

    async def auth_XOAUTH2(self, server, arguments):  # noqa: N802
        """For an aiosmtpd handler."""
        if self.accepts(arguments[1]):
            return AuthResult(success=True)
        assert await server.challenge_auth('{"status": "401"}') == b""
        return AuthResult(success=False, handled=False)


class _Tokens(BaseHTTPRequestHandler):
    def do_POST(self):
        form = self.rfile.read(int(self.headers["Content-Length"])).decode()
        status, answer = self.server.account.grant(dict(parse_qsl(form)))
        self.send_response(status)
        self.end_headers()
        self.wfile.write(json.dumps(answer).encode())

    def log_message(self, *_):
        """Requests are listed in `Account.grants`."""


class _Imap(StreamRequestHandler):
    def handle(self):
        self._say("* OK")
        for line in self.rfile:
            tag, command = line.decode().strip().split(" ", 1)
            self.server.account.commands.append(command)
            accepted = self._answer(command)
            self._say(f"{tag} {'OK Done' if accepted else 'NO Refused'}")
            if command.startswith("LOGIN") and not accepted:
                return  # Some servers hang up at once.

    def _answer(self, command):
        account = self.server.account
        match re.sub("[()]", "", command).split():
            case ["CAPABILITY"]:
                self._say("* CAPABILITY IMAP4rev1 AUTH=XOAUTH2")
            case ["LOGIN", user, password]:
                return (user, password) == (f'"{account.user}"', f'"{account.password}"')
            case ["AUTHENTICATE", "XOAUTH2"]:
                self._say("+ ")
                return account.accepts(self.rfile.readline())
            case ["EXAMINE", folder]:
                return folder == '"INBOX"'
            case ["STATUS", folder, "UIDVALIDITY"]:
                self._say(f"* STATUS {folder} (UIDVALIDITY {account.validity})")
            case ["UID", "SEARCH", "SINCE", _, "UID", span]:
                last = len(account.messages)
                first = max(1, min(int(span.removesuffix(":*")), last))
                self._say(" ".join(["* SEARCH", *map(str, range(first, last + 1))]))
            case ["UID", "FETCH", uid, items]:
                raw = account.messages[int(uid) - 1][: int(re.findall(r"\d+", items)[-1])]
                self._say(f"* {uid} FETCH (UID {uid} BODY[]<0> {{{len(raw)}}}")
                self.wfile.write(raw + b")\r\n")
            case ["LOGOUT"]:
                self._say("* BYE")
        return True

    def _say(self, line):
        self.wfile.write(f"{line}\r\n".encode())


@contextmanager
def mail_account():
    account = Account()
    with _serving(_Tokens, account) as tokens, _serving(_Imap, account) as account.imap_port:
        account.settings = {
            "oauth_token_url": f"http://127.0.0.1:{tokens}/token",
            "oauth_client_id": "citewire",
            "oauth_client_secret": "secret",
        }
        yield account


@contextmanager
def _serving(handler, account):
    with ThreadingTCPServer(("127.0.0.1", 0), handler) as server:
        server.account = account
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server.server_address[1]
        finally:
            server.shutdown()
