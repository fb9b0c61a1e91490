"""What the page after an upload says about it."""

from dataclasses import dataclass
from typing import Annotated, Self

from fastapi import Depends

from citewire.daemon.web.sessions import SignedIn
from citewire.display.readable import shorten
from citewire.service.encryption import seal, unseal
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
    earlier: tuple[str, ...] = ()
    """The keys of the own papers from before a doubtful upload, which are not in question."""

    @classmethod
    def of(cls, read: Application, *, is_doubtful: bool) -> Self:
        return cls(
            tuple(shorten(str(one), _LONGEST_PROBLEM) for one in read.problems[:_PROBLEMS_SHOWN]),
            sum(not problem.is_remark for problem in read.problems),
            str(read.applicant.screening or ""),
            read.mixed_page.name if read.mixed_page else "",
            is_doubtful,
        )

    def sealed(self, app: Installation, reader: str) -> str:
        """Return the value for the parameter `report`, which is empty if all went well."""
        return "" if self == UploadReport() else seal(app, reader, self)


def report_for(app: Installation, reader: str, token: str) -> UploadReport:
    return unseal(app, reader, token, UploadReport) or UploadReport()


def _report(account: SignedIn, report: str = "") -> UploadReport:
    return report_for(account.app, account.subscriber.uid, report)


Report = Annotated[UploadReport, Depends(_report)]
