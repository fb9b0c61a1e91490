"""The embedded broker, between the daemon's side and a worker's."""

import sqlite3
from contextlib import closing, suppress
from queue import Empty

import pytest
from kombu import Connection

from citewire.daemon.broker import Broker
from citewire.service.operations.jobs import Queue
from citewire.settings import Settings
from citewire.workers import embedded
from tests.damage import DAMAGE


@pytest.fixture
def file(tmp_path):
    return tmp_path / "broker.db"


@pytest.fixture
def broker(file):
    broker = Broker(Settings(home=file.parent))
    broker.check()
    return broker


@pytest.fixture
def take(file):
    """Gives the row ids of the next task for mail."""
    embedded.use_for(url := f"sqla+sqlite:///{file}")
    with Connection(url) as worker:
        queue = worker.SimpleQueue("mail", no_ack=True)
        yield lambda: queue.get_nowait().payload[0][0]


def test_a_worker_gets_each_task_of_its_queue_once_and_in_order(broker, take):
    for queue, ids in ((Queue.MAIL, [1]), (Queue.POLLS, [2]), (Queue.MAIL, [3])):
        broker.send(queue, ids)
    assert [take(), take()] == [[1], [3]]
    with pytest.raises(Empty):
        take()


def test_a_waiting_worker_takes_no_write_lock(broker, take, file):
    with closing(sqlite3.connect(file)) as writer:
        writer.execute("BEGIN IMMEDIATE")
        with pytest.raises(Empty):
            take()


@pytest.mark.parametrize("damage", DAMAGE)
def test_tasks_flow_again_after_damage_to_the_file(broker, take, file, damage):
    for _ in range(30):
        broker.send(Queue.MAIL, [1])
    take()
    DAMAGE[damage](file)
    taken = []
    for _ in range(40):
        broker.send(Queue.MAIL, [2])
        with suppress(Empty):
            taken += take()
    assert set(taken) <= {1, 2}
    assert taken[-5:] == [2] * 5


def test_a_task_that_a_worker_gives_back_is_delivered_again(broker, take, file):
    broker.send(Queue.MAIL, [1])
    with Connection(f"sqla+sqlite:///{file}") as worker:
        worker.SimpleQueue("mail").get_nowait().requeue()
    assert take() == [1]


def test_looking_for_work_takes_the_calls_for_a_heartbeat_and_leaves_the_work(broker, take):
    broker.send(Queue.MAIL, [])
    assert broker.look_for_work([Queue.CHAT, Queue.MAIL]) == (False, {Queue.MAIL})
    broker.send(Queue.MAIL, [1])
    assert broker.look_for_work([Queue.CHAT, Queue.MAIL]) == (True, set())
    assert take() == [1]
    assert broker.look_for_work([Queue.MAIL]) == (False, set())
