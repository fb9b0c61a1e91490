import pytest

from tests.servers import redis_server


@pytest.fixture(params=["embedded", "production"])
def size(request, tmp_path):
    """The settings of each size: SQLite for rows and tasks, or PostgreSQL with Redis."""
    if request.param == "embedded":
        yield {"CITEWIRE_DATABASE_URL": f"sqlite:///{tmp_path / 'home' / 'citewire.db'}"}
    else:
        url = request.getfixturevalue("postgres").new_database()
        with redis_server() as redis:
            yield {"CITEWIRE_DATABASE_URL": url, "CITEWIRE_BROKER_URL": redis.url}
