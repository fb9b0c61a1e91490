"""Collects the files of a draft that is on disk, as its author would upload them."""

import re
from pathlib import Path

from citewire.formats.encoding import decode
from citewire.formats.limits import LARGEST_DOCUMENT
from citewire.formats.streams import open_path

_SOURCES = (".tex", ".bib", ".bbl", ".sty")
_NAMED = re.compile(
    r"""
      \\% | %.*
    | \\(?:sub)?import\*? \s* \{(?P<folder>[^{}]*)\} \s* \{(?P<imported>[^{}]*)\}
    | \\(?: input | include | subfile | bibliography | addbibresource | usepackage )
        (?: \s* (?:\[[^\]]*\])? \s* \{(?P<listed>[^{}]*)\} | [ ]+ (?P<bare>[\w./-]+) )
    """,
    re.VERBOSE,
)


def files_at(path: Path) -> list[tuple[str, bytes]]:
    """Return the file and, for TeX, the sources that it names. None lies outside its folder."""
    files = [(path.name, _content(path))]
    if path.suffix.lower() != ".tex":
        return files
    root, seen = path.parent.resolve(), {path.resolve()}
    for name, data in files:  # The list grows while it is read.
        named = [path.stem + ".bbl", *(_names(data) if name.lower().endswith(".tex") else ())]
        for folder in (root, (root / name).parent):
            for candidate in (folder / f"{n}{suffix}" for n in named for suffix in ("", *_SOURCES)):
                if candidate.suffix in _SOURCES and (found := _inside(root, candidate)):  # noqa: SIM102
                    if found not in seen:
                        seen.add(found)
                        files.append((found.relative_to(root).as_posix(), _content(found)))
    return files


def _names(source: bytes) -> list[str]:
    names: list[str] = []
    for found in _NAMED.finditer(decode(source)):
        imported = found["imported"] and f"{found['folder']}/{found['imported']}"
        names += (imported or found["listed"] or found["bare"] or "").split(",")
    return [name.strip() for name in names if name.strip()]


def _inside(root: Path, path: Path) -> Path | None:
    """Return the file that the path leads to, after any links, if it is one within the root."""
    try:
        target = path.resolve()
        return target if target.is_relative_to(root) and target.is_file() else None
    except (OSError, ValueError, RuntimeError):  # TeX can name what no file system allows.
        return None


def _content(path: Path) -> bytes:
    with open_path(path) as stream:
        return stream.read(LARGEST_DOCUMENT + 1)
