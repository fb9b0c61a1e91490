"""The systemd unit is only verified. No test starts it."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.servers import CITEWIRE
from tests.source_code import ROOT


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="needs systemd-analyze on PATH")
def test_systemd_finds_no_fault_in_the_unit():
    unit = (ROOT / "citewire.service").read_text()
    Path("citewire.service").write_text(unit.replace("/opt/citewire/bin/citewire", CITEWIRE))

    command = ["systemd-analyze", "verify", "./citewire.service"]
    run = subprocess.run(command, capture_output=True, text=True)

    assert run.returncode == 0
    assert "citewire.service" not in run.stderr  # An unknown key is only a warning.


def test_the_paths_in_the_docs_settings_are_open_to_the_unit():
    [state] = re.findall(r"^StateDirectory=(.*)", (ROOT / "citewire.service").read_text(), re.M)
    docs = "".join((ROOT / "docs" / name).read_text() for name in ("mail.md", "operating.md"))
    paths = re.findall(r"^CITEWIRE_\w+=(/\S+)", docs, re.M)
    assert len(paths) >= 3
    assert [path for path in paths if not Path(path).is_relative_to(f"/var/lib/{state}")] == []
