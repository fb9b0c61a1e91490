"""The hold on mail, posts, feeds and API tokens after an old backup was restored.

People may have left, or revoked something, since the backup was made. If no database says who,
nothing goes out until the operator confirms.
"""

from sqlmodel import Session

from citewire.model.errors import CitewireError
from citewire.service.installation import Installation
from citewire.store import processes


class HeldError(CitewireError):
    """What was asked for waits until the operator confirms a restore."""


def reason(session: Session) -> str | None:
    """Returns what the operator must be told, or None if nothing is held."""
    if not (made_at := processes.sending(session).held_backup_at):
        return None
    return (
        f"Mail, posts, feeds and API tokens are held, because a backup of {made_at:%Y-%m-%d %H:%M} "
        "UTC was restored, and people may have left or revoked a token since. Remove those you "
        "know of with `citewire subscribers remove`, then run `citewire resume --restored`."
    )


def check(session: Session) -> None:
    """Raises `HeldError` during a hold."""
    if reason(session):
        raise HeldError(
            "Citewire was restored from a backup, and waits for its operator to confirm that with "
            "`citewire resume --restored`. Try again afterwards."
        )


def release(app: Installation) -> bool:
    """Ends the hold, and returns whether there was one."""
    with app.database.write() as session:
        row = processes.lock_sending(session)
        was_held, row.held_backup_at = row.held_backup_at is not None, None
        return was_held
