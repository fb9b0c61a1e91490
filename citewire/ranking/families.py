"""The families into which a score is broken down for its reader."""

from enum import StrEnum


class Family(StrEnum):
    TEXT = "Subject"
    CITATIONS = "Links to your work"
    PEOPLE = "Authors"
    VENUE = "Venue"
    FEEDBACK = "Your feedback"
    PROMISE = "Promise in its field"
    """The signals that are the same for every reader."""
