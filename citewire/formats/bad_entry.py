"""A part of a file that could not be read, while the rest could."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class BadEntry:
    line: int | None
    message: str
    file: str = ""
    is_remark: bool = False
    """It is about a table's columns, and no entry was lost."""

    def __str__(self) -> str:
        place = ", ".join(filter(None, (self.file, f"line {self.line}" if self.line else "")))
        return f"{place}: {self.message}" if place else self.message
