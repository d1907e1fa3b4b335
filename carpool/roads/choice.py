"""Turns what the user gave into one road source."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from carpool.errors import InputError
from carpool.roads.model import RoadSource
from carpool.roads.sources import PUBLIC_OVERPASS_URL, DownloadSource, FileSource, GraphSource

if TYPE_CHECKING:
    import networkx as nx


def load_roads(
    source: "str | os.PathLike[str] | nx.MultiDiGraph | RoadSource | None" = None,
    *,
    overpass_url: str | None = None,
) -> RoadSource:
    """Roads from a file, from an OSMnx graph or, with no source, from a download of the sites' area."""
    if source is None:
        return DownloadSource(overpass_url or os.environ.get("CARPOOL_OVERPASS_URL") or PUBLIC_OVERPASS_URL)
    if isinstance(source, str | os.PathLike):
        return FileSource(Path(os.path.expanduser(source)))  # noqa: PTH111 (Path's raises on an unknown user)
    if isinstance(source, RoadSource):
        return source
    import networkx as nx

    if isinstance(source, nx.Graph):
        return GraphSource(source)
    raise InputError(
        f"Roads cannot come from a {type(source).__name__}. Give an OSMnx graph or the path of a road file."
    )
