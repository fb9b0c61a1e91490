"""The supervisor's look into the queues, on Redis."""

import pytest
from kombu.exceptions import OperationalError
from redis import RedisError

from citewire.daemon.broker import Broker
from citewire.service.operations.jobs import Queue
from citewire.settings import Settings
from tests.servers import redis_server


@pytest.mark.slow
def test_work_is_seen_until_a_worker_takes_it_and_also_after_redis_was_down():
    queues = [Queue.GROUPS, Queue.DIGESTS]
    with redis_server() as redis:
        broker = Broker(Settings(broker_url=redis.url))
        broker.send(Queue.GROUPS, [])
        assert broker.look_for_work(queues) == (False, {Queue.GROUPS})
        redis.crash()
        for _ in range(2):
            with pytest.raises((OperationalError, RedisError)):
                broker.look_for_work(queues)
        redis.start()
        assert broker.look_for_work(queues) == (False, set())
        broker.send(Queue.DIGESTS, [1])
        assert [broker.look_for_work(queues)[0] for _ in range(3)] == [True] * 3
