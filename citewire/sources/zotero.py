"""Zotero's web API, version 3: a key's rights, and reading and adding to one library."""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Annotated, Any, NamedTuple

from pydantic import AfterValidator, BaseModel, Field, TypeAdapter

from citewire.formats.text import plain
from citewire.formats.zotero import Item, new_item
from citewire.model.errors import InputError
from citewire.model.paper import Paper
from citewire.model.zotero import Collection
from citewire.sources.http import BadReplyError, Http, Reply
from citewire.sources.rate_limits import Source

ZOTERO = Source("Zotero", interval=0.5)
BATCH = 50
"""The most items that one request can name or create."""
CHANGED, MISSING = 412, 404
"""The codes for an item that is newer than the version that a write names, or does not exist."""

_PAGE = 100
_MOST_COLLECTIONS = 2000
_TEMPORARY = (429, 500, 502, 503, 504)
_DENIED = (
    "Zotero refused the key. It may have been revoked, or may lack access to this library. "
    "Make a new key in Zotero's settings, and enter it."
)


class RefusedError(InputError):
    """Zotero answered 403."""


@dataclass(frozen=True, slots=True)
class Access:
    library: str
    """`users/1` or `groups/1`."""
    key: str = field(repr=False)


class Listing(NamedTuple):
    library_version: int
    versions: dict[str, int]
    """The version of each item, by its key."""


class Failure(BaseModel):
    """Why Zotero did not write an item. The code is an HTTP status."""

    code: int
    message: Annotated[str, AfterValidator(plain)] = ""

    @property
    def is_temporary(self) -> bool:
        return self.code in _TEMPORARY

    def __str__(self) -> str:
        return f"{self.message[:200]} (code {self.code})"


class _Rights(BaseModel):
    library: bool = False
    write: bool = False


class _Grants(BaseModel):
    user: _Rights = _Rights()
    groups: dict[str, _Rights] = {}


class _Key(BaseModel):
    user_id: int = Field(alias="userID")
    access: _Grants = _Grants()


class _CollectionData(BaseModel):
    key: str
    name: str
    parent: str | bool | None = Field(None, alias="parentCollection")
    deleted: bool = False


class _Collection(BaseModel):
    data: _CollectionData


class _Item(BaseModel):
    data: Item


class _Written(BaseModel):
    successful: dict[int, Any] = {}
    unchanged: dict[int, Any] = {}
    failed: dict[int, Failure] = {}


_VERSIONS = TypeAdapter(dict[str, int])
_COLLECTIONS = TypeAdapter(list[_Collection])
_ITEMS = TypeAdapter(list[_Item])


class _BlankItem(BaseModel):
    item_type: str = Field(alias="itemType")
    title: str
    creators: list[dict[str, str]]


