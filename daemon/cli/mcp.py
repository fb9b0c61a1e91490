"""`citewire mcp`."""

from importlib.util import find_spec
from typing import Annotated

import typer

from citewire.daemon.cli.open_installation import installation
from citewire.model.errors import InputError

_PORT = typer.Option(
    metavar="N", min=1, max=65535, help="Serve every subscriber over HTTP, at /mcp on this port."
)


def mcp(port: Annotated[int | None, _PORT] = None) -> None:
    """Offer recommendations, search, ratings and saved papers to an assistant, by MCP.

    Without --port, it serves the owner of CITEWIRE_API_TOKEN on standard input and output.

    Example: citewire mcp --port 8001
    """
    if not find_spec("mcp"):
        raise InputError("This needs the mcp extra. In your clone, run: pip install '.[mcp]'")
    from citewire.daemon.web.api import mcp_server

    with installation() as app:
        if port:
            mcp_server.serve_http(app, port)
        else:
            mcp_server.serve_stdio(app)
