"""What a browser test looks at behind the page."""

from citewire.service.subscribers import export
from tests.servers import until


def held(world):
    return export.export(world.app, world.subscriber())


def wait(page, condition):
    """Playwright lets a page's requests through only while the test is calling it."""
    until(lambda: page.wait_for_timeout(20) or condition())
