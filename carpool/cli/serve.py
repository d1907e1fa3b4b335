"""The command `carpool serve`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option

from carpool.folders import data_folder


def serve(
    host: Annotated[str, Option(metavar="ADDRESS", help="Any but loopback needs a password.")] = "127.0.0.1",
    port: Annotated[int, Option(metavar="N", help="0 takes any free port.")] = 8000,
    data: Annotated[
        Path | None, Option(metavar="DIR", help="Where plans are kept.", show_default="your data folder")
    ] = None,
    password: Annotated[
        str | None, Option(metavar="TEXT", envvar="CARPOOL_PASSWORD", help="Asked of all who have no link.")
    ] = None,
    allow_host: Annotated[
        list[str] | None, Option(metavar="NAME", help="Another name of this server. Repeats.")
    ] = None,
    public_url: Annotated[
        str | None, Option(metavar="URL", help="The address that users reach it by, behind a proxy.")
    ] = None,
    link_days: Annotated[
        float | None, Option(metavar="N", help="How long a new link works.", show_default="until revoked")
    ] = None,
    **given: Any,
) -> None:
    """Start the browser app."""
    from carpool.web import server
    from carpool.web.values import ServerOptions

    folder = (data or data_folder()).expanduser().absolute()
    given["allowed_hosts"] = tuple(allow_host or ())
    given |= {"public_url": public_url and public_url.rstrip("/"), "link_days": link_days}
    chosen = ServerOptions(data=folder, host=host, port=port, password=password, **given)
    server.serve(
        chosen, lambda address: print(f"Carpool is at {address}\nPlans are kept in {folder}", flush=True)
    )
