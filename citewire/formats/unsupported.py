"""Error messages for unsupported files: what each file is, and what to use instead."""

import re

from citewire.formats.bibliographies import pubmed_text

_SUPPORTED = (
    "Use BibTeX, RIS, EndNote, PubMed's format, CSL JSON, a CSV or Excel table, a list of "
    "references, DOIs or arXiv ids, PDFs, a DBLP person's XML, an RSS or Atom feed, or a corpus."
)
_EXPORT = "Export the references as BibTeX or RIS, or paste their DOIs."
_UNPACK = "Unpack it and use the files inside; only gzip and a zip of PDFs are read directly."
_SIGNATURES = (
    (rb"\s*%PDF-|PK\x03\x04", "This is a PDF or a zip archive that was gzipped. Unpack it."),
    (rb"\xd0\xcf\x11\xe0|\{\\rtf", f"This is a Word, old Excel or rich text file. {_EXPORT}"),
    (rb"SQLite format 3", f"This is a database, such as a reference manager's own. {_EXPORT}"),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a", f"This is a picture. {_EXPORT}"),
    (rb"BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|\x28\xb5\x2f\xfd|Rar!\x1a", f"This is an archive. {_UNPACK}"),
    (rb"\x1f\x8b|(?s:.{257})ustar[\0 ]", f"This is a tar archive or gzipped twice. {_UNPACK}"),
)
_PAGE = r"(?i)<(?:!doctype html|html|head|body)\b"
_CHALLENGE = r"(?i)not a bot|/\.within\.website/|challenge-platform|<title>just a moment"
_ERROR_TITLE = r"(?i)<title>[^<]{0,80}(?:\b[45]\d\d\b|error|not found|forbidden|unavailable)"
_DESCRIPTIONS = (
    ([r"\A\s*\Z"], f"This file is empty. {_SUPPORTED}"),
    ([r"<opml\b"], "This is a list of feeds (OPML). Watch them with: citewire feeds add FILE"),
    ([r"<rdf:RDF\b", "zotero.org|net/biblio"], f"This is a Zotero RDF export. {_EXPORT}"),
    ([r"<rdf:RDF\b"], f"This is RDF, but not a feed. {_EXPORT}"),
    (
        [_PAGE, _CHALLENGE],
        "This is a challenge page that a site shows to scripts, not the file behind it. "
        "Open the address in a browser, wait for the real file, and save that.",
    ),
    (
        [_PAGE, _ERROR_TITLE],
        "This is a web server's error page, not the file that was asked for. "
        "Check the address and download it again.",
    ),
    (
        [_PAGE],
        "This is a web page (HTML). Use the page's export or cite link to save BibTeX or RIS; "
        "on a DBLP person's page, XML.",
    ),
    (
        [r'\A\s*(?:\[[\snul,]*)?\{\s*"'],
        'This is JSON, but not a corpus, which has one object with "id" and "title" a line. '
        + _EXPORT,
    ),
    ([r"\A\s*<\?xml"], f"This is XML of a kind that Citewire does not read. {_SUPPORTED}"),
    ([r"[\x00-\x08]"], f"This is not a text file. {_SUPPORTED}"),
)


def by_signature(start: bytes) -> str | None:
    """Return an error message if the first bytes show a binary file, such as a picture."""
    return next((message for mark, message in _SIGNATURES if re.match(mark, start)), None)


def describe(head: str) -> str:
    """Return an error message for a text file that is in no supported format."""
    if pubmed_text.recognises_ids(head):
        return (
            "These are PubMed ids, which hold no titles. In PubMed, choose Save and the format "
            "PubMed, and use that file."
        )
    for marks, message in _DESCRIPTIONS:
        if all(re.search(mark, head) for mark in marks):
            return message
    return f"This is in no format that Citewire reads. {_SUPPORTED}"
