"""The time and memory that `citewire import` takes for DBLP dumps of fictional records.

python -m benchmarks.dump 100000 1000000
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.dumps import write_dump

_IMPORT = [sys.executable, "-c", "from citewire.daemon.cli import main; main()", "import"]


def measure(records: int) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        home, dump = Path(scratch, "home"), Path(scratch, "dblp.xml.gz")
        write_dump(dump, records)
        settings = {"CITEWIRE_HOME": str(home), "CITEWIRE_OFFLINE": "1"}
        started = time.monotonic()
        process = subprocess.Popen([*_IMPORT, dump], env=settings, stdout=sys.stderr, cwd=scratch)
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            sys.exit("The import failed.")
        cpu, disk = usage.ru_utime + usage.ru_stime, sum(f.stat().st_size for f in home.iterdir())
    return (
        f"{records:,} records: {cpu:.0f} CPU s ({1e6 * cpu / records:.0f} µs each), "
        f"{time.monotonic() - started:.0f} s in all, {usage.ru_maxrss / 1024:.0f} MB of memory, "
        f"{disk / 2**20:,.0f} MB on disk"
    )


if __name__ == "__main__":
    for size in sys.argv[1:] or ["100000", "1000000"]:
        print(measure(int(size)), flush=True)
