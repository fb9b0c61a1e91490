"""The one template environment, shared by mail, pages and feeds."""

from functools import cache, lru_cache
from importlib.resources import files
from textwrap import fill
from zoneinfo import ZoneInfo

from jinja2 import Environment, FileSystemLoader, StrictUndefined, select_autoescape

from citewire.display import layout, paper_text
from citewire.display.formulas import with_formulas
from citewire.display.links import Purpose
from citewire.display.readable import byline, gist_of, readable, shorten
from citewire.model import names
from citewire.model.abstracts.code import code_link
from citewire.model.digest import Item, Match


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
    environment.globals.update(Purpose=Purpose, room=layout.Room())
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
        published=paper_text.published,
        address=paper_text.address_of,
        addresses=paper_text.addresses_of,
        text=paper_text.text_of,
        wrapped=_wrapped,
        sections=layout.sections,
        paper_count=layout.paper_count,
        labels=_labels,
    )
    return environment


def _count_of(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _labels(item: Item, size: layout.Size) -> list[str]:
    """Return a paper's labels in mail. A good match has none, and a strong one only in full."""
    unusual = item.match is Match.LOOSE or (item.match is Match.STRONG and size == layout.Size.FULL)
    return [f"{item.match} match".capitalize(), *item.marks] if unusual else [*item.marks]


@lru_cache(maxsize=4096)  # Wrapping is slow, and most paragraphs recur in many mails.
def _wrapped(text: str, indent: int = 0) -> str:
    margin = " " * indent
    return fill(
        text,
        76,
        initial_indent=margin,
        subsequent_indent=margin,
        break_long_words=False,
        break_on_hyphens=False,
    )
