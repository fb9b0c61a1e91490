"""Removes the private text that earlier releases stored for other people and for sources.

Their reasons could name an upload or a topic. They also searched for topics at arXiv, which the
survey replaces, and for the titles of uploads at Semantic Scholar.
"""

import binascii
import json
import re

import sqlalchemy as sa
from alembic import op

from citewire.migrations.keys_of_0005 import fold

revision = "0012"
down_revision = "0011"

_SEARCH_BY_TITLE = 1

# These describe mail and posts as format 0011 stored them, and never follow later templates.
_FOR_ANYONE = b"For members of the group."
_GROUP_MAIL = re.compile(rb"^List-Id:[^<]*<group-", re.MULTILINE)
_BLANK_LINE = re.compile(rb"\r?\n\r?\n")
_PART = re.compile(
    rb"(^Content-Transfer-Encoding: quoted-printable\r?\n(?:[^\r\n]+\r?\n)*\r?\n)(.*?)(?=^--===)",
    re.MULTILINE | re.DOTALL,
)
_REASON = re.compile(rb'(^Why: |<p class="why"[^>]*>)(?:(?<=>)[^<]*|[^\r\n]*)', re.MULTILINE)
_KEPT_LINE = re.compile(r"#### |\*\*|<http|\d+ more did not fit\.$|$")
"""In Markdown: the heading, a title, a link, the last words, or a blank line."""


def upgrade() -> None:
    op.create_table(
        "category_word",
        sa.Column("stem", sa.String(), nullable=False),
        sa.Column("papers", sa.JSON(), nullable=False),
        sa.PrimaryKeyConstraint("stem", name="pk_category_word"),
    )
    connection = op.get_bind()
    _remove_reasons(connection)
    _keep_categories(connection)
    op.execute("DELETE FROM watcher WHERE watch_id IN (SELECT id FROM watch WHERE kind = 'topic')")
    op.execute("DELETE FROM watch WHERE kind = 'topic'")
    # The next plan asks again for those that are public.
    op.execute(f"DELETE FROM wanted WHERE need = {_SEARCH_BY_TITLE} AND due_at IS NOT NULL")


def _remove_reasons(connection: sa.Connection) -> None:
    message = sa.table("message", sa.column("id"), sa.column("content", sa.LargeBinary))
    of_groups = sa.text("SELECT id FROM message WHERE substr(subject, 1, 1) = '['")
    for number in connection.scalars(of_groups).all():
        this = message.c.id == number
        content = connection.execute(sa.select(message.c.content).where(this)).scalar_one()
        connection.execute(
            message.update().where(this).values(content=_mail_without_reasons(content))
        )
    posts = (
        "SELECT p.id, h.service, p.content FROM chat_post p JOIN chat_hook h ON h.id = p.hook_id"
    )
    for number, service, body in connection.execute(sa.text(posts)).all():
        connection.execute(
            sa.text("UPDATE chat_post SET content = :content WHERE id = :id"),
            {"id": number, "content": _post_without_reasons(service, body)},
        )


def _keep_categories(connection: sa.Connection) -> None:
    """Stores with each topic the categories that its search found, so that they stay watched."""
    watch = sa.table("watch", sa.column("kind"), sa.column("target"), sa.column("cursor", sa.JSON))
    searches = sa.select(watch.c.target, watch.c.cursor).where(watch.c.kind == "topic")
    found = [(set(t.split()), c.get("categories", [])) for t, c in connection.execute(searches)]
    for name in ("subscriber", "reading_group") if found else ():
        table = sa.table(name, sa.column("id"), sa.column("preferences"))
        for number, stored in connection.execute(sa.select(table)).all():
            preferences = json.loads(stored)
            for topic in preferences.get("interests", ()):
                words = set(fold(topic.get("words", "")).split())
                # A search had the topic's words without stop words, so the longest is its own.
                fitting = [(len(searched), codes) for searched, codes in found if searched <= words]
                codes = [*topic.get("categories", ()), *max(fitting, default=(0, []))[1]]
                topic["categories"] = list(dict.fromkeys(codes))
            changed = table.update().where(table.c.id == number)
            connection.execute(changed.values(preferences=json.dumps(preferences)))


def _mail_without_reasons(content: bytes) -> bytes:
    """Returns a group's digest with no word of whom its papers are for. Other mail is unchanged.

    It works on the bytes, so that the headers stay exactly as they were.
    """

    def cleaned(part: re.Match[bytes]) -> bytes:
        text = binascii.a2b_qp(part[2])
        without = _REASON.sub(rb"\1" + _FOR_ANYONE, text)
        return part[0] if without == text else part[1] + binascii.b2a_qp(without)

    headers = _BLANK_LINE.split(content, maxsplit=1)[0]
    return _PART.sub(cleaned, content) if _GROUP_MAIL.search(headers) else content


def _post_without_reasons(service: str, content: str) -> str:
    """Returns the JSON of a post with only its heading, titles and links."""
    body = json.loads(content)
    match service:
        case "json":
            for paper in body["papers"]:
                paper["why"] = ""
        case "slack":
            for block in body["blocks"][1:]:
                del block["elements"][0]["elements"][1:]
        case "teams":
            card = body["attachments"][0]["content"]
            card["body"] = [line for line in card["body"] if "weight" in line["inlines"][0]]
        case "mattermost":
            body["text"] = _titles(body["text"])
        case "discord":
            body["embeds"][0]["description"] = _titles(body["embeds"][0]["description"])
    return json.dumps(body)


def _titles(markdown: str) -> str:
    return "\n".join(filter(_KEPT_LINE.match, markdown.split("\n")))
