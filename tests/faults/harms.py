"""What can go wrong. Each harm is done to the cluster's own processes and files."""

import shutil
import sqlite3
from contextlib import closing, suppress

import psutil
import redis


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
        with closing(sqlite3.connect(cluster.homes[0] / "broker.db", 60)) as broker, broker:
            broker.execute("DELETE FROM kombu_message")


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


def damage_the_index(cluster, chance):
    """Zeros over the second half of a file, which keeps its size and its header."""
    files = sorted(file for home in cluster.homes for file in home.glob("index/*/*"))
    for file in chance.sample(files, len(files) // 4):
        with suppress(OSError), file.open("r+b") as stream:
            half = stream.seek(0, 2) // 2
            stream.seek(half)
            stream.write(bytes(half))


def block_the_index(cluster, chance):
    """A file in the folder's place stops root too. The next time, it is taken away."""
    folder = chance.choice(cluster.homes[2:]) / "index"
    if folder.is_file():
        folder.unlink()
    else:
        shutil.rmtree(folder, ignore_errors=True)
        with suppress(OSError):
            folder.write_text("")


EMBEDDED = [
    kill_a_daemon,
    kill_a_workers_process,
    kill_all_busy_processes,
    empty_the_broker,
    refuse_mail,
    drop_mail_in_mid_message,
    damage_the_index,
    block_the_index,
]
PRODUCTION = [*EMBEDDED, restart_redis, restart_postgres]
