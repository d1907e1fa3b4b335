"""What drivers report of their stops, and what a dispatcher knows of a day that is under way."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

ReportedStatus = Literal["done", "failed"]
StopStatus = Literal["planned", "done", "failed"]


class Report(NamedTuple):
    """What happened at a stop, and when the truck left it, in seconds after midnight."""

    status: ReportedStatus
    time_s: int
    note: str = ""


class PlannedTimes(NamedTuple):
    """The times that a stop had before reports moved them."""

    drive_s: int
    setup_s: int
    service_start_s: int
    departure_s: int


@dataclass(frozen=True, kw_only=True)
class GivenReport:
    """A report that names its stop by the site, so that it holds in every version of the plan."""

    site_id: str
    # Empty if the id alone tells the site.
    company: str = ""
    # None takes the stop's report back.
    report: Report | None
    # Where a site has several stops: the route, and which of its stops there, from 0. If they are not
    # given, the time tells.
    route: int | None = None
    visit: int | None = None
    file: str | None = field(default=None, compare=False)
    row: int | None = field(default=None, compare=False)


@dataclass(frozen=True, kw_only=True)
class DaySoFar:
    """What has happened since the trucks of an earlier plan set out."""

    # The time of day; None once the day is over.
    now_s: int | None
    # They are added to those that the earlier plan holds.
    reports: Sequence[GivenReport] = ()
    # The ids of the routes whose trucks go no further.
    broken_down: frozenset[int] = frozenset()
