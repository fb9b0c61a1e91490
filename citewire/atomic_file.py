"""Writes a file so that a reader sees its old content or its new, and never a part of either."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path


@contextmanager
def replacing(file: Path, draft: Path | None = None) -> Iterator[Path]:
    """Yield a draft that only its owner may read. It becomes `file` unless the block raises.

    By default each thread has a draft of its own beside the file, so several may write at once.
    """
    draft = draft or file.with_name(f"{file.name}.{os.getpid()}-{threading.get_ident()}")
    try:
        draft.touch(mode=0o600)
        yield draft
        draft.replace(file)
    finally:
        with suppress(OSError):  # It is gone if all went well, and must not hide the first error.
            draft.unlink()
