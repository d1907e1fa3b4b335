"""The sample plans, which `carpool demo` and the app offer. They all lie on the same roads."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from carpool.folders import sample_folder
from carpool.model import GivenReport, Plan, Report
from carpool.model.settings import STABLE_SPLIT, Settings
from carpool.model.times import time_of_day

# The sample roads have no roundabout to tell the side from.
_CHILE = Settings(driving_side="right")
# The time up to which a sample's morning is made up, and how long its busiest truck is held up.
SAMPLE_NOW, _HOLD_UP_S = "10:00", 50 * 60


@dataclass(frozen=True)
class SamplePlan:
    """The files and settings of one sample plan."""

    # Patterns within the sample data.
    sites: str
    fleet: str | None = None
    settings: Settings = _CHILE

    @property
    def site_files(self) -> tuple[Path, ...]:
        """The paths of its site lists."""
        return tuple(sorted(sample_folder().glob(self.sites)))

    @property
    def fleet_files(self) -> tuple[Path, ...]:
        """The path of its fleet file, if it has one."""
        return (sample_folder() / self.fleet,) if self.fleet else ()


def sample_roads() -> Path:
    """The path of the road extract that all samples lie on."""
    return sample_folder() / "coquimbo.osm.pbf"


def sample_reports(plan: Plan) -> Iterator[GivenReport]:
    """Made-up reports of a morning on which the busiest truck is held up, and one shop is shut."""
    is_shut = True
    for rank, route in enumerate(sorted(plan.routes, key=lambda route: -len(route.stops))):
        visits = Counter[object]()
        for index, stop in enumerate(route.site_stops):
            left_s = stop.service.end_s + (_HOLD_UP_S if rank == 0 and index else 120)
            if left_s <= time_of_day(SAMPLE_NOW):
                fails = is_shut and index > 1 and stop.site.role == "delivery"
                report = Report("failed", left_s, "Closed") if fails else Report("done", left_s)
                site, is_shut = stop.site, is_shut and not fails
                yield GivenReport(
                    site_id=site.site_id,
                    company=site.company,
                    report=report,
                    route=route.id,
                    visit=visits[site.key],
                )
            visits[stop.site.key] += 1


PLAIN = SamplePlan("sites/*")
# The rules are those that the sample data's README names.
WITH_RULES = SamplePlan(
    "with-rules/*", None, replace(_CHILE, capacity=1500, max_hours=7, depot="-29.963829,-71.315429")
)
WORKING_DAY = SamplePlan("day/orders.csv", "day/fleet.csv", replace(_CHILE, split=STABLE_SPLIT))
