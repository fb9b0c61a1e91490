"""Fictional items, in the forms that the named publishers use."""

from html import escape

import pytest

from citewire.formats import arxiv, feeds, opml
from citewire.model.errors import InputError
from citewire.model.paper import Paper
from citewire.model.records import Origin, Record, combine

ABSTRACT = "Moths fly to lamps. We counted them for a year."
AUTHORS = ["Ada Lee", "Bo Chen"]
CREATORS = "<dc:creator>Lee, Ada</dc:creator><dc:creator>Chen, Bo</dc:creator>"
DAY = "<pubDate>Thu, 04 Mar 2021 09:00:00 GMT</pubDate>"


def rss(*items, title="Moth Letters"):
    return (
        '<rss version="2.0" xmlns:dc="http://purl.org/dc/elements/1.1/" '
        'xmlns:content="http://purl.org/rss/1.0/modules/content/" '
        'xmlns:prism="http://prismstandard.org/namespaces/basic/2.0/">'
        f"<channel><title>{title}</title><link>https://moths.example</link>\n"
        + "".join(f"<item>{item}</item>\n" for item in items)
        + "</channel></rss>"
    ).encode()


def html(tag, markup):
    return f"<{tag}>{escape(markup)}</{tag}>"


PUBLISHERS = {
    "IEEE": (
        "Moth Letters - new TOC",
        f"{DAY}<description>null</description><authors>Ada Lee;Bo Chen;</authors>",
        "",
    ),
    "Elsevier": (
        "ScienceDirect Publication: Moth Letters",
        html(
            "description",
            "<p>Publication date: 4 March 2021</p><p><b>Source:</b> Moth Letters, Volume 4</p>"
            "<p>Author(s): Ada Lee, Bo Chen</p>",
        ),
        "",
    ),
    "Wiley": (
        "Wiley: Moth Letters: Table of Contents",
        f"{DAY}<dc:description>ABSTRACT\n{ABSTRACT}</dc:description>"
        + html("content:encoded", '<img src="moth.png" alt="A moth"/>')
        + "<description>Moth Letters, Volume 4, Issue 2, Page 1-9, March 2021. </description>"
        "<dc:creator>Ada Lee, \nBo Chen\n</dc:creator>",
        ABSTRACT,
    ),
    "Nature": (
        "Latest research",
        html(
            "content:encoded",
            f"<p>Moth Letters, Published online: 04 March 2021; doi:10.1/m</p>{ABSTRACT}",
        )
        + f"{CREATORS}<dc:source>Moth Letters, Published online: 2021-03-04;</dc:source>{DAY}",
        ABSTRACT,
    ),
    "PubMed": (
        "moth AND lamp",
        f"{DAY}{CREATORS}<description>Moths fly...</description><dc:source>Moth Letters</dc:source>"
        + html(
            "content:encoded",
            "<div><p>Moth Lett. 2021 Mar 4;4(2):1. doi: 10.1/m.</p><p><b>ABSTRACT</b></p>"
            f"<p>{ABSTRACT}</p><p>PMID:<a href='x'>1</a> | DOI:<a href='x'>10.1/m</a></p></div>",
        ),
        ABSTRACT,
    ),
    "PubMed without an abstract": (
        "moth AND lamp",
        f"{DAY}{CREATORS}<description>No abstract</description><dc:source>Moth Letters</dc:source>"
        + html("content:encoded", "<p>Moth Lett. 2021 Mar 4. doi: 10.1/m.</p><p>NO ABSTRACT</p>"),
        "",
    ),
    "ACM": (
        "Association for Computing Machinery: Moth Letters: Table of Contents",
        html("description", "Moth Letters, Volume 4, Issue 2, Page 1-9, March 2021. <br/>Moths ...")
        + f"{CREATORS}<prism:coverDate>2021-03-04T08:00:00Z</prism:coverDate>",
        "",
    ),
    "APS": (
        "Recent Articles in Moth Letters",
        html(
            "description",
            f"Author(s): Ada Lee and Bo Chen<br/><p>{ABSTRACT}</p><br/>"
            "[Moth Lett. 4, 1] Published Thu Mar 04, 2021",
        )
        + "<prism:publicationDate>2021-03-04</prism:publicationDate>",
        ABSTRACT,
    ),
}


@pytest.mark.parametrize(("title", "fields", "abstract"), PUBLISHERS.values(), ids=PUBLISHERS)
def test_authors_date_venue_and_abstract_are_taken_from_wherever_they_are(title, fields, abstract):
    [paper] = feeds.read(rss(f"<title>Moths</title>{fields}", title=title))
    assert [author.name for author in paper.authors] == AUTHORS
    assert (paper.date, paper.venue, paper.abstract) == ("2021-03-04", "Moth Letters", abstract)


