"""Reads untrusted files in a process of their own, within limits on its memory and time.

A file of a few kilobytes can stand for billions of cells or pages, and a library that is written
in C or Rust ends its whole process when it fails. The child gets a line of JSON and the files'
bytes on standard input. It writes a line of JSON for each result, or for its refusal.
"""

import json
import pkgutil
import resource
import subprocess
import sys
import threading
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, TypeVar

from citewire.formats.limits import Limits
from citewire.model.errors import InputError

if TYPE_CHECKING:
    from typing_extensions import TypeForm

T = TypeVar("T")
Files = Sequence[tuple[str, bytes]]
"""Each file's name and content."""

_CLOCK_FACTOR = 10
"""A child may last so many times its processor time, since the machine may be busy."""
_PLACES = threading.BoundedSemaphore(4)
"""Without this bound, many uploads at once could take all the memory and all the site's threads."""
_LONGEST_WAIT = 5


class StoppedError(InputError):
    """The child crashed, or passed a limit."""


def read(
    reader: str,
    files: Files,
    limits: Limits,
    result: "TypeForm[T]",
    *,
    subject: str,
    remedy: str,
) -> Iterator[T]:
    """Yield what `reader(files, limits)` yields in a child process, and raise what it refuses.

    `reader` is written `module:function`, so that only the child loads it and its libraries.
    `subject`, such as "This workbook", and `remedy` make the message of a `StoppedError`.
    """
    from pydantic import TypeAdapter  # The child starts faster without it.

    output, status = _run(reader, files, limits)
    adapter = TypeAdapter(result)
    for line in output.split(b"\n")[:-1]:  # A child that is ended may leave half a line.
        match json.loads(line):
            case {"refusal": str(message)}:
                raise InputError(message)
            case {"result": found}:
                yield adapter.validate_python(found)
    if status:
        raise StoppedError(
            f"{subject} is damaged, or reading it takes more than the "
            f"limit of {limits.megabytes} MB of memory or {limits.seconds} seconds. {remedy}"
        )


def _run(reader: str, files: Files, limits: Limits) -> tuple[bytes, int]:
    """Return the child's output and its exit status."""
    sizes = [(name, len(data)) for name, data in files]
    header = json.dumps([reader, asdict(limits), sizes]).encode()
    if not _PLACES.acquire(timeout=_LONGEST_WAIT):
        raise InputError("Too many files are being read just now. Try again in a minute.")
    try:
        child = subprocess.run(
            # `-P` keeps a `citewire` folder in the working directory from replacing the package.
            [sys.executable, "-P", "-m", __name__],
            input=b"".join([header, b"\n", *(data for _, data in files)]),
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,  # A traceback could quote a private file.
            timeout=_CLOCK_FACTOR * limits.seconds,
        )
    except subprocess.TimeoutExpired as error:
        return error.stdout or b"", 1
    finally:
        _PLACES.release()
    return child.stdout, child.returncode


def _main() -> None:
    reader, fields, sizes = json.loads(sys.stdin.buffer.readline())
    limits = Limits(**fields)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # A core dump would keep a private upload.
    resource.setrlimit(resource.RLIMIT_CPU, (limits.seconds,) * 2)
    if sys.platform == "linux":  # macOS does not enforce it.
        resource.setrlimit(resource.RLIMIT_AS, (limits.megabytes * 10**6,) * 2)
    files = [(name, sys.stdin.buffer.read(size)) for name, size in sizes]
    try:
        for found in pkgutil.resolve_name(reader)(files, limits):
            print(json.dumps({"result": found}, default=asdict), flush=True)
    except InputError as error:
        print(json.dumps({"refusal": str(error)}))


if __name__ == "__main__":
    _main()
