"""Backups: a ZIP file with a manifest, and one file of JSON lines for each table."""

import json
import secrets
import zipfile
import zlib
from collections import Counter
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

from citewire.atomic_file import replacing
from citewire.model.errors import InputError
from citewire.service import hold, keys
from citewire.service.indexing import caches
from citewire.service.installation import Installation
from citewire.service.operations import carry_over
from citewire.service.polling import plan
from citewire.settings import Settings
from citewire.store import catalog, dump, migrating, processes, restoring, subscribers
from citewire.store.database import Database
from citewire.store.tables.backups import BackupRow

_MANIFEST = "citewire-backup.json"
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError, TypeError)
_TRUSTED_FOR = timedelta(days=1)
"""A backup this new needs no confirmation, so that moving to another machine takes none."""


@dataclass(frozen=True, slots=True)
class Restored:
    withdrawn: Counter[str]
    """What the backup held, but people have withdrawn since, counted by kind."""
    held: str | None
    """Why nothing is sent until the operator confirms, if that is so."""
    has_new_keys: bool
    """Running processes must restart to read them."""


def require_database(settings: Settings) -> None:
    """Refuses settings that name no existing database, where opening one would create it."""
    with closing(Database(settings.database)) as database:
        if not database.exists():
            setting = "CITEWIRE_DATABASE_URL" if settings.database_url else "CITEWIRE_HOME"
            raise InputError(
                f"There is nothing to back up: {database} is not a Citewire database. "
                f"Check {setting}, and that you run this as the service's user, beside its .env."
            )


def back_up(app: Installation, path: Path, on_table: Callable[[str], object]) -> None:
    """Write a consistent snapshot, even while the service runs. No partial file is left."""
    if path.exists():
        raise InputError(f"{path} exists already. Choose another name, or delete it first.")
    backup_id = secrets.token_hex(16)
    key, *former = [None] if app.settings.secret_key else keys.of_home(app.settings)
    try:
        with replacing(path, path.with_name(f"{path.name}.part")) as draft:
            with app.database.write() as session:
                session.add(BackupRow(id=backup_id))
            with (
                app.database.read() as session,
                zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive,
            ):
                manifest = {
                    "id": backup_id,
                    "revision": migrating.revision(session.connection()),
                    "created_at": app.clock.now().isoformat(),
                    "secret_key": key,
                    "former_secret_keys": former,
                }
                archive.writestr(_MANIFEST, json.dumps(manifest))
                for name, rows in dump.tables(session):
                    on_table(name)
                    with archive.open(f"{name}.jsonl", "w", force_zip64=True) as member:
                        member.writelines(json.dumps(row).encode() + b"\n" for row in rows)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}. Choose another place.") from None


def restore(
    app: Installation, path: Path, on_table: Callable[[str], object], *, replace: bool
) -> Restored:
    """Load a backup, but keep the later choices that withdraw something, or else hold the mail."""
    try:
        with zipfile.ZipFile(path) as archive, app.database.write() as session:
            manifest = json.loads(archive.read(_MANIFEST))
            if manifest["revision"] not in migrating.known_revisions():
                raise InputError(f"{path} was made by a newer Citewire. Upgrade, then restore it.")
            if not replace and (catalog.size(session) or subscribers.confirmed(session, 0, 1)):
                raise InputError("The database is not empty. Add --replace to overwrite all of it.")

            def rows_of(table: str) -> dump.Rows:
                on_table(table)
                with archive.open(f"{table}.jsonl") as member:
                    yield from map(json.loads, member)

            made_at = datetime.fromisoformat(manifest["created_at"])
            backup_id = manifest.get("id", manifest["created_at"])
            [catalog_row] = rows_of("catalog")
            dump.lock(session)
            replaced = carry_over.remember(app, session, made_at)
            was_held = processes.sending(session).held_backup_at
            session.expunge_all()
            dump.load(session, manifest["revision"], rows_of)
            # A backup without an id is known by that of its catalog.
            is_ours = bool(replaced.backups & {backup_id, manifest.get("id", catalog_row["id"])})
            if is_ours:
                withdrawn = carry_over.everything(app, session, replaced)
                processes.lock_sending(session).held_backup_at = was_held
            else:
                withdrawn = carry_over.unsubscribes(app, session, replaced, made_at)
                restoring.end_sessions(session)
                is_related = carry_over.has_common_accounts(session, replaced)
                if is_related or app.clock.now() - made_at > _TRUSTED_FOR:
                    processes.lock_sending(session).held_backup_at = made_at
            session.merge(BackupRow(id=backup_id))
            held = hold.reason(session)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Nothing was changed.") from None
    except _DAMAGE:
        raise InputError(
            f"{path} is damaged, or was not made by `citewire backup`. Nothing was changed."
        ) from None
    if withdrawn["searches of PubMed"]:  # The backup has their watches, which must not be polled.
        with app.database.read() as session:
            everyone = subscribers.active(session)
        plan.plan_changed(app, everyone)
    caches.erase_deleted(app, at_once=True)
    # A key that was changed since the backup may have leaked, so it does not become current again.
    present = keys.of_home(app.settings)[:1] if is_ours else []
    backed_up = filter(None, [manifest["secret_key"], *manifest.get("former_secret_keys", ())])
    return Restored(withdrawn, held, keys.keep(app.settings, [*present, *backed_up]))
