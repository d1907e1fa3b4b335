"""carpool serve."""

from pathlib import Path
from typing import Annotated

from typer import Option

from carpool.cli import options
from carpool.folders import data_folder
from carpool.planning import Settings


def serve(
    host: Annotated[str, Option(metavar="ADDRESS", help="Any but loopback needs a password.")] = "127.0.0.1",
    port: Annotated[int, Option(metavar="N", help="0 takes any free port.")] = 8000,
    data: Annotated[
        Path | None, Option(metavar="DIR", help="Where plans are kept.", show_default="your data folder")
    ] = None,
    password: Annotated[
        str | None, Option(metavar="TEXT", envvar="CARPOOL_PASSWORD", help="Asked of every request.")
    ] = None,
    allowed_hosts: Annotated[
        list[str] | None, Option("--allow-host", metavar="NAME", help="Another name of this server. Repeats.")
    ] = None,
    roads: options.Roads = None,
    osrm: options.Osrm = None,
    overpass_url: options.OverpassUrl = None,
    cluster: options.Cluster = None,
    tiles: options.Tiles = Settings.tiles,
) -> None:
    """Start the browser app."""
    from carpool.web import server
    from carpool.web.values import ServerOptions

    folder = (data or data_folder()).expanduser().absolute()
    chosen = ServerOptions(
        data=folder,
        host=host,
        port=port,
        password=password,
        allowed_hosts=tuple(allowed_hosts or ()),
        roads=roads.expanduser().absolute() if roads else None,
        osrm=osrm,
        overpass_url=overpass_url,
        cluster=cluster,
        tiles=tiles,
    )
    server.serve(
        chosen, lambda address: print(f"Carpool is at {address}\nPlans are kept in {folder}", flush=True)
    )
