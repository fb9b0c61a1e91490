"""Mail, as its recipient reads it."""

import re
from email import message_from_bytes, policy

from lxml import html


class Letter:
    def __init__(self, raw):
        self.raw = raw
        self.message = message_from_bytes(raw, policy=policy.default)
        self.to, self.subject = str(self.message["To"]), str(self.message["Subject"])
        self.text = self.message.get_body(["plain"]).get_content()
        self.html = self.message.get_body(["html"]).get_content()
        self.page = html.fromstring(self.html)

    @property
    def is_digest(self):
        return "List-Unsubscribe" in self.message

    @property
    def titles(self):
        return [heading.text_content() for heading in self.page.iter("h3")]

    @property
    def hits(self):
        """The titles that are shown under alerts."""
        return [line.text_content() for line in self.page.xpath("//p[@class = 'hit']")]

    @property
    def links(self):
        return self.page.xpath("//a/@href")

    def link(self, pattern):
        return next(link for link in self.links if re.search(pattern, link))

    def feedback_link(self, title, verdict):
        return self.page.xpath(
            "//*[h3[. = $title]]//a[starts-with(., $label)]/@href",
            title=title,
            label=verdict.capitalize(),
        )[0]
