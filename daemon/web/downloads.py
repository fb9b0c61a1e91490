"""Responses that a browser saves as files."""

from collections.abc import Sequence
from urllib.parse import quote

from fastapi import Response

from citewire.formats.bibliographies import export
from citewire.model.paper import Paper

BIBLIOGRAPHIES = {
    "bib": (export.bibtex, "application/x-bibtex"),
    "ris": (export.ris, "application/x-research-info-systems"),
}
"""The writer and the media type for each file extension."""


def download(name: str, media_type: str, content: str) -> Response:
    """Return a file. Its name can be any text, which the browser adapts to its file system."""
    encoded = quote(name, safe="")
    parameter = f'filename="{name}"' if encoded == name else f"filename*=UTF-8''{encoded}"
    headers = {"Content-Disposition": f"attachment; {parameter}"}
    return Response(content, media_type=f"{media_type}; charset=utf-8", headers=headers)


def bibliography(
    stem: str, ending: str, papers: Sequence[Paper], notes: export.Notes | None = None
) -> Response:
    write, media_type = BIBLIOGRAPHIES[ending]
    return download(f"{stem}.{ending}", media_type, write(papers, notes))
