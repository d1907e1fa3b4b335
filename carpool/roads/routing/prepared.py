"""A vehicle's network made ready for routing, and its cache."""

import contextlib
import dataclasses
import functools
import hashlib
import json
import os
import secrets
import time
import typing
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from carpool.folders import cache_folder
from carpool.progress import Progress
from carpool.roads.boundary import RoadOptions
from carpool.roads.network.arrays import Flags, Network
from carpool.roads.routing.hierarchy.shortcuts import Hierarchy

FORMAT = 1
MOST_CACHED_BYTES = 4 * 10**9
ABANDONED_AFTER_S = 24 * 3600


class Prepared(NamedTuple):
    network: Network
    hierarchy: Hierarchy
    # The links of the largest part within which one can get from anywhere to anywhere.
    main_part: Flags
    # The links on which the vehicle stops at the site's own kerb and drives on.
    kerbside: Flags


def prepare(network: Network, options: RoadOptions, progress: Progress) -> Prepared:
    from carpool.roads.network.connectivity import connected_parts, with_way_round
    from carpool.roads.routing.hierarchy.contraction import contract
    from carpool.roads.routing.router import measures

    main_part = next(connected_parts(network, np.empty(0, np.int64)), np.zeros(len(network.rank), bool))
    hierarchy = contract(network.turns, *measures(network, options.optimize), progress)
    return Prepared(network, hierarchy, main_part, network.is_busy & with_way_round(network))


def cached(content: str, options: RoadOptions, build: Callable[[], Prepared]) -> Prepared:
    """`content` identifies the roads. An entry that cannot be read, for whatever reason, is built again."""
    from carpool.roads.profile.conditions import this_month

    key = repr(
        (content, [float(size) for size in dataclasses.astuple(options.vehicle)[1:]], options.vehicle.kind)
    )
    key += f"{options.optimize} {options.hours} {this_month()} {_code_digest()}"
    name = hashlib.sha256(key.encode()).hexdigest()[:32]
    path = cache_folder() / "networks" / f"{FORMAT}-{name}.npz"
    # The archive's checksums show up any damage.
    with contextlib.suppress(Exception), np.load(path) as arrays:
        prepared: Prepared = _restore(Prepared, arrays, "")
        with contextlib.suppress(OSError):
            os.utime(path)
        return prepared
    prepared = build()
    # A cache that cannot be written costs only time.
    with contextlib.suppress(OSError):
        _store(path, prepared)
        _trim(path.parent)
    return prepared


@functools.cache
def _code_digest() -> str:
    """A corrected rule must not meet a network built by the old one."""
    sources = sorted(Path(__file__).parents[1].rglob("*.py"))
    return hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()


def _store(path: Path, prepared: Prepared) -> None:
    """Under a name of its own until it is whole, so that two runs at once cannot harm it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_suffix(f".{secrets.token_hex(8)}.partial")
    try:
        with partial.open("wb") as file:
            np.savez(file, allow_pickle=False, **dict(_flatten(prepared, "")))
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def _trim(folder: Path) -> None:
    for partial in folder.glob("*.partial"):
        if time.time() - partial.stat().st_mtime > ABANDONED_AFTER_S:
            partial.unlink()
    newest, *older = sorted(folder.glob("*.npz"), key=lambda entry: -entry.stat().st_mtime)
    total = newest.stat().st_size
    for entry in older:
        total += entry.stat().st_size
        if total > MOST_CACHED_BYTES:
            entry.unlink()


def _is_record(kind: Any) -> bool:
    return dataclasses.is_dataclass(kind) or hasattr(kind, "_fields")


def _flatten(value: Any, name: str) -> Iterator[tuple[str, np.ndarray]]:
    if _is_record(type(value)):
        for field in typing.get_type_hints(type(value)):
            yield from _flatten(getattr(value, field), f"{name}.{field}")
    elif isinstance(value, np.ndarray):
        yield name, value
    else:
        yield name, np.frombuffer(json.dumps(value).encode(), np.uint8)


def _restore(kind: Any, arrays: Mapping[str, np.ndarray], name: str) -> Any:
    if _is_record(kind):
        fields = typing.get_type_hints(kind).items()
        return kind(**{field: _restore(inner, arrays, f"{name}.{field}") for field, inner in fields})
    if (container := typing.get_origin(kind) or kind) not in (list, tuple, str):
        return arrays[name]
    value, (item, *_) = json.loads(arrays[name].tobytes()), typing.get_args(kind) or (str,)
    return container([item(*each) for each in value] if _is_record(item) else value)
