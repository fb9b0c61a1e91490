"""What holds for each route that the site has, or will have."""

import re
from itertools import product

from citewire.daemon.demo.fiction import READER
from citewire.model.people import Person
from citewire.model.subscription import Applicant
from citewire.service.signup import signup
from citewire.service.subscribers import account, export, login
from citewire.store import dump
from tests.visitors import Visitor
from tests.world import ADA

EVE = "eve@example.org"


def addresses(client, method, tokens):
    """Each route's path, with each token and each verdict where it takes one."""
    for path, methods in client.app.openapi()["paths"].items():
        if method in methods:
            for token, verdict in product(tokens, ["relevant", "undo"]):
                yield re.sub(r"{\w+}", token, path.replace("{verdict}", verdict))


def tokens_in(letters, subscriber):
    found = re.findall(r"/(\w+)/([\w.-]+\.[\w-]{43})\b", " ".join(one.text for one in letters))
    by_purpose = {(purpose, len(token)): token for purpose, token in found}
    return [*by_purpose.values(), subscriber.feed_key]


def everything(world):
    with world.app.database.read() as session:
        return {name: list(rows) for name, rows in dump.tables(session)}


def test_no_get_changes_anything(member, ada):
    applicant = Applicant(person=Person(READER))
    guest = signup.begin(ada.app, applicant)
    signup.request_confirmation(ada.app, guest, EVE)
    login.request_login(ada.app, ADA)
    account.request_address(ada.app, ada.subscriber(), "moved@example.org")
    operator = login.operator_link(ada.app).rpartition("/")[2]
    tokens = [guest, operator, *tokens_in([ada.first, *ada.later()], ada.subscriber())]
    before = everything(ada)

    replies = [member.client.get(path) for path in set(addresses(member.client, "get", tokens))]

    assert everything(ada) == before
    opened = {reply.url.path.split("/")[1] for reply in replies if reply.status_code == 200}
    assert opened >= {"start", "confirm", "login", "address", "feedback", "unsubscribe", "feeds"}
    assert max(reply.status_code for reply in replies) < 500


def test_nobody_reads_or_changes_anothers_data(member, ada):
    member.open("/account/interests").press("Add it", words="a private fictional hobby")
    ada.browser.post(ada.first.link("/relevant"))
    ada.subscribe("Hux Marrowwick", EVE)
    letters, hers = ada.later(), ada.subscriber()
    eve = Visitor(ada).log_in(EVE)
    form = {
        "form_key": eve.page.xpath("//input[@name='form_key']/@value")[0],
        **dict.fromkeys(["id", "subscriber", "subscriber_id"], hers.id),
        **{"uid": hers.uid, "email": ADA, "old": "a private fictional hobby", "sure": "yes"},
        **{"person": f"name:{READER}", "verdict": "undo"},
        "paper": export.export(ada.app, hers)["feedback"][0]["id"],
    }
    tokens = [hers.uid, str(hers.id), *tokens_in(letters, ada.subscriber(EVE))]
    before, cookies = export.export(ada.app, hers), dict(eve.client.cookies)

    for method in ("get", "post"):
        # Deleting her own account comes last, so that she is signed in for all the others.
        paths = sorted(set(addresses(eve.client, method, tokens)), key=lambda p: "delete" in p)
        for path in paths:
            if path.startswith("/logout"):
                continue
            eve.client.cookies = cookies
            reply = eve.client.request(method, path, params=form, data=form)
            assert reply.status_code < 500
            assert hers.feed_key not in reply.text
            assert "private fictional hobby" not in reply.text

    assert ada.subscriber(EVE) is None
    assert export.export(ada.app, ada.subscriber()) == before