@pytest.mark.parametrize(
    ("description", "authors"),
    [
        ("Ada Lee and Bo Chen in Proceedings of MOTH", AUTHORS),
        ("We count moths in Proceedings of MOTH", []),
    ],
)
def test_a_description_that_is_only_a_byline_gives_the_authors(description, authors):
    [paper] = feeds.read(rss(f"<title>Moths</title><description>{description}</description>"))
    assert [author.name for author in paper.authors] == authors
    assert paper.abstract == ("" if authors else description)


@pytest.mark.parametrize("teaser", ["Moths fly to lamps. We counted them for…", "Moths fly."])
def test_a_stored_teaser_does_not_displace_a_whole_abstract(teaser):
    paper = Paper(id="10.5555/m", title="Moths", abstract=teaser)
    whole = Paper(id="10.5555/m", title="Moths", abstract=ABSTRACT)
    merged = combine([Record(Origin.FEED, paper), Record(Origin.OPENALEX, whole)])
    assert merged.abstract == ABSTRACT


def item(guid="1", link="https://moths.example/1", title="Moths"):
    return f'<title>{title}</title><link>{link}</link><guid isPermaLink="false">{guid}</guid>'


@pytest.mark.parametrize(
    ("changes", "same"),
    [
        ({"guid": "2"}, True),
        ({"title": "Moths and lamps"}, True),
        ({"link": "https://moths.example/2"}, True),
        ({"guid": "2", "link": "http://www.moths.example/1/?utm_source=rss"}, True),
        ({"link": "https://moths.example/2", "title": "Bees"}, False),
        ({"guid": "2", "title": "Bees"}, False),
    ],
)
def test_items_are_one_paper_if_two_of_guid_link_and_title_agree(changes, same):
    [before], [after] = feeds.read(rss(item())), feeds.read(rss(item(**changes)))
    assert bool(before.identifiers & after.identifiers) == same


def test_papers_that_share_their_issues_link_and_guid_stay_apart():
    link = "https://moths.example/issue/10.5555/issue4"
    moths, bees = feeds.read(rss(item(link=link), item(link=link, title="Bees")))
    assert moths.identifiers.isdisjoint(bees.identifiers)


@pytest.mark.parametrize(
    "odd",
    [
        "<link>https://moths.example/untitled</link>",
        "<title>Odd &#xD800;</title><![bad[",
        "<title><![CDATA[Odd</title>",
        "<title>Odd</title><authors>A</authors><author>B</author><tags>c</tags><category>d</category>",
    ],
)
def test_one_odd_item_does_not_stop_the_feed(odd):
    first, middle, last = feeds.read(rss(item(), odd, item(title="<![CDATA[Bees]]>")))
    assert (first.title, last.title) == ("Moths", "Bees")
    assert middle.title.startswith("Odd") if isinstance(middle, Paper) else middle.line == 3


def test_one_odd_item_does_not_stop_arxivs_feed(caplog):
    data = rss(item(guid="nonsense"), item(guid="oai:arXiv.org:2101.00001v1", title="A & B"))
    assert [paper.title for paper in arxiv.read_feed(data)] == ["A & B"]
    assert "line 2: 'nonsense' is not an arXiv id" in caplog.text


@pytest.mark.parametrize(
    "odd",
    ["<Authors/x>y", "<author><name a=>A</nam></author>", "<summary>x<a <b>", '<guid a="b"/>'],
)
@pytest.mark.parametrize("read", [feeds.read, arxiv.read_items])
def test_markup_that_feedparser_turns_into_odd_values_is_no_crash(read, odd):
    good = item(guid="oai:arXiv.org:2101.00001v1")
    *_, last = read(rss(good + odd, good))
    assert last.title == "Moths"


def test_opml_gives_each_feed_once():
    data = """<opml><body><outline text="Moths"><outline xmlUrl="https://a.example/?a=1&amp;b=2"/>
    <!-- <outline xmlUrl="https://old.example/"/> --></outline>
    <outline xmlurl='https://a.example/?a=1&b=2'/><outline xmlUrl="https://b.example/?x&copy=1"/>
    </body></opml>""".encode("utf-16")
    assert opml.feed_urls([data]) == ["https://a.example/?a=1&b=2", "https://b.example/?x&copy=1"]


def test_a_long_opml_list_with_an_empty_title_gives_all_its_feeds():
    urls = [f"https://moths.example/é{number}" for number in range(300)]
    outlines = "".join(f'<outline xmlUrl="{url}"/>' for url in urls)
    text = f'<?xml version="1.0"?><opml><head><title/></head><body>{outlines}</body></opml>'
    assert opml.feed_urls([text.encode()]) == urls


@pytest.mark.parametrize("data", [b"<opml><body/></opml>", rss()])
def test_what_lists_no_feeds_is_refused(data):
    with pytest.raises(InputError, match="OPML"):
        opml.feed_urls([data])
