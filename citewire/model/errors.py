"""Failures that a person can act on. Their text says what happened and what to do next."""


class CitewireError(Exception):
    """Shown as it is, without a traceback."""


class InputError(CitewireError):
    """What was typed, uploaded or configured cannot be used."""


class SourceUnavailableError(CitewireError):
    """A source could not be asked, which is never the same as its having nothing."""

    def __init__(self, source: str, reason: str, retry_after: float | None = None) -> None:
        super().__init__(source, reason, retry_after)
        self.source = source
        self.reason = reason
        self.retry_after = retry_after
        """Seconds that the source asked us to wait, if it said."""

    def __str__(self) -> str:
        return f"{self.source} is unavailable: {self.reason}"
