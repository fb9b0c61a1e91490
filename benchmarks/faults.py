"""The whole fault run, in both sizes: python -m benchmarks.faults"""

import sys
import tempfile
from contextlib import redirect_stdout
from pathlib import Path

from tests.faults.run import fault_run


def main() -> None:
    broken = False
    for size in ("embedded", "production"):
        with tempfile.TemporaryDirectory() as folder, redirect_stdout(sys.stderr):
            tally = fault_run(
                Path(folder),
                production=size == "production",
                subscribers=200,
                weeks=4,
                faults_a_week=26,
            )
        print(size, tally, flush=True)
        broken |= bool(tally.wrong)
    sys.exit(broken)


if __name__ == "__main__":
    main()
