"""Joins the files of a TeX project into one text, with the author's own macros written out.

This only substitutes text. No TeX is run, and only the files of the upload can be named.
"""

import posixpath
import re
from collections.abc import Callable
from dataclasses import dataclass

from citewire.formats.archives import Members
from citewire.formats.drafts.tex_syntax import (
    after_options,
    argument,
    groups,
    option,
    without_comments,
)
from citewire.formats.encoding import WINDOWS_1252, decode
from citewire.formats.limits import Meter
from citewire.model.errors import InputError

_MOST_CHARACTERS = 20_000_000
_MOST_STEPS = 100_000
_DEEPEST = 50
_MOST_INTERNALS = 30
"""An author's own package uses few of TeX's internal commands, which have an @."""
_COMMAND = re.compile(r"\\([a-zA-Z@]+)|\\.")
_IF = r"if(?!f\b|thenelse|[a-zA-Z@]*\s*\{[^{}]*\}\s*\{)[a-zA-Z@]*"
_BRANCH = re.compile(rf"\\newif\s*\\\w+|\\(?:(?P<opens>{_IF})|(?P<word>else|fi)(?![a-zA-Z@]))|\\.")
_PARAMETERS = re.compile(r"[^{}\n]{0,40}(?=\s*\{)")
_INPUT_ENCODING = re.compile(r"\[(latin[2-59]|cp125[0-8]|koi8-[ru]|applemac)\]\s*\{inputenc\}")
_BARE_NAME = re.compile(r" +([\w./-]+)")
# What these mean is known, however a style defines them.
_STRUCTURE = re.compile(
    r"(?:sub)*(?:section|paragraph)|chapter|(?:icml|sub|make)?title|(?:end)?abstract|author|[aA]nd"
    r"|cite[pt]?|bib\w+|(?:end)?thebibliography|newblock|thanks|footnote|keywords|begin|end"
    r"|url|href|doi|eprint|emph|label|ref|item|appendix|email|affiliation|inst|icml\w+"
)
_INTERNAL = re.compile(r"\\(?:[a-zA-Z]+@|@[a-zA-Z]|csname|expandafter|futurelet|[egx]?def\b|let\b)")


@dataclass(frozen=True, slots=True)
class _Macro:
    body: str
    arguments: int = 0
    default: str | None = None
    """The value of the first argument, if that is optional."""


