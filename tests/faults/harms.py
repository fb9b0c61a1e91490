"""What can go wrong. Each harm is done to the cluster's own processes and files."""

import shutil
import time
from contextlib import suppress

import psutil
import redis

from tests.damage import DAMAGE


def kill_a_daemon(cluster, chance):
    chance.choice(cluster.daemons).process.kill()


def kill_a_workers_process(cluster, chance):
    """Its supervisor, a Celery worker, or a process of the pool."""
    if family := chance.choice(cluster.parts[2:]).family():
        with suppress(psutil.NoSuchProcess):
            family[int(chance.random() * len(family))].kill()


def kill_all_busy_processes(cluster, chance):
    for process in (p for part in cluster.parts[2:] for p in part.family()):
        with suppress(psutil.NoSuchProcess):
            if process.status() == psutil.STATUS_RUNNING:
                process.kill()


def empty_the_broker(cluster, chance):
    if cluster.production:
        with redis.from_url(cluster.redis.url) as client:
            client.flushall()
    else:
        (cluster.homes[0] / "broker.db").unlink(missing_ok=True)


def restart_redis(cluster, chance):
    cluster.redis.crash()
    cluster.redis.start()


def restart_postgres(cluster, chance):
    cluster.postgres.crash()
    cluster.postgres.start()


def refuse_mail(cluster, chance):
    cluster.inbox.refusals += chance.choices(["451 4.3.0 Try later", "421 4.3.2 Closing"], k=3)


def drop_mail_in_mid_message(cluster, chance):
    cluster.inbox.drops += [True, False]


def _damage(files, chance):
    for file in files:
        with suppress(OSError):  # A process has just removed it.
            DAMAGE[chance.choice(sorted(DAMAGE))](file)


def _files(cluster, pattern):
    return sorted({file for home in cluster.homes for file in home.glob(pattern)})


def damage_the_index(cluster, chance):
    """Its arrays, and the rankers and pages that are prepared beside them."""
    files = [f for depth in (2, 3, 4) for f in _files(cluster, "index" + depth * "/*")]
    _damage(chance.sample(files, len(files) // 4), chance)


def damage_the_vectors(cluster, chance):
    _damage(_files(cluster, "embeddings/*"), chance)


def damage_the_broker(cluster, chance):
    _damage(_files(cluster, "broker.db*"), chance)


def jump_the_machines_clock(cluster, chance):
    for days in chance.sample([365, -365], 2):
        with cluster.time.wrong_by(days, believed=False):
            time.sleep(4)


def believe_a_clock_that_is_ahead(cluster, chance):
    """As processes do that start with a wrong clock."""
    with cluster.time.wrong_by(365, believed=True):
        time.sleep(8)


def block_the_index(cluster, chance):
    """A file in the folder's place stops root too. The next time, it is taken away."""
    folder = chance.choice(cluster.homes[2:]) / "index"
    if folder.is_file():
        folder.unlink()
    else:
        shutil.rmtree(folder, ignore_errors=True)
        with suppress(OSError):
            folder.write_text("")


_EVERYWHERE = [
    kill_a_daemon,
    kill_a_workers_process,
    kill_all_busy_processes,
    empty_the_broker,
    refuse_mail,
    drop_mail_in_mid_message,
    damage_the_index,
    block_the_index,
    damage_the_vectors,
    jump_the_machines_clock,
    believe_a_clock_that_is_ahead,
]
EMBEDDED = [*_EVERYWHERE, damage_the_broker]
PRODUCTION = [*_EVERYWHERE, restart_redis, restart_postgres]
