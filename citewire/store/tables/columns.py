"""Column types for dataclasses, which are stored as JSON, and for compressed values."""

import zlib
from typing import Any, Generic, TypeVar

from pydantic import TypeAdapter
from sqlalchemy import Dialect, LargeBinary, String, TypeDecorator

_T = TypeVar("_T")


class Stored(TypeDecorator[_T], Generic[_T]):
    """A dataclass, stored as JSON."""

    impl = String
    cache_ok = True

    def __init__(self, kind: type[_T]) -> None:
        super().__init__()
        self.kind = kind
        self._adapter = TypeAdapter(kind)

    def process_bind_param(self, value: _T | None, dialect: Dialect) -> str | None:
        return None if value is None else self._adapter.dump_json(value).decode()

    def process_result_value(self, value: Any, dialect: Dialect) -> _T | None:
        return None if value is None else self._adapter.validate_json(value)


class Compressed(TypeDecorator[bytes]):
    """Bytes, stored compressed."""

    impl = LargeBinary
    cache_ok = True

    def process_bind_param(self, value: bytes | None, dialect: Dialect) -> bytes | None:
        return None if value is None else zlib.compress(value)

    def process_result_value(self, value: Any, dialect: Dialect) -> bytes | None:
        return None if value is None else zlib.decompress(value)
