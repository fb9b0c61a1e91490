"""`citewire operator`."""

from citewire.daemon.cli.open_installation import installation


def operator() -> None:
    """Print a link that opens the operator's page. It works once, within an hour.

    Example: citewire operator
    """
    from citewire.service.subscribers.login import operator_link

    with installation() as app:
        print(operator_link(app))
