"""`citewire status`."""

from dataclasses import asdict

from citewire.daemon.cli.open_installation import installation
from citewire.daemon.cli.options import Json
from citewire.daemon.cli.terminal import print_json, print_table, time_cell


def status(as_json: Json = False) -> None:
    """Show each source's last success, last error and next try, and what is waiting.

    Example: citewire status --json
    """
    from citewire.service.operations.status import status

    with installation() as app:
        found = status(app)
    if as_json:
        print_json(asdict(found))
        return
    print(
        f"Papers: {found.papers:,}  Subscribers: {found.subscribers:,}  "
        f"Digests due: {found.digests_due:,}  Mail waiting: {found.mail_waiting:,}"
    )
    print(found.embeddings)
    for topic, detail in found.problems.items():
        print(f"Problem ({topic}): {detail}")
    print("Offline: no source is asked.\n" if found.offline else "Times are in UTC.\n")
    print_table(
        ["Source", "State", "Last success", "Last error", "Next try", "Today", "Backlog"],
        (
            [
                source.name,
                source.state,
                time_cell(source.last_success),
                f"{time_cell(source.last_failure)} {source.last_error or ''}",
                time_cell(source.next_try),
                f"{source.requests_today:,}",
                f"{source.backlog:,}",
            ]
            for source in found.sources
        ),
    )
    if found.troubles:
        print()
        rows = ([t.subject, t.error, time_cell(t.next_try)] for t in found.troubles)
        print_table(["Failed", "Why", "Next try"], rows)
    if found.stopped:
        print()
        print_table(["Stopped address", "Why"], map(list, found.stopped.items()))
