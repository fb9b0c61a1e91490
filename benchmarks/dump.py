"""The time and memory that `citewire import` takes for DBLP dumps of fictional records.

python -m benchmarks.dump 100000 1000000

Each import is killed once it is 60% done, and started again. The figures cover both runs.
"""

import json
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.dumps import write_dump

_IMPORT = [sys.executable, "-c", "from citewire.daemon.cli import main; main()", "import", "--json"]


def measure(records: int) -> str:
    before = _children()
    with tempfile.TemporaryDirectory() as scratch:
        home, dump = Path(scratch, "home"), Path(scratch, "dblp.xml.gz")
        write_dump(dump, records)
        settings = {"CITEWIRE_HOME": str(home), "CITEWIRE_OFFLINE": "1"}
        options = {"env": settings, "cwd": scratch, "text": True}
        with subprocess.Popen([*_IMPORT, dump], stderr=subprocess.PIPE, **options) as first:
            next(line for line in first.stderr if line.endswith("60%\n"))
            first.kill()
        report = json.loads(subprocess.check_output([*_IMPORT, dump], **options))
        disk = sum(file.stat().st_size for file in home.iterdir())
    after = _children()
    cpu = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return (
        f"{records:,} records: {report['resumed_after']:,} before the kill and "
        f"{report['people'] + report['records']:,} after; "
        f"{cpu:.0f} CPU s ({1e6 * cpu / records:.0f} µs each), "
        f"{after.ru_maxrss / 1024:.0f} MB of memory, {disk / 2**20:,.0f} MB on disk"
    )


def _children():
    return resource.getrusage(resource.RUSAGE_CHILDREN)


if __name__ == "__main__":
    # The peak of memory is over all children so far, so the smallest dump goes first.
    for size in sorted(map(int, sys.argv[1:] or [100_000, 1_000_000])):
        print(measure(size), flush=True)