class Zotero:
    """Every method raises `RefusedError` if Zotero refuses the key."""

    def __init__(self, http: Http, *, url: str, source: Source = ZOTERO) -> None:
        self.source = source
        self._http = http
        self._url = url.rstrip("/")

    def access(self, key: str, group: str | None) -> tuple[Access, bool]:
        """Return access to the group's library or the key owner's, and whether it can write."""
        with self._request(key, "keys/current") as reply:
            found = _Key.model_validate_json(reply.body)
        library, rights = f"users/{found.user_id}", found.access.user
        if group:
            groups = found.access.groups
            library, rights = f"groups/{group}", groups.get(group, groups.get("all", _Rights()))
        if not rights.library:
            raise InputError("This key may not read that library. Allow it in Zotero's settings.")
        return Access(library, key), rights.write

    def blank_item(self) -> _BlankItem:
        """Return the fields of a new article. It is the one request that needs no key."""
        url, version = f"{self._url}/items/new", {"Zotero-API-Version": "3"}
        params = {"itemType": "journalArticle"}
        with self._http.request(self.source, url, params=params, headers=version) as reply:
            return _BlankItem.model_validate_json(reply.body)

    def listing(
        self, access: Access, collection: str | None = None, *, unless: int | None = None
    ) -> Listing | None:
        """List the items outside the trash. Return None if the library is at version `unless`."""
        path = access.library + (f"/collections/{collection}" if collection else "") + "/items/top"
        headers = {} if unless is None else {"If-Modified-Since-Version": str(unless)}
        with self._request(access.key, path, {"format": "versions"}, headers) as reply:
            if reply.status == 304:
                return None
            return Listing(_version(reply), _VERSIONS.validate_json(reply.body))

    def items(self, access: Access, keys: Sequence[str]) -> list[Item]:
        """Return up to `BATCH` items. One that has just been deleted is left out."""
        query = {"itemKey": ",".join(keys), "limit": str(BATCH)}
        with self._request(access.key, f"{access.library}/items", query) as reply:
            return [item.data for item in _ITEMS.validate_json(reply.body)]

    def collections(self, access: Access) -> tuple[Collection, ...]:
        """Return the library's collections, each followed by those inside it."""
        found: list[_CollectionData] = []
        for start in range(0, _MOST_COLLECTIONS + 1, _PAGE):
            query = {"start": str(start), "limit": str(_PAGE)}
            with self._request(access.key, f"{access.library}/collections", query) as reply:
                page = _COLLECTIONS.validate_json(reply.body)
            found += (one.data for one in page)
            if len(page) < _PAGE:
                return tuple(_tree([one for one in found if not one.deleted]))
        raise InputError(f"Citewire cannot read a library of {len(found):,} collections or more.")

    def add(self, access: Access, collection: str, papers: Sequence[Paper]) -> dict[str, Failure]:
        """Create up to `BATCH` items, and return the failures by paper id."""
        _, failures = self.write(access, [new_item(paper, collection) for paper in papers])
        return {papers[n].id: why for n, why in failures.items() if why.code != CHANGED}

    def write(self, access: Access, items: Sequence[object]) -> tuple[int, dict[int, Failure]]:
        """Write up to `BATCH` items. Return the library's version, and the failures by place."""
        body, headers = json.dumps(items), {"Content-Type": "application/json"}
        with self._request(access.key, f"{access.library}/items", None, headers, body) as reply:
            written = _Written.model_validate_json(reply.body)
            if {*written.successful, *written.unchanged, *written.failed} != {*range(len(items))}:
                raise BadReplyError("its reply does not say what became of each item")
            return _version(reply), written.failed

    @contextmanager
    def _request(
        self,
        key: str,
        path: str,
        query: Mapping[str, str] | None = None,
        headers: Mapping[str, str] | None = None,
        content: str | None = None,
    ) -> Iterator[Reply]:
        with self._http.request(
            self.source,
            f"{self._url}/{path}",
            params=query,
            content=content,
            headers={"Zotero-API-Version": "3", **(headers or {})},
            credentials={"Zotero-API-Key": key},
            expect=[304, 403, 404],
        ) as reply:
            if reply.status < 400:
                yield reply
                return
        # This is raised after the block, so that one subscriber's key pauses nobody else's sync.
        if reply.status == 403:
            raise RefusedError(_DENIED)
        raise InputError("Zotero no longer has this library or collection. Choose another.")


def _version(reply: Reply) -> int:
    version = reply.headers.get("Last-Modified-Version", "")
    if not version.isdecimal():
        raise BadReplyError("its reply does not give the library's version")
    return int(version)


def _tree(
    listed: Sequence[_CollectionData], parent: Collection | None = None
) -> Iterator[Collection]:
    path, parents = (parent.path, (*parent.parents, parent.key)) if parent else ((), ())
    inside = (one for one in listed if (one.parent or None) == (parent and parent.key))
    for one in sorted(inside, key=lambda one: one.name.casefold()):
        collection = Collection(one.key, (*path, plain(one.name)), parents)
        yield collection
        yield from _tree(listed, collection)
