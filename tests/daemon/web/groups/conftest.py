"""A fictional group that was made on the site."""

import pytest

from citewire.daemon.web.sessions import SESSION_COOKIE
from citewire.service.groups import invitations, membership
from citewire.service.subscribers import login
from tests.visitors import Visitor
from tests.world import ADA


@pytest.fixture
def site(world, literature):
    """An installation on which `site.person(email)` gives a subscriber who is signed in."""
    world.add(literature[-150:])

    def person(email):
        row, visitor = world.subscriber(email) or world.subscribe(email=email), Visitor(world)
        visitor.client.cookies.set(SESSION_COOKIE, login.open_session(world.app, row))
        visitor.row = row
        return visitor.open("/account/groups")

    world.person = person
    return world


@pytest.fixture
def lab(site):
    """`lab.ada` owns `lab.group`, whose pages are under `lab.path`. `lab.bo` is a member."""
    site.ada, site.bo = site.person(ADA), site.person("bo@example.org")
    site.group = membership.create(site.app, site.ada.row, "Lab")
    site.path = f"/account/groups/{site.group.id}"

    def join(visitor):
        invitations.invite(site.app, site.group, site.ada.row, visitor.row.email)
        site.time.advance(seconds=1)
        invitations.accept(site.app, visitor.row, site.group.id)
        return visitor

    site.join = join
    join(site.bo)
    return site
