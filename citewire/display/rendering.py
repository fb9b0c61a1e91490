"""The one template environment, shared by mail, pages and feeds."""

from collections.abc import Sequence
from functools import cache
from importlib.resources import files
from zoneinfo import ZoneInfo

from jinja2 import Environment, FileSystemLoader, StrictUndefined, select_autoescape

from citewire.display.formulas import with_formulas
from citewire.display.links import Purpose
from citewire.display.readable import byline, gist_of, readable, shorten
from citewire.model import identifiers, names
from citewire.model.abstracts.code import code_link
from citewire.model.digest import Item, Match
from citewire.model.paper import Paper


def render(template: str, /, **values: object) -> str:
    return _environment().get_template(template).render(values)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(str(files("citewire.templates"))),
        autoescape=select_autoescape(["html", "xml"]),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.globals["Purpose"] = Purpose
    environment.filters.update(
        readable=readable,
        with_formulas=with_formulas,
        shorten=shorten,
        byline=byline,
        gist=gist_of,
        code_link=code_link,
        without_number=names.without_number,
        family_name=lambda name: names.parts(name).family,
        in_zone=lambda moment, zone: moment.astimezone(ZoneInfo(zone)),
        count_of=_count_of,
        published=_published,
        address=address_of,
        addresses=_addresses,
        by_interest=_by_interest,
        labels=_labels,
    )
    return environment


def _count_of(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _published(paper: Paper) -> str:
    """Return the venue and date, such as `arXiv cs.CL, 2026-06-24`."""
    venue = paper.venue
    if not venue and identifiers.arxiv_id(paper.id):
        venue = " ".join(["arXiv", *paper.categories[:1]])
    return ", ".join(filter(None, [shorten(readable(venue or ""), 80), paper.date]))


def _addresses(paper: Paper) -> dict[str, str]:
    """Return the URLs of a paper by their labels, best first."""
    known = sorted(paper.identifiers)
    found: dict[str, str | None] = {}
    if arxiv := next(filter(identifiers.arxiv_id, known), None):
        found |= {"Abstract": identifiers.address(arxiv), "PDF": f"https://arxiv.org/pdf/{arxiv}"}
    if doi := next(filter(identifiers.doi, known), None):
        found["DOI"] = identifiers.address(doi)
    if not found:
        on_the_web = paper.url and paper.url.startswith(("https://", "http://"))
        found["Page"] = paper.url if on_the_web else identifiers.address(paper.id)
    return {label: url for label, url in found.items() if url}


def address_of(paper: Paper) -> str | None:
    """Return the best URL of a paper, if it has any."""
    return next(iter(_addresses(paper).values()), None)


def _labels(item: Item) -> list[str]:
    """Return what stands above a paper in mail. A good match is the usual case, and has none."""
    unusual = item.match and item.match is not Match.GOOD
    return [f"{item.match} match".capitalize(), *item.marks] if unusual else [*item.marks]


def _by_interest(items: Sequence[Item]) -> list[tuple[str, list[Item]]]:
    """Return each heading with its items, in the order of their best. Loose matches come last."""
    groups: dict[str | None, list[Item]] = {}
    for item in items:
        groups.setdefault(item.interest, []).append(item)
    if any(item.match is Match.LOOSE for item in groups.get(None, ())):
        groups[None] = groups.pop(None)
    others = "Across your interests" if next(iter(groups), None) is None else "More papers"
    return [
        (name or (others if len(groups) > 1 else "Papers"), its) for name, its in groups.items()
    ]
