"""A terminal that knows only ASCII. The member is fictional."""

import os
import subprocess
import sys


def test_a_result_with_other_letters_is_still_printed(tmp_path):
    (tmp_path / "lab.csv").write_text("email,topic\nbo@example.org,Łódź kites\n", "utf-8")
    command = [sys.executable, "-c", "from citewire.daemon.cli import main; main()"]
    ascii_only = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    run = subprocess.run(
        [*command, "subscribers", "import", "lab.csv"],
        capture_output=True,
        env=os.environ | ascii_only | {"CITEWIRE_OFFLINE": "1"},
    )
    assert run.returncode == 0
    assert "added. From the topic “Łódź kites”" in run.stdout.decode()
