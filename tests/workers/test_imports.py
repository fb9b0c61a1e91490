"""A worker holds only the code of its own jobs."""

import subprocess
import sys

import pytest

from citewire.service.operations.jobs import JOBS, Queue

_PROGRAM = """
import sys
from citewire.workers.app import JOBS
for queue in sys.argv[1:]:
    JOBS[queue].load()
print(*sys.modules)
"""


@pytest.mark.parametrize(
    ("queues", "unused"),
    [
        ([Queue.NOTICES, Queue.MAIL], {"numpy", "httpx", "feedparser"}),
        ([Queue.CHAT, Queue.POLLS, Queue.SUMMARIES], {"numpy"}),
        (list(JOBS), {"fastapi", "sklearn", "nltk", "onnxruntime", "alembic"}),
    ],
)
def test_a_worker_imports_no_large_library_that_its_jobs_do_not_need(queues, unused):
    command = [sys.executable, "-P", "-c", _PROGRAM, *queues]
    imported = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert "celery" in imported
    assert not unused & set(imported)
