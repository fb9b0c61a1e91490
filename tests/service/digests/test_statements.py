from sqlalchemy import Engine, event

from citewire.service.digests import build


def statements_a_digest(world):
    """In a week like the one before, in which nothing new has to be planned."""
    world.later(weeks=1)
    world.time.advance(weeks=1)
    world.add([world.paper(f"Soaring dragons of {world.time.now:%B %d}")])
    build.preview(world.app, [world.subscriber()], None)  # The index is not a digest's work.
    statements = []

    def count(connection, cursor, statement, *_):
        statements.append(statement)

    event.listen(Engine, "before_cursor_execute", count)
    try:
        letters = world.later()
    finally:
        event.remove(Engine, "before_cursor_execute", count)
    assert all(letter.titles for letter in letters)
    return len(statements) / len(letters)


def test_statements_a_digest_grow_with_neither_the_subscribers_nor_the_catalog(ada):
    ada.subscribe(email="second@example.org")
    few = statements_a_digest(ada)

    ada.add([ada.paper(f"Fictional scone {n}", date="2001", fresh=False) for n in range(3000)])
    assert statements_a_digest(ada) <= few

    for number in range(18):
        ada.subscribe(email=f"reader{number}@example.org")
    assert statements_a_digest(ada) <= min(few, 25)
