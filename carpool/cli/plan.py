"""carpool plan and carpool demo."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option

from carpool import api, export
from carpool.cli.console import progress_display, warn
from carpool.cli.flags import SiteFiles, as_flag
from carpool.cli.summary import show_summary
from carpool.folders import sample_folder

Out = Annotated[
    Path, Option(metavar="DIR", help="The plan folder to write. An earlier plan there is replaced.")
]


def plan(sites: SiteFiles, out: Out, **given: Any) -> None:
    """Plan shared routes: site lists in; a map and manifests out."""
    export.check_destination(out)
    with progress_display() as progress:
        made = api.plan(sites, progress=progress, **given).spelled(as_flag)
        progress("Writing the map and manifests", None)
        made.write(out)
    warn(made.warnings)
    show_summary(made, out)


def demo(out: Out = Path("carpool-demo")) -> None:
    """Plan the sample companies of Coquimbo and La Serena, offline."""
    sample = sample_folder()
    plan(sorted((sample / "sites").iterdir()), out, roads=sample / "coquimbo.osm.pbf")
