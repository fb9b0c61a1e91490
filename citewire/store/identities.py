"""Queries on the links between accounts and people at an OpenID Connect provider."""

from collections.abc import Sequence

from sqlmodel import Session, select

from citewire.store.tables.identities import IdentityRow


def get(session: Session, issuer: str, subject: str) -> IdentityRow | None:
    return session.get(IdentityRow, (issuer, subject))


def of(session: Session, subscriber_id: int) -> Sequence[IdentityRow]:
    query = select(IdentityRow).where(IdentityRow.subscriber_id == subscriber_id)
    return session.exec(query.order_by(IdentityRow.issuer)).all()