class Project:
    """The files of an upload, as one main file uses them."""

    def __init__(self, files: Members, main: str) -> None:
        self._files = files
        self._open: list[str] = []
        """The files and macros that are being written out, outermost first."""
        self._folders = [posixpath.dirname(main)]
        self._macros: dict[str, _Macro] = {}
        self._flags = {"iftrue": True, "iffalse": False}
        self._acronyms: dict[str, str] = {}
        remedy = "Its macros or \\input commands multiply. Simplify them, or upload the PDF."
        self._characters = Meter(_MOST_CHARACTERS, "characters once it is written out", remedy)
        self._steps = Meter(_MOST_STEPS, "uses of macros and files", remedy)
        self._code_page = _code_page(without_comments(decode(files[main]())))
        self.used: set[str] = set()
        self.missing: list[str] = []
        self.text = self._file(main)

    def source(self, path: str) -> str:
        return decode(self._files[path](), self._code_page)

    def find(self, name: str, suffix: str) -> str | None:
        """Return the path in the upload that TeX would read. A browser drops a file's folder."""
        names = [name.strip().strip('"') + ending for ending in (suffix, "")]
        for folder in (*reversed(self._folders), ""):
            for candidate in names:
                if (path := posixpath.normpath(posixpath.join(folder, candidate))) in self._files:
                    return path
        bare = {posixpath.basename(candidate).lower() for candidate in names}
        alike = [path for path in self._files if posixpath.basename(path).lower() in bare]
        return alike[0] if len(alike) == 1 and alike[0] not in self._open else None

    def _file(self, path: str) -> str:
        if path in self._open:
            loop = " → ".join([*self._open[self._open.index(path) :], path])
            raise InputError(
                f"These files \\input each other in a loop: {loop}. Remove one \\input."
            )
        self.used.add(path)
        text = without_comments(self.source(path))
        text = re.split(r"(?m)^\s*\\endinput\b|\\end\s*\{document\}(?!\s*\})", text, maxsplit=1)[0]
        if self._open:  # A subfile has a preamble of its own.
            text = re.split(r"\\begin\s*\{document\}", text)[-1] if "{subfiles}" in text else text
        return self._inside(path, text)

    def _inside(self, name: str, text: str) -> str:
        self._steps.add(1)
        self._characters.add(len(text))
        if len(self._open) >= _DEEPEST:
            raise InputError(
                f"Macros and files nest deeper than the limit of {_DEEPEST}. Upload the PDF."
            )
        self._open.append(name)
        written = self._written_out(text)
        self._open.pop()
        return written

    def _written_out(self, text: str) -> str:
        parts, position = [], 0
        while found := _COMMAND.search(text, position):
            parts.append(text[position : found.start()])
            name = found[1] or ""
            if handler := self._handler(name, text, found.start()):
                written, position = handler(self, name, text, found.end())
            else:
                written, position = found[0], found.end()
            parts.append(written)
        return "".join([*parts, text[position:]])

    def _handler(self, name: str, text: str, start: int) -> "_Handler | None":
        if name in self._macros:
            return Project._use
        if name in _HANDLERS:
            return _HANDLERS[name]
        if name.startswith("if") and (found := _BRANCH.match(text, start)) and found["opens"]:
            return Project._branch
        is_flag = "if" + re.sub("(?:true|false)$", "", name) in self._flags
        return Project._set_flag if is_flag and name.endswith(("true", "false")) else None

    def _use(self, name: str, text: str, position: int) -> tuple[str, int]:
        macro, values = self._macros[name], []
        if macro.default is not None:
            given, position = option(text, position)
            values.append(macro.default if given is None else given)
        while len(values) < macro.arguments:
            value, position = argument(text, position)
            values.append(value)
        if f"\\{name}" in self._open:
            if "\\if" in macro.body:  # It ends by a test that only TeX can make.
                return "", position
            raise InputError(f"The macro \\{name} uses itself in a loop. Correct its definition.")
        body = macro.body
        for number, value in enumerate(values, 1):
            if f"#{number}" in body:
                written = self._written_out(value)
                self._characters.add(len(written) * body.count(f"#{number}"))
                body = body.replace(f"#{number}", written)
        written = self._inside(f"\\{name}", body)
        # A command at its end must not grow into another one with the letters that follow.
        joins = text[position : position + 1].isalpha() and re.search(
            r"\\[a-zA-Z]+$", written[-40:]
        )
        return written + " " * bool(joins), position

    def _define(self, name: str, macro: _Macro) -> None:
        name = name.strip().removeprefix("\\")
        if not _STRUCTURE.fullmatch(name) and not _INTERNAL.search(macro.body):
            self._macros[name] = macro

    def _new_command(self, command: str, text: str, position: int) -> tuple[str, int]:
        name, position = argument(text, position + text.startswith("*", position))
        count, position = option(text, position)
        default, position = option(text, position)
        if command.endswith("DocumentCommand"):
            kinds, position = argument(text, position)
            kinds = re.sub(r"\{[^{}]*\}|[^moO]", "", kinds)
            count, default = str(len(kinds)), "" if kinds[:1] in ("o", "O") else None
        body, position = argument(text, position)
        if command == "DeclareMathOperator":
            body = f"\\operatorname{{{body}}}"
        if command != "providecommand" or name.strip()[1:] not in self._macros:
            arguments = int(count) if count and re.fullmatch(r"\s*[0-9]\s*", count) else 0
            self._define(name, _Macro(body, arguments, default))
        return "", position

    def _def(self, _: str, text: str, position: int) -> tuple[str, int]:
        name, position = argument(text, position)
        if not (parameters := _PARAMETERS.match(text, position)):
            return "", position
        body, position = argument(text, parameters.end())
        if re.fullmatch(r"\s*(?:#\d)*\s*", parameters[0]):
            self._define(name, _Macro(body, parameters[0].count("#")))
        return "", position

    def _let(self, _: str, text: str, position: int) -> tuple[str, int]:
        name, position = argument(text, position)
        target, position = argument(text, position)
        if target == "=":
            target, position = argument(text, position)
        if target[1:] in self._flags:
            self._flags[name[1:]] = self._flags[target[1:]]
        elif target[1:] in self._macros:
            self._define(name, self._macros[target[1:]])
        elif _STRUCTURE.fullmatch(target[1:]):
            self._define(name, _Macro(target))
        return "", position

    def _new_environment(self, _: str, text: str, position: int) -> tuple[str, int]:
        position = after_options(text, argument(text, after_options(text, position))[1])
        return "", argument(text, argument(text, position)[1])[1]

    def _new_flag(self, _: str, text: str, position: int) -> tuple[str, int]:
        name, position = argument(text, position)
        self._flags[name[1:]] = False
        return "", position

    def _set_flag(self, name: str, _: str, position: int) -> tuple[str, int]:
        self._flags["if" + re.sub("(?:true|false)$", "", name)] = name.endswith("true")
        return "", position

    def _branch(self, name: str, text: str, position: int) -> tuple[str, int]:
        """Keep one branch of a condition: the first, unless the condition is known to be false."""
        holds = self._flags.get(name, True)
        if name in ("ifdefined", "ifx"):
            tested, position = argument(text, position)
            holds = tested[1:] in self._macros
            if name == "ifx":
                other, position = argument(text, position)
                holds = self._macros.get(tested[1:]) == self._macros.get(other[1:])
        elif name == "if" and re.match(r"\s*0", text[position : position + 3]):
            holds = False
        depth, middle = 0, None
        for found in _BRANCH.finditer(text, position):
            if found["word"] == "fi" and not depth:
                first = text[position : (middle or found).start()]
                second = text[middle.end() : found.start()] if middle else ""
                return self._written_out(first if holds else second), found.end()
            middle = found if found["word"] == "else" and not depth else middle
            depth += bool(found["opens"]) - (found["word"] == "fi")
        return "", position

    def _set_toggle(self, command: str, text: str, position: int) -> tuple[str, int]:
        """Follow the flags of the packages etoolbox and ifthen."""
        name, position = argument(text, position)
        value = command
        if command.startswith("set"):
            value, position = argument(text, position)
        self._flags[f"if{name}"] = value.endswith("true")
        return "", position

    def _choose(self, _: str, text: str, position: int) -> tuple[str, int]:
        """Like `_branch`, for a condition whose branches are arguments."""
        test, position = argument(text, position)
        first, position = argument(text, position)
        second, position = argument(text, position)
        flag = re.sub(r"\\boolean\s*\{(.*)\}", r"\1", test).strip()
        return self._written_out(first if self._flags.get(f"if{flag}", True) else second), position

    def _input(self, command: str, text: str, position: int) -> tuple[str, int]:
        position, folder = after_options(text, position), ""
        if command.endswith("import"):
            folder, position = argument(text, position)
        if bare := _BARE_NAME.match(text, position):
            name, position = bare[1], bare.end()
        else:
            name, position = argument(text, position)
        name = posixpath.join(folder, self._written_out(name))
        if not (path := self.find(name, ".tex")):
            self.missing += [name] * (name != "glyphtounicode")  # TeX itself has that one.
            return "", position
        self._folders.insert(len(self._folders) if folder else 0, posixpath.dirname(path))
        written = self._file(path)
        self._folders.pop(-1 if folder else 0)
        return written + "\n", position

    def _package(self, _: str, text: str, position: int) -> tuple[str, int]:
        """Learn the macros of the author's own packages. A publisher's only sets the layout."""
        names, position = argument(text, after_options(text, position))
        for name in names.split(","):
            path = self.find(f"{name.strip()}.sty", "")
            if path and path not in self.used and self._files[path]().count(b"@") < _MOST_INTERNALS:
                self._file(path)
        return "", position

    def _new_acronym(self, _: str, text: str, position: int) -> tuple[str, int]:
        key, position = argument(text, after_options(text, position))
        short, position = option(text, position)
        forms, position = groups(text, position)
        self._acronyms[key] = short or (forms[0] if len(forms) > 1 else key)
        return "", position

    def _acronym(self, command: str, text: str, position: int) -> tuple[str, int]:
        key, position = argument(text, after_options(text, position))
        return self._acronyms.get(key, key) + "s" * command.endswith(("p", "pl")), position


