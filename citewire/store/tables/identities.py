"""Who subscribers are at an OpenID Connect provider."""

from sqlalchemy import UniqueConstraint
from sqlmodel import Field

from citewire.store.tables.base import Table, owned_by


class IdentityRow(Table, table=True):
    """Links an account to one person at a provider. Their address may change, but not `subject`."""

    __tablename__ = "identity"
    __table_args__ = (UniqueConstraint("subscriber_id", "issuer"),)

    issuer: str = Field(primary_key=True)
    subject: str = Field(primary_key=True)
    subscriber_id: int = owned_by("subscriber")
    email: str
    """The address that the provider gave last. It need not be the account's."""
