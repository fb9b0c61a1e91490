"""Reads the title, authors, abstract, introduction and references of a manuscript."""

import re
from collections.abc import Sequence

from citewire.formats.bibliographies import bbl, bibtex, id_list
from citewire.formats.encoding import decode
from citewire.formats.text import from_tex, plain
from citewire.model.drafts import Draft
from citewire.model.errors import InputError
from citewire.model.paper import Paper


def read_draft(files: Sequence[tuple[str, bytes]]) -> Draft:
    """Read one draft from its files, each a name and its content. Pasted text has no name."""
    text = "\n".join(decode(data) for _, data in files).strip()
    if not text:
        raise InputError("This draft is empty. Upload a file, or paste its title and abstract.")
    if title := re.search(r"\\title\{(.*)\}", text):
        abstract = text.partition(r"\begin{abstract}")[2].partition(r"\end{abstract}")[0]
        records = (bbl if bbl.recognises(text) else bibtex).read(text)
        cited = tuple(record for record in records if isinstance(record, Paper))
        return Draft(title=from_tex(title[1]), abstract=from_tex(abstract), references=cited)
    body, _, listed = text.partition("\nReferences\n")
    first, _, rest = body.partition("\n")
    cited = tuple(record for record in id_list.read(listed) if isinstance(record, Paper))
    return Draft(
        title=plain(first) if rest else "", abstract=plain(rest or first), references=cited
    )
