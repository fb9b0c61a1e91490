"""docs/reference.md names every setting, command and option, and nothing else."""

import re
from pathlib import Path

from typer.main import get_command

from citewire.daemon.cli import app
from citewire.settings import Settings

ROOT = Path(__file__).parents[1]
REFERENCE = (ROOT / "docs" / "reference.md").read_text(encoding="utf-8")


def commands(group=None, prefix=""):
    for name, command in (group or get_command(app)).commands.items():
        if hasattr(command, "commands"):
            yield from commands(command, f"{name} ")
        else:
            yield prefix + name, command


def test_it_lists_each_setting_with_its_default():
    listed = dict(re.findall(r"^\| `CITEWIRE_(\w+)` \|(.*?)\|", REFERENCE, re.MULTILINE))
    assert listed.keys() == {name.upper() for name in Settings.model_fields}
    for name, field in Settings.model_fields.items():
        if isinstance(field.default, str | int):
            default = int(field.default) if isinstance(field.default, bool) else field.default
            assert listed[name.upper()].strip() == f"`{default}`"


def test_every_setting_has_a_default_and_a_meaning():
    rows = re.findall(r"^\| `(CITEWIRE_\w+)` \|(.*?)\|(.*)\|", REFERENCE, re.MULTILINE)
    assert [name for name, *cells in rows if not all(map(str.strip, cells))] == []


def test_it_lists_each_command_with_its_options():
    rows = re.findall(r"^\| `citewire ([a-z-]+(?: [a-z]+)?)(.*?)` \|", REFERENCE, re.M)
    assert {name: set(re.findall(r"--[a-z-]+", usage)) for name, usage in rows} == {
        name: {o for p in command.params for o in p.opts + p.secondary_opts if o.startswith("--")}
        for name, command in commands()
    }


def test_every_commands_help_has_an_example():
    assert [name for name, command in commands() if "Example: " not in command.help] == []


def test_the_paths_in_the_contributors_guide_exist():
    guide = (ROOT / "CONTRIBUTING.md").read_text(encoding="utf-8")
    paths = re.findall(r"`(\w+/[\w./]*)`", guide)
    assert paths
    assert [path for path in paths if not (ROOT / path).exists()] == []


def test_links_between_the_docs_lead_somewhere():
    for page in [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]:
        for path, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", page.read_text("utf-8")):
            target = page.parent / path if path else page
            assert target.exists(), f"{page.name}: {path}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text("utf-8").lower(), re.MULTILINE)
                assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings]
