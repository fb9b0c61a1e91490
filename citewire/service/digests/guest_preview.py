"""The preview on the sign-up page, which follows the guest's ratings at once."""

from dataclasses import dataclass

from citewire.model import fields
from citewire.model.digest import Digest
from citewire.service.digests import build
from citewire.service.installation import Installation
from citewire.service.signup import signup
from citewire.service.subscribers import coverage, history
from citewire.service.subscribers.history import RatedPaper


@dataclass(frozen=True, slots=True)
class GuestPreview:
    digest: Digest | None
    """None while there is nothing to show, because the sources have not answered."""
    rated: list[RatedPaper]
    complete: bool
    """False if the sources may still bring more papers."""
    outlooks: dict[str, str]
    """By the name of each topic, where its papers come from."""
    offers_pubmed: bool


def guest_preview(app: Installation, token: str) -> GuestPreview:
    """Return the digest that the guest would get now. A topic needs no source, so it is instant."""
    guest = signup.guest(app, token)
    rated = history.rated_papers(app, guest.id)
    digest, complete = guest.preview, guest.preview is not None
    if rated or guest.preferences.interests:
        [current] = build.preview(app, [guest], None)
        digest = current if complete or current.items else None
    is_offline, topics = app.settings.offline, guest.preferences.interests
    # Without a match, the topic may be a medical one that no field lists.
    may_help = bool(digest and digest.unmatched) or any(
        fields.is_in_pubmed(t.words) for t in topics
    )
    outlooks = coverage.outlooks(app, guest)
    return GuestPreview(
        digest, rated, complete or is_offline, outlooks, may_help and not is_offline
    )
