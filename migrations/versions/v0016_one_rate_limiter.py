"""The next turn of mail is kept in the table `source`, as that of any outside service is."""

from alembic import op

revision = "0016"
down_revision = "0015"


def upgrade() -> None:
    op.drop_column("sending", "next_at")
