"""A terminal that knows only ASCII. The member is fictional."""

import os
import subprocess
import sys

COMMAND = [sys.executable, "-c", "from citewire.daemon.cli import main; main()", "subscribers"]
ASCII = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0", "CITEWIRE_OFFLINE": "1"}


def printed(*arguments):
    return subprocess.check_output([*COMMAND, *arguments], env=os.environ | ASCII, encoding="utf-8")


def test_lines_and_tables_with_other_letters_are_still_printed(tmp_path):
    (tmp_path / "lab.csv").write_text("email,name,topic\nbo@example.org,Bo Łoś,kites\n", "utf-8")
    assert "added. From the topic “kites”" in printed("import", "lab.csv")
    assert r"Bo \u0141o\u015b" in printed("list")