def _code_page(source: str) -> str:
    """Return Python's name for the encoding that the package inputenc is given."""
    found = _INPUT_ENCODING.search(source)
    return found[1].replace("applemac", "mac_roman") if found else WINDOWS_1252


_Handler = Callable[[Project, str, str, int], tuple[str, int]]
"""Takes a command's name, the text and the position after it. Returns its text and its end."""
_HANDLERS: dict[str, _Handler] = {
    name: handler
    for names, handler in {
        "newcommand renewcommand providecommand DeclareRobustCommand": Project._new_command,
        "DeclareMathOperator NewDocumentCommand RenewDocumentCommand": Project._new_command,
        "def gdef edef xdef": Project._def,
        "let": Project._let,
        "newenvironment renewenvironment": Project._new_environment,
        "newif": Project._new_flag,
        "newtoggle toggletrue togglefalse settoggle": Project._set_toggle,
        "newbool booltrue boolfalse setbool newboolean setboolean": Project._set_toggle,
        "iftoggle ifbool ifthenelse": Project._choose,
        "input include subfile import subimport": Project._input,
        "usepackage RequirePackage": Project._package,
        "newacronym acrodef acro": Project._new_acronym,
        "gls Gls glspl Glspl acrshort acrlong acrfull ac acp acs acl acf": Project._acronym,
    }.items()
    for name in names.split()
}
