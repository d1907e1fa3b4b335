"""Keeps each source's index in the cache folder."""

import hashlib
import sqlite3
import threading
from collections import defaultdict
from collections.abc import Callable, Iterable
from contextlib import closing, suppress
from pathlib import Path

from carpool.addresses.index.entries import Entry
from carpool.addresses.index.reading import Index
from carpool.addresses.index.writing import write_index
from carpool.caching import code_digest, mark_used, storing
from carpool.folders import cache_folder

MOST_CACHED_BYTES = 8 * 10**9
_PACKAGE = Path(__file__).parents[2]
# Two pages of the app may ask for one index at once.
_building: dict[Path, threading.Lock] = defaultdict(threading.Lock)


def cached_index(content: str, entries: Callable[[], Iterable[Entry]], *, anew: bool = False) -> Index:
    """`content` identifies the source. `anew` is for an index that has turned out to be damaged."""
    code = code_digest(_PACKAGE / "addresses", _PACKAGE / "sites", _PACKAGE / "roads" / "sources")
    name = hashlib.sha256(f"{content} {code}".encode(errors="replace")).hexdigest()[:32]
    path = cache_folder().absolute() / "addresses" / f"{name}.sqlite"
    with _building[path]:
        with suppress(sqlite3.DatabaseError):
            if not anew:
                return _opened(path)
        # A cache that cannot be written costs only time and memory.
        with suppress(OSError, sqlite3.OperationalError):
            with storing(path, MOST_CACHED_BYTES) as partial, closing(sqlite3.connect(partial)) as database:
                write_index(database, entries())
            return _opened(path)
    return Index.in_memory(entries())


def _opened(path: Path) -> Index:
    # Not as a URI, which would refuse a network path. An empty file has no tables, and fails below.
    if not path.is_file():
        raise sqlite3.OperationalError(path)
    database = sqlite3.connect(path)
    try:
        database.execute("select 1 from notes")
        # It never changes, so one lock can serve for every question.
        database.execute("begin")
    except sqlite3.DatabaseError:
        database.close()
        raise
    mark_used(path)
    return Index(database)
