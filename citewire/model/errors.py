"""Failures that a person can act on. Their text says what happened and what to do next."""


class CitewireError(Exception):
    """An error whose message is shown to the user without a traceback."""


class InputError(CitewireError):
    """What was typed, uploaded or configured cannot be used."""


class NotFoundError(InputError):
    """The paper, author or venue that was asked for is not in the catalog."""


class NotAllowedError(InputError):
    """The subscriber may see the thing, but may not do this with it."""


class SourceUnavailableError(CitewireError):
    """A request to a source failed. This is never reported as an empty answer."""

    def __init__(self, source: str, reason: str, retry_after: float | None = None) -> None:
        super().__init__(source, reason, retry_after)
        self.source = source
        self.reason = reason
        self.retry_after = retry_after
        """Seconds that the source asked us to wait, if it said."""

    def __str__(self) -> str:
        return f"{self.source} is unavailable: {self.reason}"
