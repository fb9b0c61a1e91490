"""The entries here are fictional."""

import json
import os
import subprocess
import sys

COMMAND = [sys.executable, "-c", "from citewire.daemon.cli import main; main()", "convert"]
ENTRY = "@article{a, title = {Łódź kites}, doi = {10.1000/a}}\n"


def test_every_record_is_a_line_of_utf8_and_problems_go_to_standard_error(tmp_path):
    (tmp_path / "mine.bib").write_text(f"{ENTRY}@misc{{b, title = {{Open\n{ENTRY}", "utf-16")
    ascii_terminal = os.environ | {"PYTHONIOENCODING": "ascii"}
    run = subprocess.run([*COMMAND, "mine.bib"], capture_output=True, env=ascii_terminal)
    assert run.returncode == 0
    assert [json.loads(line)["title"] for line in run.stdout.splitlines()] == ["Łódź kites"] * 2
    assert b"mine.bib, line 2" in run.stderr
    assert not (tmp_path / "home").exists()


def test_a_missing_file_fails_with_a_message():
    run = subprocess.run([*COMMAND, "missing.bib"], capture_output=True, text=True)
    assert (run.returncode, run.stdout) == (1, "")
    assert run.stderr.startswith("Error: missing.bib: There is no such file.")


def test_it_reads_from_a_pipe_and_is_silent_when_its_own_reader_leaves():
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen([*COMMAND, "/dev/stdin"], **pipes) as process:
        process.stdin.write(ENTRY.encode() * 2000)
        process.stdin.close()
        assert json.loads(process.stdout.readline())["id"] == "10.1000/a"
        process.stdout.close()
        assert process.stderr.read() == b""
