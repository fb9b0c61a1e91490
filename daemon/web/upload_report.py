"""What the page after an upload says about it."""

from dataclasses import dataclass
from typing import Annotated, Self

from fastapi import Depends

from citewire.daemon.web.pages import App
from citewire.display.links import Purpose
from citewire.display.readable import shorten
from citewire.service.installation import Installation
from citewire.service.signup.applicants import Application

_PROBLEMS_SHOWN = 10
_LONGEST_PROBLEM = 400


@dataclass(frozen=True, slots=True)
class UploadReport:
    """It travels in the page's address, so that a reload does not upload the file again."""

    problems: tuple[str, ...] = ()
    """The first of the entries that could not be read, and of the remarks on the file."""
    unread: int = 0
    decisions: str = ""
    mixed_page: str = ""
    """The name of the disambiguation page that the papers are from."""
    is_doubtful: bool = False
    """The papers were given as own work, but their authors say otherwise."""

    @classmethod
    def of(cls, read: Application, *, is_doubtful: bool) -> Self:
        return cls(
            tuple(shorten(str(one), _LONGEST_PROBLEM) for one in read.problems[:_PROBLEMS_SHOWN]),
            sum(not problem.is_remark for problem in read.problems),
            str(read.applicant.screening or ""),
            read.mixed_page.name if read.mixed_page else "",
            is_doubtful,
        )

    def signed(self, app: Installation) -> str:
        """Return the value for the parameter `report`, which is empty if all went well."""
        values = (str(self.unread), self.decisions, self.mixed_page, "yes" * self.is_doubtful)
        is_empty = self == UploadReport()
        return "" if is_empty else app.links.sign(Purpose.UPLOAD_REPORT, *values, *self.problems)


def _report(app: App, report: str = "") -> UploadReport:
    if not report:
        return UploadReport()
    unread, decisions, page, doubt, *problems = app.links.read(Purpose.UPLOAD_REPORT, report)
    return UploadReport(tuple(problems), int(unread), decisions, page, bool(doubt))


Report = Annotated[UploadReport, Depends(_report)]
