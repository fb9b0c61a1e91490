"""The families into which a score is broken down for its reader."""

from enum import StrEnum


class Family(StrEnum):
    TEXT = "Subject"
    CITATIONS = "Links to your work"
    PEOPLE = "Authors"
    VENUE = "Venue"
    VOTES = "Much read"
    TRAITS = "The kind of paper that you choose"
