"""When a truck sets out, and when it is at each stop. All in seconds, times of day after midnight."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from carpool.planning.settings import Settings
from carpool.roads import USUAL_HOURS, Hours
from carpool.sites import SiteList

USUAL_START_S = 8 * 3600
WORKING_DAY_H = 9
# Allowed for the drive to an early window, and back from a late one.
_APPROACH_S = 2 * 3600


class Visit(NamedTuple):
    arrival_s: int
    wait_s: int
    service_s: int


def working_hours(sites: SiteList, settings: Settings) -> Hours:
    """When trucks may be out, as far as that is known before there are routes."""
    start, longest = settings.start_s, settings.max_duration_s
    closing = [site.latest_s - _APPROACH_S for site in sites if site.latest_s is not None]
    opening = [site.earliest_s + _APPROACH_S for site in sites if site.earliest_s is not None]
    sets_out = USUAL_START_S if start is None else start
    back = sets_out + math.ceil(WORKING_DAY_H * 3600 if math.isinf(longest) else max(longest, 1))
    if start is None or math.isinf(longest):
        back = max(back, USUAL_HOURS.until_s)
    from_s = max(0, min([USUAL_HOURS.from_s, *closing])) if start is None else start
    return Hours(from_s, min(max([back, *opening]), from_s + 24 * 3600))


class Timetable:
    def __init__(self, sites: SiteList, settings: Settings) -> None:
        start, default_service = settings.start_s, round(settings.service_min * 60)
        self.opens = start or 0
        self.hours = working_hours(sites, settings)
        self.service = [default_service if site.service_s is None else site.service_s for site in sites]
        self.earliest = [max(self.opens, site.earliest_s or 0) for site in sites]
        self.latest = [math.inf if site.latest_s is None else site.latest_s for site in sites]
        self.has_windows = any(site.earliest_s is not None or site.latest_s is not None for site in sites)
        self.shown = self.has_windows or any(self.service) or (start, settings.max_hours) != (None, None)
        self._preferred = USUAL_START_S if start is None else start
        self._longest = settings.max_duration_s

    def visits(self, cycle: Sequence[int], drives: Sequence[int]) -> list[Visit]:
        """`drives` holds the time to each stop."""
        now, visits = self._departure(cycle, drives), []
        for site, drive in zip(cycle, drives, strict=True):
            visits.append(Visit(now + drive, max(0, self.earliest[site] - now - drive), self.service[site]))
            now = sum(visits[-1])
        return visits

    def allows(self, cycle: Sequence[int], drives: Sequence[int], drive_back: int) -> bool:
        visits = self.visits(cycle, drives)
        duration = sum(visits[-1]) + drive_back - (visits[0].arrival_s - drives[0])
        return duration <= self._longest and all(
            visit.arrival_s + visit.wait_s <= self.latest[site]
            for site, visit in zip(cycle, visits, strict=True)
        )

    def _departure(self, cycle: Sequence[int], drives: Sequence[int]) -> int:
        """Of those that make the trip shortest, the nearest to the preferred."""
        elapsed, without_waiting, last_on_time = 0, 0, math.inf
        for site, drive in zip(cycle, drives, strict=True):
            elapsed += drive
            without_waiting = max(without_waiting, self.earliest[site] - elapsed)
            last_on_time = min(last_on_time, self.latest[site] - elapsed)
            elapsed += self.service[site]
        return int(max(self.opens, min(max(self._preferred, without_waiting), last_on_time)))
