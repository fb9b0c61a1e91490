"""Found interests are worked out from the papers whenever they are needed, and are not stored."""

from alembic import op

revision = "0028"
down_revision = "0027"


def upgrade() -> None:
    op.drop_column("subscriber", "found")
