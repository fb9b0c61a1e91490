"""Whether two records describe one paper, going by their titles, authors and years.

Each test compares two records and nothing else, so its result never depends on their order.
"""

import hashlib
import re

from citewire.model import identifiers, names, titles, versions
from citewire.model.paper import NOTICE, PREPRINT, PROCEEDINGS, Paper

TEXT_ONLY = "text:"
"""The prefix of the id of a bibliography entry that has no identifier."""
FEED_ITEM = "feed:"
"""The prefix of the ids of a feed's item that has no identifier."""

_TRACKING = re.compile(r"(?<=[?&])(?:utm_\w+|dgcid|via|af|rss|fc|ff|v)=[^&#]*&?")
# Titles that the same people use again and again for different texts.
_STOCK_TITLE = re.compile(
    r"(a |an |the )?(guest )?(editor(s|ial)?( s)?( \w+)?|preface|foreword|introduction|errat(um|a)"
    r"|corrigendum|correction|reply|book reviews?|front matter|in memoriam|keynote( \w+)?"
    r"|(message|letter|note|welcome|welcome message) from .*|from the editors?( .*)?)"
)
_DISTINCTIVE_WORDS = 4
_SHORTEST_WORD = 4
"""Shorter words are mostly "of" and "the", which any two titles share."""
_YEARS_TO_PUBLISH = 4
_YEARS_BETWEEN_SOURCES = 1


def title_key(paper: Paper) -> str | None:
    """Return a key shared by all records that might match, or None to match by identifier only."""
    title = titles.comparable(paper.title)
    is_no_paper = paper.kind in (PROCEEDINGS, NOTICE)  # A notice may bear the paper's title.
    if not title or not paper.authors or is_no_paper or _STOCK_TITLE.fullmatch(title):
        return None
    key = title.replace(" ", "")
    if len(title.split()) < _DISTINCTIVE_WORDS and len(key) < 24:
        key = " ".join([key, *sorted(_surnames(paper))])
    return key[:300]


def same_paper(a: Paper, b: Paper) -> bool:
    """Whether two records with the same title key agree in authors, years and identifiers."""
    two_versions = (a.kind == PREPRINT) != (b.kind == PREPRINT)
    years = _YEARS_TO_PUBLISH if two_versions else _YEARS_BETWEEN_SOURCES
    if a.year and b.year and abs(a.year - b.year) > years:
        return False
    ours, theirs = _registrations(a), _registrations(b)
    clashes = {s for s in ours.keys() & theirs.keys() if ours[s].isdisjoint(theirs[s])}
    # A preprint and its published version each have their own DOI and DBLP key.
    if "arxiv" in clashes or (clashes and not two_versions):
        return False
    if not two_versions and {a.kind, b.kind} == {"conference", "journal"} and a.year != b.year:
        return False
    left, right = _surnames(a), _surnames(b)
    return 2 * len(left & right) > min(len(left), len(right))


def feed_item_ids(guid_id: str, link: str, title: str, *, link_is_shared: bool) -> list[str]:
    """Return the ids of a feed's item, one for each pair among its guid, its link and its title.

    Publishers change guids, links and titles, and reuse them for other papers. Two items are
    therefore one paper only if two of the three agree. Items that share a link, such as an issue's
    page, often share a guid too, so only their titles tell them apart.
    """
    page = re.sub(r"^https?://(?:www\.)?", "", _TRACKING.sub("", link)).rstrip("/?&")
    words = names.fold(title)
    contents = [f"link {page} title {words}"] if page else []
    contents.append(f"guid {guid_id} title {words}")
    if page and not link_is_shared:
        contents.append(f"guid {guid_id} link {page}")
    return [FEED_ITEM + hashlib.sha256(text.encode()).hexdigest()[:24] for text in contents]


def dblp_key(record: Paper) -> str | None:
    return min(
        (i for i in (record.id, *record.aliases) if i.startswith(identifiers.DBLP)), default=None
    )


def _surnames(paper: Paper) -> set[str]:
    return {names.search_key(names.family_key(author.name)) for author in paper.authors} - {""}


def _registrations(paper: Paper) -> dict[str, set[str]]:
    """Group identifiers by registry, for the registries that give each paper exactly one."""
    found: dict[str, set[str]] = {}
    for identifier in paper.identifiers:
        if identifiers.arxiv_id(identifier):
            registry = "arxiv"
        elif identifiers.doi(identifier):
            registry = "doi"
        elif identifier.startswith(identifiers.DBLP):
            registry = "dblp"
        elif identifier.startswith(identifiers.PUBMED):
            registry = "pubmed"
        elif ":" not in identifier:
            registry = "corpus"
        else:
            continue
        found.setdefault(registry, set()).add(versions.first_version(identifier))
    return found


def different_papers(a: Paper, b: Paper) -> bool:
    """Return whether the titles differ, and also the authors or the arXiv ids.

    Such records stay apart even if they share an identifier. Different titles alone prove nothing,
    since a paper can be renamed.
    """
    if similar_titles(a, b):
        return False
    ours, theirs = (set(filter(identifiers.arxiv_id, paper.identifiers)) for paper in (a, b))
    return bool(ours and theirs and ours.isdisjoint(theirs)) or _different_authors(a, b)


def similar_titles(a: Paper, b: Paper) -> bool:
    """Whether more than two thirds of the words of the shorter title are in the other."""
    ours, theirs = _title_words(a), _title_words(b)
    return 3 * len(ours & theirs) > 2 * min(len(ours), len(theirs))


def _different_authors(a: Paper, b: Paper) -> bool:
    """Whether less than half of the shorter list is in the other. Names may be in any order."""
    fewer, more = sorted((_name_words(a), _name_words(b)), key=lambda listed: (len(listed), listed))
    everyone = {word for name in more for word in name}
    return 2 * sum(name[-1] in everyone for name in fewer) < len(fewer)


def _title_words(paper: Paper) -> set[str]:
    words = set(names.fold(paper.title).split())
    return {word for word in words if len(word) >= _SHORTEST_WORD} or words


def _name_words(paper: Paper) -> list[list[str]]:
    split = (names.fold(names.without_number(author.name)).split() for author in paper.authors)
    return [list(map(names.search_key, words)) for words in split if words]
