"""Removes the reasons from finished mail and posts, and leaves their papers and links."""

import binascii
import json
import re

from citewire.model.chat import Service

FOR_ANYONE = "For members of the group."
_GROUP_MAIL = re.compile(rb"^List-Id:[^<]*<group-", re.MULTILINE)
_BLANK_LINE = re.compile(rb"\r?\n\r?\n")
_PART = re.compile(
    rb"(^Content-Transfer-Encoding: quoted-printable\r?\n(?:[^\r\n]+\r?\n)*\r?\n)(.*?)(?=^--===)",
    re.MULTILINE | re.DOTALL,
)
_REASON = re.compile(rb'(^Why: |<p class="why"[^>]*>)(?:(?<=>)[^<]*|[^\r\n]*)', re.MULTILINE)
_KEPT_LINE = re.compile(r"#### |\*\*|<http|\d+ more did not fit\.$|$")
"""In Markdown: the heading, a title, a link, the last words, or a blank line."""


def mail_without_reasons(content: bytes) -> bytes:
    """Returns a group's digest with no word of whom its papers are for. Other mail is unchanged.

    It works on the bytes, so that the headers stay exactly as they were.
    """

    def cleaned(part: re.Match[bytes]) -> bytes:
        text = binascii.a2b_qp(part[2])
        without = _REASON.sub(rb"\1" + FOR_ANYONE.encode(), text)
        return part[0] if without == text else part[1] + binascii.b2a_qp(without)

    headers = _BLANK_LINE.split(content, maxsplit=1)[0]
    return _PART.sub(cleaned, content) if _GROUP_MAIL.search(headers) else content


def post_without_reasons(service: Service, content: str) -> str:
    """Returns the JSON of a post with only its heading, titles and links."""
    body = json.loads(content)
    match service:
        case Service.JSON:
            for paper in body["papers"]:
                paper["why"] = ""
        case Service.SLACK:
            for block in body["blocks"][1:]:
                del block["elements"][0]["elements"][1:]
        case Service.TEAMS:
            card = body["attachments"][0]["content"]
            card["body"] = [line for line in card["body"] if "weight" in line["inlines"][0]]
        case Service.MATTERMOST:
            body["text"] = _titles(body["text"])
        case Service.DISCORD:
            body["embeds"][0]["description"] = _titles(body["embeds"][0]["description"])
    return json.dumps(body)


def _titles(markdown: str) -> str:
    return "\n".join(filter(_KEPT_LINE.match, markdown.split("\n")))
