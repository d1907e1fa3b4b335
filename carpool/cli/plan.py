"""The commands `carpool plan` and `carpool demo`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Context, Exit, Option

from carpool import api, export
from carpool.cli.console import progress_display, show, warn
from carpool.cli.flags import SiteFiles, as_flag
from carpool.cli.summary import show_summary
from carpool.errors import NoPlanError
from carpool.model.settings import in_units_of
from carpool.planning.samples import PLAIN, WORKING_DAY, sample_roads
from carpool.progress import WRITING_FILES
from carpool.solver import until_ctrl_c

Out = Annotated[
    Path, Option(metavar="DIR", help="The plan folder to write. An earlier plan there is replaced.")
]
EveryDay = Annotated[
    bool, Option("--every-day", help="Plan each date of the lists, into a folder of its name.")
]
WorkingDay = Annotated[bool, Option("--day", help="Plan a working day: warehouses, a fleet and prices.")]


def plan(sites: SiteFiles, out: Out, every_day: EveryDay = False, **given: Any) -> None:
    """Plan shared routes: site lists in; a map and manifests out."""
    export.check_destination(out)
    with progress_display() as progress:
        if every_day:
            made = {
                out / str(each.settings.date): each
                for each in api.plan_days(sites, progress=progress, **given)
            }
        else:
            made = {out: api.plan(sites, progress=progress, **given)}
        made = {folder: each.spelled(as_flag) for folder, each in made.items()}
        with until_ctrl_c():
            progress(WRITING_FILES, None)
            for folder, each in made.items():
                each.write(folder)
    for folder, each in made.items():
        warn(each.warnings)
        with in_units_of(each.settings):
            show_summary(each, folder)
        if every_day:
            show()
    if any(each.violations for each in made.values()):
        raise Exit(NoPlanError.exit_code)


def demo(context: Context, out: Out = Path("carpool-demo"), day: WorkingDay = False, **given: Any) -> None:
    """Plan the sample companies of Coquimbo and La Serena, offline."""
    sample = WORKING_DAY if day else PLAIN
    if (source := context.get_parameter_source("split")) and source.name == "DEFAULT":
        given["split"] = sample.settings.split
    given["driving_side"] = sample.settings.driving_side
    plan(list(sample.site_files), out, roads=sample_roads(), fleet=sample.fleet_files, **given)
