"""Reads a paper's date, however an export or a feed writes it."""

import datetime
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_Y = r"(?<!\d)(?P<year>[12]\d{3})(?!\d)"
_M = rf"(?<![a-z])(?P<month>{'|'.join(_MONTHS)})[a-z]{{0,6}}\.?"
# Of a range, such as a conference's 14-16 March, the first day counts.
_D = r"(?<!\d)(?P<day>\d\d?)(?:st|nd|rd|th)?(?!\d)"
_RANGE = r"(?:\s?[-–]\s?\d\d?)?"
_YEAR = re.compile(_Y, re.ASCII)
_DAYS = [
    re.compile(pattern, re.IGNORECASE | re.ASCII)
    for pattern in (
        rf"{_Y}[-/.年](?P<month>\d\d?)[-/.月](?P<day>\d\d?)(?!\d)",
        rf"{_Y}[-/ ]{_M}[-/ ]{_D}",
        rf"{_D}{_RANGE}\.?[-/ ](?:of )?{_M},?[-/ ]{_Y}",
        rf"{_M} {_D}{_RANGE},? {_Y}",
        rf"{_D}\. ?(?P<month>\d\d?)\. ?{_Y}",
        # 03/04/2024 is two different days, so only a number over 12 shows which is the day.
        rf"(?<!\d)(?P<day>1[3-9]|[23]\d)[-/](?P<month>\d\d?)[-/]{_Y}",
        rf"(?<!\d)(?P<month>\d\d?)[-/](?P<day>1[3-9]|[23]\d)[-/]{_Y}",
        # EndNote and Web of Science give the year in a field of its own.
        rf"^{_M} {_D}{_RANGE}$",
        rf"^{_D}{_RANGE} {_M}$",
    )
]


def read(texts: Iterable[str]) -> str:
    """Return the first year in the texts, as `YYYY-MM-DD` if any gives a day of that year."""
    texts = [text.strip() for text in texts if text]
    year = next((found["year"] for text in texts if (found := _YEAR.search(text))), "")
    return next((day for day in days(texts, year) if day[:4] == year), year)


def days(texts: Iterable[str], year: str = "") -> Iterator[str]:
    """Yield the days that the texts name, as `YYYY-MM-DD`. `year` is for a day without one."""
    for text in (text for text in texts if len(text) > 4):
        for found in filter(None, (pattern.search(text) for pattern in _DAYS)):
            month = found["month"].lower()
            with suppress(ValueError):
                yield datetime.date(
                    int(found.groupdict().get("year", year)),
                    _MONTHS.index(month) + 1 if month in _MONTHS else int(month),
                    int(found["day"]),
                ).isoformat()
