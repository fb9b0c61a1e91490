from queue import Empty

import pytest
from kombu import Connection
from sqlalchemy import event

from citewire.workers.embedded import Transport


def test_a_waiting_worker_takes_no_lock_and_misses_no_message(tmp_path):
    url = f"sqlite:///{tmp_path / 'broker.db'}"
    with Connection(f"sqla+{url}") as daemon, Connection(f"sqla+{url}") as worker:
        worker.transport_cls = Transport
        sent, taken = daemon.SimpleQueue("mail"), worker.SimpleQueue("mail")
        with pytest.raises(Empty):
            taken.get_nowait()

        statements = []
        engine = worker.default_channel.session.bind
        event.listen(engine, "before_cursor_execute", lambda *call: statements.append(call[2]))
        with pytest.raises(Empty):
            taken.get_nowait()
        assert statements == ["PRAGMA data_version"]

        sent.put([1])
        sent.put([2])
        assert [taken.get_nowait().payload for _ in range(2)] == [[1], [2]]
