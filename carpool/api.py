"""The Python front end."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from carpool import export
from carpool.declarations import picked
from carpool.errors import InputError
from carpool.planning import PlanData, Settings, make_plan
from carpool.planning.options import OPTIONS, Resources
from carpool.progress import Progress, silent
from carpool.sites import Day, FleetSources, ReadOptions, SiteSources, read_day

if TYPE_CHECKING:
    import geopandas


class Plan(PlanData):
    """Shared routes, and what they save. Shows its map in a notebook."""

    def write(self, folder: str | os.PathLike[str]) -> Path:
        """Writes the plan folder, whole or not at all."""
        return export.write_plan(self, folder)

    def to_geodataframe(self) -> "geopandas.GeoDataFrame":
        """A line per route and a point per stop, in WGS84."""
        return export.to_geodataframe(self)

    def _repr_html_(self) -> str:
        return export.notebook_html(self)


def read_lists(sites: SiteSources, fleet: "FleetSources | None", settings: Settings, **options: Any) -> Day:
    # An option that repeats is an empty tuple when it is not given.
    given = None if isinstance(fleet, tuple | list) and not fleet else fleet
    return read_day(sites, given, from_base=settings.depot is not None, **options)


def plan(
    sites: SiteSources,
    roads: Any = None,
    *,
    fleet: "FleetSources | None" = None,
    cluster: str | None = None,
    progress: Progress = silent,
    **options: Any,
) -> Plan:
    """Plans shared routes that keep each company's sites, or each shipment's, on one truck.

    `sites` is what `read_sites` takes or returns, and `roads` what `load_roads` takes or returns; with
    none, the sites' area is downloaded. `fleet` is what `read_fleet` takes or returns.
    The options are those of `read_sites`, and those of `carpool plan`
    with underscores; `depot` may be a (lat, lon) pair. Raises NoPlanError if no plan meets the rules.
    """
    if unknown := [name for name in options if name not in OPTIONS]:
        raise InputError(f"There is no option {unknown[0]!r}. The options are {', '.join(OPTIONS)}.")
    settings = Settings(**picked(Settings, options))
    day = read_lists(sites, fleet, settings, **picked(ReadOptions, options))
    source = Resources(roads=roads, **picked(Resources, options)).road_source()
    return Plan(**vars(make_plan(day.sites, source, settings, progress, fleet=day.fleet, cluster=cluster)))
