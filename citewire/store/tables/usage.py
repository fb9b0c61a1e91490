"""The figures of past weeks on the operator's page."""

from datetime import date

from sqlalchemy import Column
from sqlmodel import Field

from citewire.model.usage import Usage
from citewire.store.tables.base import Stored, Table


class UsageRow(Table, table=True):
    """A week's figures never change. If they did when a person left, the change would be theirs."""

    __tablename__ = "usage"

    monday: date = Field(primary_key=True)
    figures: Usage = Field(sa_column=Column(Stored(Usage), nullable=False))
