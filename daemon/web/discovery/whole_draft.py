"""Related work for a draft that is not stored. No link or form on the page holds any of it."""

import io

from fastapi import Response

from citewire.daemon.web import cards
from citewire.daemon.web.pages import page
from citewire.daemon.web.sessions import Account
from citewire.formats.bibliographies.export import short_bibtex
from citewire.formats.drafts.recognition import are_draft
from citewire.formats.limited_process import Files
from citewire.service.collections import drafts
from citewire.service.discovery import missed
from citewire.service.installation import Installation

_LENGTH = 20


def is_draft(files: Files, pasted: str) -> bool:
    contents = [*(data for _, data in files), pasted.encode(errors="replace")]
    return are_draft(list(map(io.BytesIO, contents)))


def results(app: Installation, account: Account | None, files: Files, pasted: str) -> Response:
    draft = drafts.read(files, pasted)
    with app.database.read() as session:
        found = missed.in_catalog(app, session, draft, _LENGTH)
    return page(
        app,
        "discovery_draft",
        account=account,
        draft=draft,
        missed=found,
        cards=cards.for_visitor(account, (item.paper for item in found.answer.items), "/related"),
        bibtex=short_bibtex,
    )
