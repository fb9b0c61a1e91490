"""The whole fault run, in both sizes: python -m benchmarks.faults"""

import argparse
import sys
import tempfile
from contextlib import redirect_stdout
from pathlib import Path

from tests.faults.run import fault_run


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--subscribers", type=int, default=200)
    parser.add_argument("--weeks", type=int, default=4)
    parser.add_argument("--faults-a-week", type=int, default=26)
    options, broken = vars(parser.parse_args()), False
    for size in ("embedded", "production"):
        with tempfile.TemporaryDirectory() as folder, redirect_stdout(sys.stderr):
            tally = fault_run(
                Path(folder),
                production=size == "production",
                **options,
            )
        print(size, tally, flush=True)
        broken |= bool(tally.wrong)
    sys.exit(broken)


if __name__ == "__main__":
    main()
